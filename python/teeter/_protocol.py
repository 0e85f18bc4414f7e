# Written by `cargo xtask generate` from crates/protocol. Do not edit.
# fmt: off
from dataclasses import dataclass
from typing import Literal

from ._types import Meaning, Message, Request, Setting

VERSION = 1
MARKER = 177
MAX_FRAME = 96
TICK_HZ = 500
BAUD = 115200
SLOW_BAUD = 9600
SLOW_STREAM_PERIOD = 10
GYRO_COUNTS_PER_DEG_S = 16.4
ACCEL_COUNTS_PER_G = 2048
UNSET = -32768
MAX_MOVE = 100
SLOWEST_MOVE_M_S = 0.01
FASTEST_MOVE_M_S = 10
A0 = 14
SERVO_0_US = 544
SERVO_180_US = 2400
ECHO_M_PER_COUNT = 0.0027456002
SONAR_RANGE_M = 4

STILL = 1  # The robot has been still for half a second.
BUSY = 2  # A move, a `Spin` or an `Excite` is under way, or it is getting up or parking.
STORING = 4  # The EEPROM is being written, or settings are being read back from it.
TRIAL = 8  # A `Trial` is running.
BATTERY_LOW = 16  # The battery is below its warning level, and the speed is halved.
LIMITED = 32  # The wheels' acceleration is at its limit.
IN_HAND = 64  # Balancing, but the robot has not been let go yet.
UNSAVED = 128  # The settings in use differ from the saved ones.

Mode = Literal["calibrating", "held", "ready", "balancing", "fallen", "halted", "unknown"]
Fault = Literal["none", "fell", "sensor_silent", "sensor_frozen", "runaway", "stalled", "battery_empty", "unstable", "restarted", "pin_clash", "not_up", "unknown"]
Refusal = Literal["unsupported", "out_of_range", "not_held", "not_balancing", "busy", "no_sensor", "no_pins", "not_spare", "no_skid", "not_resting", "no_servo", "unknown"]
PinMode = Literal["input", "pull_up", "low", "high", "unknown"]
Restart = Literal["power_on", "reset", "hang", "panic", "unknown"]
Radio = Literal["not_found", "requested", "hc06", "hc06_v3", "hm10", "unidentified", "jdy31", "bt05", "unknown"]

CODES: dict[str, dict[str, Meaning]] = {
    "Mode": {
        "calibrating": Meaning(0, "Measuring the gyro's bias.", "Keep the robot still for two seconds."),
        "held": Meaning(1, "Held: it will not balance.", "Run `teeter arm`, or press Arm in the app."),
        "ready": Meaning(2, "Waiting to be stood up.", "Hold it upright and still until the wheels quiver, then let go."),
        "balancing": Meaning(3, "Balancing.", ""),
        "fallen": Meaning(4, "The wheels have stopped after a fall.", "Stand it up, and hold it still until the wheels quiver. If they do not, lay it on its back, and stand it up again."),
        "halted": Meaning(5, "Stopped by a fault that is still there.", "Fix the fault; the robot then carries on by itself."),
        "unknown": Meaning(255, "The firmware is newer than this program.", "Update teeter, or run `teeter flash`."),
    },
    "Fault": {
        "none": Meaning(0, "Nothing has gone wrong.", ""),
        "fell": Meaning(1, "It leaned past the fall angle.", "If nothing pushed it, run `teeter doctor` before you change any gain."),
        "sensor_silent": Meaning(2, "The sensor does not answer.", "Check SDA on A4, SCL on A5, and the sensor's 5 V and ground. Solder its header."),
        "sensor_frozen": Meaning(3, "The sensor's readings have stopped changing, or make no sense.", "Run `teeter test imu`. If an axis is dead, replace the sensor."),
        "runaway": Meaning(4, "The wheels sped up and the body did not respond: it was picked up, or the motors are not driving it.", "Set it down and hold it still. If it was on the floor, run `teeter doctor`."),
        "stalled": Meaning(5, "The motors kept stalling, or one wheel would not turn.", "Check that both wheels are free, and the battery and the drivers' current, then run `teeter test motors`."),
        "battery_empty": Meaning(6, "The battery is empty, or switched off.", "Charge it or switch it on. If it is full, check the settings `battery_cells` and `battery_divider`."),
        "unstable": Meaning(7, "It rocked from one limit of lean to the other, again and again.", "Lower `speed_kp` and `speed_kd`, or run `teeter tune`."),
        "restarted": Meaning(8, "The firmware restarted while it was balancing, or after it hung or panicked.", "Run `teeter diagnose`, which says why it restarted."),
        "pin_clash": Meaning(9, "Two settings name the same pin, so it drives no motor pin.", "Run `teeter doctor`, or give each its own pin with `teeter settings set`."),
        "not_up": Meaning(10, "It could not get up from its skid.", "Check the battery, the tyres' grip and `rest_angle_rad`, or fit a skid that lets it lean less."),
        "unknown": Meaning(255, "The firmware is newer than this program.", "Update teeter, or run `teeter flash`."),
    },
    "Refusal": {
        "unsupported": Meaning(0, "The firmware does not know this request.", "Run `teeter flash` to update it."),
        "out_of_range": Meaning(1, "A value is out of range.", "`teeter settings list` shows the ranges."),
        "not_held": Meaning(2, "That needs the robot to be held.", "Switch the motors off first."),
        "not_balancing": Meaning(3, "That needs the robot to be balancing.", "Arm it, and stand it up."),
        "busy": Meaning(4, "The robot is writing to its EEPROM, still turning its wheels, or still listening for an echo.", "Try again in a moment."),
        "no_sensor": Meaning(5, "The sensor did not answer.", "Check SDA on A4, SCL on A5, and the sensor's 5 V and ground."),
        "no_pins": Meaning(6, "The motors' pins are not confirmed yet, or two of them clash.", "Run `teeter doctor`, or choose the board's preset."),
        "not_spare": Meaning(7, "That pin has a job.", "Use one of D3 to D12 or A0 to A3 that no motor's or battery's setting names."),
        "no_skid": Meaning(8, "The robot has no skid: `rest_angle_rad` is 0.", "Rest it on its skid, and set `rest_angle_rad` to its pitch there."),
        "not_resting": Meaning(9, "The robot is not lying still on its skid, or has a fault.", "Rest it there for two seconds, and check that its pitch is then `rest_angle_rad`."),
        "no_servo": Meaning(10, "Two servos are held already.", "Release one first."),
        "unknown": Meaning(255, "The firmware is newer than this program.", "Update teeter, or run `teeter flash`."),
    },
    "PinMode": {
        "input": Meaning(0, "An input that floats.", ""),
        "pull_up": Meaning(1, "An input that is pulled up, for a switch to ground.", ""),
        "low": Meaning(2, "An output at 0 V.", ""),
        "high": Meaning(3, "An output at 5 V.", ""),
        "unknown": Meaning(255, "The firmware is newer than this program.", "Update teeter, or run `teeter flash`."),
    },
    "Restart": {
        "power_on": Meaning(0, "The power came on.", ""),
        "reset": Meaning(1, "The reset button, the USB port being opened, or a dip in the supply.", "If it was neither of the first two, check the battery and the 5 V supply."),
        "hang": Meaning(2, "The firmware hung, and the watchdog restarted it.", "Check the 5 V supply for noise. If it happens again, report it as a bug."),
        "panic": Meaning(3, "The firmware met an internal error and restarted.", "Report it as a bug."),
        "unknown": Meaning(255, "The firmware is newer than this program.", "Update teeter, or run `teeter flash`."),
    },
    "Radio": {
        "not_found": Meaning(0, "No module has answered yet.", "Cross TX and RX, disconnect the phone from the module, and switch the robot off and on."),
        "requested": Meaning(1, "A set-up is waiting for the next power-up.", "Plug the module in, and switch the robot off and on."),
        "hc06": Meaning(2, "An older HC-06 is set up.", ""),
        "hc06_v3": Meaning(3, "A version 3 HC-06 or an HC-05 is set up.", ""),
        "hm10": Meaning(4, "An HM-10 (Bluetooth Low Energy) is set up.", ""),
        "unidentified": Meaning(5, "A module answered, but in no known dialect, so it was left alone.", "Leave it at 9600 baud and run `teeter settings set baud=9600`, or set it to 115200 as its own manual says."),
        "jdy31": Meaning(6, "A JDY-31 is set up.", ""),
        "bt05": Meaning(7, "An MLT-BT05 or a CC41-A (Bluetooth Low Energy) is set up.", ""),
        "unknown": Meaning(255, "The firmware is newer than this program.", "Update teeter, or run `teeter flash`."),
    },
}


@dataclass(frozen=True)
class Drive(Message):
    """Drives, like `mov`. It has no reply, and lapses after `silence_timeout_s`. Unless both numbers are zero it ends a `Move`."""

    KIND, FORMAT, CODED = 0x10, "<ff", {}
    speed_rad_s: float  # The wheels' mean speed; forward is positive.
    steering_rad_s: float  # Added to the right wheel and taken from the left.


@dataclass(frozen=True)
class Done(Message):
    """The request was carried out, or has begun."""

    KIND, FORMAT, CODED = 0x80, "<", {}


@dataclass(frozen=True)
class Refused(Message):
    """The request was not carried out."""

    KIND, FORMAT, CODED = 0x81, "<B", {"reason": "Refusal"}
    reason: Refusal


@dataclass(frozen=True)
class Identity(Message):
    """Who the robot is."""

    KIND, FORMAT, CODED = 0x82, "<BBBBBBBBBHB", {"restart": "Restart", "radio": "Radio"}
    major: int  # The firmware's version.
    minor: int
    patch: int
    settings: int  # How many settings it has; their ids count from 0.
    stored: int  # 1 if the EEPROM holds teeter's settings.
    sensor_address: int  # The sensor's I2C address, or 0 if none has answered.
    sensor_id: int  # Its WHO_AM_I register.
    restart: Restart
    radio: Radio
    radio_found_at: int  # The rate at which the module was found, in hundreds of baud.
    restarts: int  # Restarts since the power came on, as far as 63.


@dataclass(frozen=True)
class Status(Message):
    """The state, and what has happened since the reset. Counters stop at their largest value."""

    KIND, FORMAT, CODED = 0x83, "<IBBBHHHHHHee", {"mode": "Mode", "fault": "Fault"}
    tick: int  # Ticks since the reset.
    mode: Mode
    fault: Fault  # The present fault or else the last one; `mode` tells which.
    flags: int
    bus_errors: int
    sensor_resets: int  # Times that the sensor lost its configuration.
    clipped: int  # Samples with an axis at the end of its range.
    stalls: int  # Stalls that were noticed, caught or not.
    missed_ticks: int
    aborted: int  # Runs of `Excite` that ended early.
    battery_v: float  # 0 without a battery wire.
    lowest_battery_v: float


@dataclass(frozen=True)
class Value(Message):
    """A setting's present value."""

    KIND, FORMAT, CODED = 0x84, "<Bf", {}
    id: int
    value: float


@dataclass(frozen=True)
class SensorData(Message):
    """The registers that were asked for, then padding."""

    KIND, FORMAT, CODED = 0x85, "<16s", {}
    data: bytes


@dataclass(frozen=True)
class FallData(Message):
    """Sixteen bytes of the record; any beyond its end mean nothing."""

    KIND, FORMAT, CODED = 0x86, "<16s", {}
    data: bytes


@dataclass(frozen=True)
class Baud(Message):
    """The serial line's present rate."""

    KIND, FORMAT, CODED = 0x87, "<I", {}
    baud: int  # 115200 or 9600.


@dataclass(frozen=True)
class PinReading(Message):
    """What is on a pin."""

    KIND, FORMAT, CODED = 0x88, "<BH", {}
    high: int  # 1 if it is high.
    counts: int  # Its voltage up to 8 ms ago, where 1024 is the supply's 5 V. 0 but on A0 to A3.


@dataclass(frozen=True)
class Echo(Message):
    """How long a sonar's ECHO was high."""

    KIND, FORMAT, CODED = 0x89, "<H", {}
    counts: int  # In steps of 16 µs; 0 until it has fallen again.


@dataclass(frozen=True)
class Telemetry(Message):
    """What the controller sees and does. Pitch is positive leaning forward."""

    KIND, FORMAT, CODED = 0xc0, "<IBBBeeeeeeeeeeeeeeeff", {"mode": "Mode", "fault": "Fault"}
    tick: int  # Ticks since the reset.
    mode: Mode
    fault: Fault  # As in `Status`.
    flags: int
    pitch_rad: float
    pitch_rate_rad_s: float
    target_pitch_rad: float
    speed_rad_s: float  # The wheels' mean speed against the body, as stepped.
    target_speed_rad_s: float
    steering_rad_s: float
    accel_rad_s2: float  # The wheels' acceleration, after limits.
    angle_p: float  # The angle loop's terms, in rad/s².
    angle_i: float
    angle_d: float
    speed_p: float  # The speed loop's terms, in rad.
    speed_i: float
    speed_d: float
    balance_point_rad: float  # The pitch at which it balances, as learnt.
    battery_v: float  # 0 without a battery wire.
    travel_m: float  # Distance rolled since balancing began.
    heading_rad: float  # Angle turned since then; left is positive.


@dataclass(frozen=True)
class Sample(Message):
    """The sensor's latest raw sample, in its own axes: 2048 counts a g, 16.4 counts a °/s."""

    KIND, FORMAT, CODED = 0xc1, "<Ihhhhhhh", {}
    tick: int  # Ticks since the reset.
    ax: int
    ay: int
    az: int
    temperature: int
    gx: int
    gy: int
    gz: int


@dataclass(frozen=True)
class Hello(Request[Identity]):
    """Asks who is there. Send it first: it also clears the memory of the last request."""

    KIND, FORMAT, CODED = 0x01, "<", {}
    REPLY = Identity


@dataclass(frozen=True)
class GetStatus(Request[Status]):
    """Asks for the state and the counters."""

    KIND, FORMAT, CODED = 0x02, "<", {}
    REPLY = Status


@dataclass(frozen=True)
class Stream(Request[Done]):
    """Chooses what the robot sends unasked, until the next `Stream` or reset. It sends one message in 10 ms at most, so the two kinds may take turns, and none while the line is full. At 9600 baud it sends one in 100 ms at most."""

    KIND, FORMAT, CODED = 0x03, "<BB", {}
    REPLY = Done
    telemetry_period: int  # `Telemetry` every so many 10 ms; 0 for none.
    sample_period: int  # `Sample` every so many 10 ms; 0 for none.


@dataclass(frozen=True)
class Stop(Request[Done]):
    """Halts upright, and ends any `Move`, `Spin` or `Excite`."""

    KIND, FORMAT, CODED = 0x11, "<", {}
    REPLY = Done


@dataclass(frozen=True)
class MotorsOff(Request[Done]):
    """Holds the robot at once, even if it then falls, and releases its servos. Only `Arm`, `GetUp` or a power cycle undoes it."""

    KIND, FORMAT, CODED = 0x12, "<", {}
    REPLY = Done


@dataclass(frozen=True)
class Hold(Request[Done]):
    """Holds the robot, as `MotorsOff` does, but a reset also undoes it."""

    KIND, FORMAT, CODED = 0x13, "<", {}
    REPLY = Done


@dataclass(frozen=True)
class Arm(Request[Done]):
    """Leaves Held: the robot balances once it is upright and still. The setting `start_held` stays as it is. Until the next reset, the motors' pins count as confirmed."""

    KIND, FORMAT, CODED = 0x14, "<", {}
    REPLY = Done


@dataclass(frozen=True)
class Move(Request[Done]):
    """Travels and turns by given amounts, while balancing. Like `Drive` it lapses in silence, so keep sending something, such as `GetStatus`, until the flag `BUSY` clears."""

    KIND, FORMAT, CODED = 0x15, "<ff", {}
    REPLY = Done
    travel_m: float  # Forward is positive; at most 100 m.
    turn_rad: float  # Left is positive; at most 100 rad.


@dataclass(frozen=True)
class Spin(Request[Done]):
    """Turns the wheels by an exact number of steps, while held, ramping at both ends. It obeys the settings for swap and direction, and switches the drivers on while it lasts. It lapses in silence, as `Move` does."""

    KIND, FORMAT, CODED = 0x16, "<bbIff", {}
    REPLY = Done
    left: int  # 1 for forward, -1 for back, 0 to stay.
    right: int  # Likewise.
    steps: int
    steps_per_s: float  # At most 28000.
    steps_per_s2: float  # The ramp, from 100 to 100000.


@dataclass(frozen=True)
class Excite(Request[Done]):
    """Adds a square wave to the wheels' acceleration, while balancing. It ends early if the robot leans by 0.15 rad or its wheels reach 15 rad/s, which `Status` counts."""

    KIND, FORMAT, CODED = 0x17, "<fBH", {}
    REPLY = Done
    amplitude_rad_s2: float  # At most 100.
    half_period: int  # Half of the wave's period, in ticks.
    duration: int  # How long it lasts, in ticks.


@dataclass(frozen=True)
class MoveAt(Request[Done]):
    """A `Move` at a given speed."""

    KIND, FORMAT, CODED = 0x18, "<fff", {}
    REPLY = Done
    travel_m: float  # Forward is positive; at most 100 m.
    turn_rad: float  # Left is positive; at most 100 rad.
    speed_m_s: float  # From 0.01 to 10. It keeps within `max_speed_rad_s`.


@dataclass(frozen=True)
class GetUp(Request[Done]):
    """Gets up from its skid, even while held. It must have lain still there for a second, or two after a reset. The flag `BUSY` clears once it is up, or has given up with a fault. A robot that is up already stays so."""

    KIND, FORMAT, CODED = 0x19, "<", {}
    REPLY = Done


@dataclass(frozen=True)
class Park(Request[Done]):
    """Comes to a halt, sets itself down on its skid, and is then held as by `MotorsOff`. Only that or `Hold` ends it sooner. A robot that is not balancing on its own is held at once."""

    KIND, FORMAT, CODED = 0x1a, "<", {}
    REPLY = Done


@dataclass(frozen=True)
class Get(Request[Value]):
    """Reads a setting."""

    KIND, FORMAT, CODED = 0x20, "<B", {}
    REPLY = Value
    id: int


@dataclass(frozen=True)
class Set(Request[Value]):
    """Changes a setting, at once, until the next reset. Those that describe the wiring and the sensor are refused while the robot balances."""

    KIND, FORMAT, CODED = 0x21, "<Bf", {}
    REPLY = Value
    id: int
    value: float


@dataclass(frozen=True)
class Save(Request[Done]):
    """Starts writing the settings to the EEPROM, and confirms a `Trial`. It is complete when the flag `STORING` clears, within 1.5 s."""

    KIND, FORMAT, CODED = 0x22, "<", {}
    REPLY = Done


@dataclass(frozen=True)
class Revert(Request[Done]):
    """Starts going back to the saved settings, or to the defaults if none are saved."""

    KIND, FORMAT, CODED = 0x23, "<", {}
    REPLY = Done


@dataclass(frozen=True)
class Trial(Request[Done]):
    """Puts the coming changes on trial: the robot reverts by itself when the time is up, or sooner if it falls, unless `Save` comes first. Another `Trial` sets a new time."""

    KIND, FORMAT, CODED = 0x24, "<B", {}
    REPLY = Done
    seconds: int  # 0 ends the trial and keeps the settings in use.


@dataclass(frozen=True)
class SensorRead(Request[SensorData]):
    """Reads the sensor's registers, while held."""

    KIND, FORMAT, CODED = 0x30, "<BB", {}
    REPLY = SensorData
    register: int
    len: int  # 1 to 16.


@dataclass(frozen=True)
class SensorWrite(Request[Done]):
    """Writes the sensor's registers, while held. This borrows the sensor: the firmware still streams its samples, but no longer checks them, uses them or restores its configuration."""

    KIND, FORMAT, CODED = 0x31, "<BB16s", {}
    REPLY = Done
    register: int
    len: int  # 1 to 16.
    data: bytes


@dataclass(frozen=True)
class SensorRestart(Request[Done]):
    """Gives the sensor back, while held: the firmware resets it, sets it up and calibrates again. `Arm` does the same to a borrowed sensor."""

    KIND, FORMAT, CODED = 0x32, "<", {}
    REPLY = Done


@dataclass(frozen=True)
class SetUpRadio(Request[Done]):
    """Stores a request to set up the Bluetooth module at each boot until that succeeds, trying every baud rate. It is stored when the flag `STORING` clears."""

    KIND, FORMAT, CODED = 0x40, "<12s", {}
    REPLY = Done
    name: bytes  # Letters, digits and dashes, padded with zeros.


@dataclass(frozen=True)
class GetBaud(Request[Baud]):
    """Asks at which rate the robot's serial line runs. Over Bluetooth nothing else tells."""

    KIND, FORMAT, CODED = 0x41, "<", {}
    REPLY = Baud


@dataclass(frozen=True)
class ReadFall(Request[FallData]):
    """Reads part of the black box's record of the last fall. It is refused as `busy` while the EEPROM is being written."""

    KIND, FORMAT, CODED = 0x50, "<B", {}
    REPLY = FallData
    offset: int  # The first byte wanted, from 0 to 199.


@dataclass(frozen=True)
class ReadPin(Request[PinReading]):
    """Reads a spare pin, whatever it is set to do. Pins have their Arduino numbers: A0 is 14."""

    KIND, FORMAT, CODED = 0x60, "<B", {}
    REPLY = PinReading
    pin: int


@dataclass(frozen=True)
class SetPin(Request[Done]):
    """Sets what a spare pin does, until the next reset."""

    KIND, FORMAT, CODED = 0x61, "<BB", {"mode": "PinMode"}
    REPLY = Done
    pin: int
    mode: PinMode


@dataclass(frozen=True)
class Servo(Request[Done]):
    """Holds a servo, by a pulse on a spare pin 50 times a second, until that pin is set to do something else. Two can be held at once."""

    KIND, FORMAT, CODED = 0x62, "<BH", {}
    REPLY = Done
    pin: int
    pulse_us: int  # From 500 to 2500.


@dataclass(frozen=True)
class Ping(Request[Done]):
    """Triggers an HC-SR04, and begins to time its echo. It is refused as `busy` while ECHO is high, as it is for good with no sonar there. Leave 60 ms between two."""

    KIND, FORMAT, CODED = 0x63, "<BB", {}
    REPLY = Done
    trigger_pin: int
    echo_pin: int


@dataclass(frozen=True)
class GetEcho(Request[Echo]):
    """Asks for the echo of the last `Ping`. It never waits for one."""

    KIND, FORMAT, CODED = 0x64, "<", {}
    REPLY = Echo


MESSAGES: dict[int, type[Message]] = {
    0x01: Hello,
    0x02: GetStatus,
    0x03: Stream,
    0x10: Drive,
    0x11: Stop,
    0x12: MotorsOff,
    0x13: Hold,
    0x14: Arm,
    0x15: Move,
    0x16: Spin,
    0x17: Excite,
    0x18: MoveAt,
    0x19: GetUp,
    0x1a: Park,
    0x20: Get,
    0x21: Set,
    0x22: Save,
    0x23: Revert,
    0x24: Trial,
    0x30: SensorRead,
    0x31: SensorWrite,
    0x32: SensorRestart,
    0x40: SetUpRadio,
    0x41: GetBaud,
    0x50: ReadFall,
    0x60: ReadPin,
    0x61: SetPin,
    0x62: Servo,
    0x63: Ping,
    0x64: GetEcho,
    0x80: Done,
    0x81: Refused,
    0x82: Identity,
    0x83: Status,
    0x84: Value,
    0x85: SensorData,
    0x86: FallData,
    0x87: Baud,
    0x88: PinReading,
    0x89: Echo,
    0xc0: Telemetry,
    0xc1: Sample,
}

SETTINGS: dict[str, Setting] = {
    "angle_kp": Setting(0, "rad/s² per rad", 0, 10000, {}, "How hard the wheels chase a lean. Too low and it topples; too high and it rocks."),
    "angle_ki": Setting(1, "rad/s² per rad·s", 0, 10000, {}, "How hard they chase a lean that lasts. The speed loop makes it nearly needless."),
    "angle_kd": Setting(2, "rad/s² per rad/s", 0, 1000, {}, "Damps the rocking. Too low and it sways; too high and it buzzes."),
    "speed_kp": Setting(3, "rad per rad/s", 0, 0.2, {}, "How far it leans to correct its speed. Too low and it rolls away; too high and it rolls to and fro."),
    "speed_ki": Setting(4, "rad per rad", 0, 0.2, {}, "How far it leans against a speed error that lasts. It stops the creeping when `balance_learning` is off."),
    "speed_kd": Setting(5, "rad per rad/s²", 0, 0.01, {}, "Leans against the wheels' acceleration. Keep it times `angle_kp` well below 1."),
    "position_kp": Setting(6, "1/s", 0, 10, {}, "How briskly it returns to its place. 0 switches position hold off."),
    "balance_learning": Setting(7, "1/s", 0, 10, {}, "How quickly it learns its balance point as it stands. 0 switches that off."),
    "balance_point_rad": Setting(8, "rad", -0.35, 0.35, {}, "The pitch at which it balances, from which learning starts. `teeter calibrate` sets it."),
    "max_accel_rad_s2": Setting(9, "rad/s²", 10, 2000, {}, "The wheels never accelerate faster than this."),
    "max_wheel_rad_s": Setting(10, "rad/s", 5, 100, {}, "The wheels never turn faster than this, even to catch a fall."),
    "max_speed_rad_s": Setting(11, "rad/s", 0, 80, {}, "The fastest that it can be driven. The rest of `max_wheel_rad_s` is kept for balancing."),
    "max_steering_rad_s": Setting(12, "rad/s", 0, 30, {}, "The sharpest steering that it accepts."),
    "drive_accel_rad_s2": Setting(13, "rad/s²", 1, 200, {}, "The ramp on speed and steering commands."),
    "max_lean_rad": Setting(14, "rad", 0.02, 0.7, {}, "The speed loop never asks for more lean than this."),
    "arm_angle_rad": Setting(15, "rad", 0.02, 0.35, {}, "It starts to balance within this angle of upright."),
    "fall_angle_rad": Setting(16, "rad", 0.4, 0.8, {}, "It stops the wheels beyond this angle."),
    "gentle_start": Setting(17, "", 0, 1, {"off": 0, "on": 1}, "Only quivers the wheels until the hand lets go, so that they cannot run away under it."),
    "stall_slip_rad_s": Setting(18, "rad/s", 0, 50, {}, "Wheels that lag their steps by this much count as stalled, and the steps drop back to catch them. 0 switches that off."),
    "toppling_per_s2": Setting(19, "1/s²", 5, 200, {}, "How fast it topples: A in pitch″ = A·pitch − B·acceleration. `teeter tune` sets it."),
    "righting": Setting(20, "", 0.03, 1.5, {}, "How much the wheels right it: B in the same equation."),
    "motor_accel_rad_s2": Setting(21, "rad/s²", 0, 5000, {}, "The acceleration that the motors' torque can give it upright. 0 switches the torque limit off."),
    "motor_fade_rad_s": Setting(22, "rad/s", 5, 200, {}, "The speed beyond which that torque fades, to nothing at `motor_top_rad_s`."),
    "lean_load": Setting(23, "rad/s² per rad", 0, 3000, {}, "How much of that acceleration a lean uses up."),
    "push_load": Setting(24, "", 0, 20, {}, "How much of it a push uses up, for each rad/s² that it pitches the body."),
    "wheel_compensation": Setting(25, "", 0, 1, {"off": 0, "on": 1}, "Takes the wheels' own acceleration out of the accelerometer's reading."),
    "wheel_radius_m": Setting(26, "m", 0.015, 0.15, {}, "Half of a wheel's diameter, tyre included."),
    "track_m": Setting(27, "m", 0.05, 0.6, {}, "The distance between the middles of the tyres."),
    "microsteps": Setting(28, "", 1, 64, {}, "The drivers' steps to one of the motor's 200, as their jumpers set it."),
    "swap_motors": Setting(29, "", 0, 1, {"off": 0, "on": 1}, "On if motor A is the right wheel."),
    "reverse_left": Setting(30, "", 0, 1, {"off": 0, "on": 1}, "On if the left wheel rolls backward with DIR high."),
    "reverse_right": Setting(31, "", 0, 1, {"off": 0, "on": 1}, "On if the right wheel rolls backward with DIR high."),
    "mounting": Setting(32, "", 0, 23, {"+x+z": 0, "+x-z": 1, "+x+y": 2, "+x-y": 3, "-x+z": 4, "-x-z": 5, "-x+y": 6, "-x-y": 7, "+y+x": 8, "+y-x": 9, "+y+z": 10, "+y-z": 11, "-y+x": 12, "-y-x": 13, "-y+z": 14, "-y-z": 15, "+z+y": 16, "+z-y": 17, "+z+x": 18, "+z-x": 19, "-z+y": 20, "-z-y": 21, "-z+x": 22, "-z-x": 23}, "The sensor's axis that points forward, then the one that points up."),
    "sensor_height_m": Setting(33, "m", -0.1, 0.4, {}, "The sensor's height above the axle. `teeter doctor` asks for it."),
    "offset_ax": Setting(34, "1/2048 g", -32768, 32767, {}, "The accelerometer's X offset register. It replaces the factory's trim."),
    "offset_ay": Setting(35, "1/2048 g", -32768, 32767, {}, "The accelerometer's Y offset register."),
    "offset_az": Setting(36, "1/2048 g", -32768, 32767, {}, "The accelerometer's Z offset register."),
    "offset_gx": Setting(37, "1/32.8 °/s", -32768, 32767, {}, "The gyro's X offset register."),
    "offset_gy": Setting(38, "1/32.8 °/s", -32768, 32767, {}, "The gyro's Y offset register."),
    "offset_gz": Setting(39, "1/32.8 °/s", -32768, 32767, {}, "The gyro's Z offset register."),
    "enable_pin": Setting(40, "", 0, 17, {"none": 0, "d2": 2, "d3": 3, "d4": 4, "d5": 5, "d6": 6, "d7": 7, "d8": 8, "d9": 9, "d10": 10, "d11": 11, "d12": 12, "a0": 14, "a1": 15, "a2": 16, "a3": 17}, "The pin wired to both drivers' ENABLE, or to driver A's. Without it the coils are always live."),
    "battery_pin": Setting(41, "", 0, 4, {"none": 0, "a0": 1, "a1": 2, "a2": 3, "a3": 4}, "The pin wired to the battery's divider. Without it nothing guards the battery."),
    "battery_divider": Setting(42, "", 1, 20, {}, "The battery's voltage over that pin's: 4.3 for 33k over 10k."),
    "battery_cells": Setting(43, "", 1, 12, {}, "Cells in series."),
    "battery_warn_v": Setting(44, "V", 0.8, 4.2, {}, "Below this for each cell, it warns and halves its speed."),
    "battery_stop_v": Setting(45, "V", 0.8, 4.2, {}, "Below this for each cell, it comes to a halt, parks if it has a skid, and switches the motors off."),
    "dialect": Setting(46, "", 0, 4, {"mov": 0, "letters": 1, "dabble": 2, "terminal": 3, "yabr": 4}, "Which other app it obeys. Frames and `mov` always work."),
    "silence_timeout_s": Setting(47, "s", 0.1, 60, {}, "It comes to a halt after this long without a command."),
    "start_held": Setting(48, "", 0, 1, {"off": 0, "on": 1}, "Starts in Held after every reset. `teeter flash` sets it on a new board, and `teeter doctor` or `teeter arm` clears it."),
    "motor_top_rad_s": Setting(49, "rad/s", 10, 500, {}, "The speed at which the motors have no torque left: the supply's voltage over their constant."),
    "slip_damping": Setting(50, "1/s", 0, 200, {}, "Has no effect: `damper_s` does its job. It is still accepted and stored."),
    "step_dither": Setting(51, "", 0, 1, {"off": 0, "on": 1}, "While it stands, hops quickly between two neighbouring steps, so that the wheels can rest between them. It hisses faintly, and the body is three times stiller."),
    "damper_s": Setting(52, "s", 0, 0.06, {}, "Offsets the steps by this times the pitch rate, which damps the ringing of motors, hubs and frame. Too low and it buzzes; too high and it whines. 0 switches the damper off."),
    "ringing_hz": Setting(53, "Hz", 5, 60, {}, "The frequency at which the body rings on its motors. It shapes the damper, and sets how fast the torque may rise. `teeter tune` sets it."),
    "max_cornering_m_s2": Setting(54, "m/s²", 0.5, 10, {}, "It eases the steering to keep the sideways acceleration below this. The floor's friction must be above a tenth of it."),
    "a_step_pin": Setting(55, "", 2, 17, {"d2": 2, "d3": 3, "d4": 4, "d5": 5, "d6": 6, "d7": 7, "d8": 8, "d9": 9, "d10": 10, "d11": 11, "d12": 12, "a0": 14, "a1": 15, "a2": 16, "a3": 17}, "The pin wired to driver A's STEP."),
    "a_dir_pin": Setting(56, "", 2, 17, {"d2": 2, "d3": 3, "d4": 4, "d5": 5, "d6": 6, "d7": 7, "d8": 8, "d9": 9, "d10": 10, "d11": 11, "d12": 12, "a0": 14, "a1": 15, "a2": 16, "a3": 17}, "The pin wired to driver A's DIR."),
    "b_step_pin": Setting(57, "", 2, 17, {"d2": 2, "d3": 3, "d4": 4, "d5": 5, "d6": 6, "d7": 7, "d8": 8, "d9": 9, "d10": 10, "d11": 11, "d12": 12, "a0": 14, "a1": 15, "a2": 16, "a3": 17}, "The pin wired to driver B's STEP."),
    "b_dir_pin": Setting(58, "", 2, 17, {"d2": 2, "d3": 3, "d4": 4, "d5": 5, "d6": 6, "d7": 7, "d8": 8, "d9": 9, "d10": 10, "d11": 11, "d12": 12, "a0": 14, "a1": 15, "a2": 16, "a3": 17}, "The pin wired to driver B's DIR."),
    "b_enable_pin": Setting(59, "", 0, 17, {"none": 0, "d2": 2, "d3": 3, "d4": 4, "d5": 5, "d6": 6, "d7": 7, "d8": 8, "d9": 9, "d10": 10, "d11": 11, "d12": 12, "a0": 14, "a1": 15, "a2": 16, "a3": 17}, "The pin wired to driver B's ENABLE, if that has a pin of its own."),
    "pins_confirmed": Setting(60, "", 0, 1, {"off": 0, "on": 1}, "While it is off, the robot is held and drives no motor pin. `teeter flash` switches it off on a new board. `teeter doctor`, a preset, a motor's pin setting or `teeter arm` switches it on."),
    "baud": Setting(61, "baud", 0, 1, {"115200": 0, "9600": 1}, "The serial line's rate from the next reset on, over USB too. 9600 is for a module that cannot be set up. The robot still listens at 115200 first, and stays there if it is greeted."),
    "rest_angle_rad": Setting(62, "rad", -0.7, 0.7, {}, "The pitch at which it rests on its skid; forward is positive. With 0 it has none, and can neither get up nor park."),
}
