// Written by `cargo xtask generate` from crates/protocol. Do not edit.

export const VERSION = 1;
export const MARKER = 177;
export const MAX_FRAME = 96;
export const TICK_HZ = 500;
export const BAUD = 115200;
export const SLOW_BAUD = 9600;
export const SLOW_STREAM_PERIOD = 10;
export const GYRO_COUNTS_PER_DEG_S = 16.4;
export const ACCEL_COUNTS_PER_G = 2048;
export const UNSET = -32768;
export const MAX_MOVE = 100;
export const SLOWEST_MOVE_M_S = 0.01;
export const FASTEST_MOVE_M_S = 10;
export const A0 = 14;
export const SERVO_0_US = 544;
export const SERVO_180_US = 2400;
export const ECHO_M_PER_COUNT = 0.0027456002;
export const SONAR_RANGE_M = 4;

export const FLAGS = {
  /** The robot has been still for half a second. */
  STILL: 1,
  /** A move, a `Spin` or an `Excite` is under way, or it is getting up or parking. */
  BUSY: 2,
  /** The EEPROM is being written, or settings are being read back from it. */
  STORING: 4,
  /** A `Trial` is running. */
  TRIAL: 8,
  /** The battery is below its warning level, and the speed is halved. */
  BATTERY_LOW: 16,
  /** The wheels' acceleration is at its limit. */
  LIMITED: 32,
  /** Balancing, but the robot has not been let go yet. */
  IN_HAND: 64,
  /** The settings in use differ from the saved ones. */
  UNSAVED: 128,
} as const;

export const SET_MOVING: readonly string[] = ["Drive", "Move", "Spin", "Excite", "MoveAt", "GetUp", "Park"];

export const SPARE_PINS = [3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 15, 16, 17] as const;

export const CODES = {
  Mode: {
    calibrating: { code: 0, text: "Measuring the gyro's bias.", remedy: "Keep the robot still for two seconds." },
    held: { code: 1, text: "Held: it will not balance.", remedy: "Run `teeter arm`, or press Arm in the app." },
    ready: { code: 2, text: "Waiting to be stood up.", remedy: "Hold it upright and still until the wheels quiver, then let go." },
    balancing: { code: 3, text: "Balancing.", remedy: "" },
    fallen: { code: 4, text: "The wheels have stopped after a fall.", remedy: "Stand it up, and hold it still until the wheels quiver. If they do not, lay it on its back, and stand it up again." },
    halted: { code: 5, text: "Stopped by a fault that is still there.", remedy: "Fix the fault; the robot then carries on by itself." },
    unknown: { code: 255, text: "The firmware is newer than this program.", remedy: "Update teeter, or run `teeter flash`." },
  },
  Fault: {
    none: { code: 0, text: "Nothing has gone wrong.", remedy: "" },
    fell: { code: 1, text: "It leaned past the fall angle.", remedy: "If nothing pushed it, run `teeter doctor` before you change any gain." },
    sensor_silent: { code: 2, text: "The sensor does not answer.", remedy: "Check SDA on A4, SCL on A5, and the sensor's 5 V and ground. Solder its header." },
    sensor_frozen: { code: 3, text: "The sensor's readings have stopped changing, or make no sense.", remedy: "Run `teeter test imu`. If an axis is dead, replace the sensor." },
    runaway: { code: 4, text: "The wheels sped up and the body did not respond: it was picked up, or the motors are not driving it.", remedy: "Set it down and hold it still. If it was on the floor, run `teeter doctor`." },
    stalled: { code: 5, text: "The motors kept stalling, or one wheel would not turn.", remedy: "Check that both wheels are free, and the battery and the drivers' current, then run `teeter test motors`." },
    battery_empty: { code: 6, text: "The battery is empty, or switched off.", remedy: "Charge it or switch it on. If it is full, check the settings `battery_cells` and `battery_divider`." },
    unstable: { code: 7, text: "It rocked from one limit of lean to the other, again and again.", remedy: "Lower `speed_kp` and `speed_kd`, or run `teeter tune`." },
    restarted: { code: 8, text: "The firmware restarted while it was balancing, or after it hung or panicked.", remedy: "Run `teeter diagnose`, which says why it restarted." },
    pin_clash: { code: 9, text: "Two settings name the same pin, so it drives no motor pin.", remedy: "Run `teeter doctor`, or give each its own pin with `teeter settings set`." },
    not_up: { code: 10, text: "It could not get up from its skid.", remedy: "Check the battery, the tyres' grip and `rest_angle_rad`, or fit a skid that lets it lean less." },
    unknown: { code: 255, text: "The firmware is newer than this program.", remedy: "Update teeter, or run `teeter flash`." },
  },
  Refusal: {
    unsupported: { code: 0, text: "The firmware does not know this request.", remedy: "Run `teeter flash` to update it." },
    out_of_range: { code: 1, text: "A value is out of range.", remedy: "`teeter settings list` shows the ranges." },
    not_held: { code: 2, text: "That needs the robot to be held.", remedy: "Switch the motors off first." },
    not_balancing: { code: 3, text: "That needs the robot to be balancing.", remedy: "Arm it, and stand it up." },
    busy: { code: 4, text: "The robot is writing to its EEPROM, still turning its wheels, or still listening for an echo.", remedy: "Try again in a moment." },
    no_sensor: { code: 5, text: "The sensor did not answer.", remedy: "Check SDA on A4, SCL on A5, and the sensor's 5 V and ground." },
    no_pins: { code: 6, text: "The motors' pins are not confirmed yet, or two of them clash.", remedy: "Run `teeter doctor`, or choose the board's preset." },
    not_spare: { code: 7, text: "That pin has a job.", remedy: "Use one of D3 to D12 or A0 to A3 that no motor's or battery's setting names." },
    no_skid: { code: 8, text: "The robot has no skid: `rest_angle_rad` is 0.", remedy: "Rest it on its skid, and set `rest_angle_rad` to its pitch there." },
    not_resting: { code: 9, text: "The robot is not lying still on its skid, or has a fault.", remedy: "Rest it there for two seconds, and check that its pitch is then `rest_angle_rad`." },
    no_servo: { code: 10, text: "Two servos are held already.", remedy: "Release one first." },
    unknown: { code: 255, text: "The firmware is newer than this program.", remedy: "Update teeter, or run `teeter flash`." },
  },
  PinMode: {
    input: { code: 0, text: "An input that floats.", remedy: "" },
    pull_up: { code: 1, text: "An input that is pulled up, for a switch to ground.", remedy: "" },
    low: { code: 2, text: "An output at 0 V.", remedy: "" },
    high: { code: 3, text: "An output at 5 V.", remedy: "" },
    unknown: { code: 255, text: "The firmware is newer than this program.", remedy: "Update teeter, or run `teeter flash`." },
  },
  Restart: {
    power_on: { code: 0, text: "The power came on.", remedy: "" },
    reset: { code: 1, text: "The reset button, the USB port being opened, or a dip in the supply.", remedy: "If it was neither of the first two, check the battery and the 5 V supply." },
    hang: { code: 2, text: "The firmware hung, and the watchdog restarted it.", remedy: "Check the 5 V supply for noise. If it happens again, report it as a bug." },
    panic: { code: 3, text: "The firmware met an internal error and restarted.", remedy: "Report it as a bug." },
    unknown: { code: 255, text: "The firmware is newer than this program.", remedy: "Update teeter, or run `teeter flash`." },
  },
  Radio: {
    not_found: { code: 0, text: "No module has answered yet.", remedy: "Cross TX and RX, disconnect the phone from the module, and switch the robot off and on." },
    requested: { code: 1, text: "A set-up is waiting for the next power-up.", remedy: "Plug the module in, and switch the robot off and on." },
    hc06: { code: 2, text: "An older HC-06 is set up.", remedy: "" },
    hc06_v3: { code: 3, text: "A version 3 HC-06 or an HC-05 is set up.", remedy: "" },
    hm10: { code: 4, text: "An HM-10 (Bluetooth Low Energy) is set up.", remedy: "" },
    unidentified: { code: 5, text: "A module answered, but in no known dialect, so it was left alone.", remedy: "Leave it at 9600 baud and run `teeter settings set baud=9600`, or set it to 115200 as its own manual says." },
    jdy31: { code: 6, text: "A JDY-31 is set up.", remedy: "" },
    bt05: { code: 7, text: "An MLT-BT05 or a CC41-A (Bluetooth Low Energy) is set up.", remedy: "" },
    unknown: { code: 255, text: "The firmware is newer than this program.", remedy: "Update teeter, or run `teeter flash`." },
  },
} as const;
export type Mode = keyof typeof CODES.Mode;
export type Fault = keyof typeof CODES.Fault;
export type Refusal = keyof typeof CODES.Refusal;
export type PinMode = keyof typeof CODES.PinMode;
export type Restart = keyof typeof CODES.Restart;
export type Radio = keyof typeof CODES.Radio;

export interface Messages {
  /** Asks who is there. Send it first: it also clears the memory of the last request. */
  Hello: object;
  /** Asks for the state and the counters. */
  GetStatus: object;
  /** Chooses what the robot sends unasked, until the next `Stream` or reset. It sends one message in 10 ms at most, so the two kinds may take turns, and none while the line is full. At 9600 baud it sends one in 100 ms at most. */
  Stream: {
    telemetry_period: number;
    sample_period: number;
  };
  /** Drives, like `mov`. It has no reply, and lapses after `silence_timeout_s`. Unless both numbers are zero it ends a `Move`. */
  Drive: {
    speed_rad_s: number;
    steering_rad_s: number;
  };
  /** Halts upright, and ends any `Move`, `Spin` or `Excite`. */
  Stop: object;
  /** Holds the robot at once, even if it then falls, and releases its servos. Only `Arm`, `GetUp` or a power cycle undoes it. */
  MotorsOff: object;
  /** Holds the robot, as `MotorsOff` does, but a reset also undoes it. */
  Hold: object;
  /** Leaves Held: the robot balances once it is upright and still. The setting `start_held` stays as it is. Until the next reset, the motors' pins count as confirmed. */
  Arm: object;
  /** Travels and turns by given amounts, while balancing. Like `Drive` it lapses in silence, so keep sending something, such as `GetStatus`, until the flag `BUSY` clears. */
  Move: {
    travel_m: number;
    turn_rad: number;
  };
  /** Turns the wheels by an exact number of steps, while held, ramping at both ends. It obeys the settings for swap and direction, and switches the drivers on while it lasts. It lapses in silence, as `Move` does. */
  Spin: {
    left: number;
    right: number;
    steps: number;
    steps_per_s: number;
    steps_per_s2: number;
  };
  /** Adds a square wave to the wheels' acceleration, while balancing. It ends early if the robot leans by 0.15 rad or its wheels reach 15 rad/s, which `Status` counts. */
  Excite: {
    amplitude_rad_s2: number;
    half_period: number;
    duration: number;
  };
  /** A `Move` at a given speed. */
  MoveAt: {
    travel_m: number;
    turn_rad: number;
    speed_m_s: number;
  };
  /** Gets up from its skid, even while held. It must have lain still there for a second, or two after a reset. The flag `BUSY` clears once it is up, or has given up with a fault. A robot that is up already stays so. */
  GetUp: object;
  /** Comes to a halt, sets itself down on its skid, and is then held as by `MotorsOff`. Only that or `Hold` ends it sooner. A robot that is not balancing on its own is held at once. */
  Park: object;
  /** Reads a setting. */
  Get: {
    id: number;
  };
  /** Changes a setting, at once, until the next reset. Those that describe the wiring and the sensor are refused while the robot balances. */
  Set: {
    id: number;
    value: number;
  };
  /** Starts writing the settings to the EEPROM, and confirms a `Trial`. It is complete when the flag `STORING` clears, within 1.5 s. */
  Save: object;
  /** Starts going back to the saved settings, or to the defaults if none are saved. */
  Revert: object;
  /** Puts the coming changes on trial: the robot reverts by itself when the time is up, or sooner if it falls, unless `Save` comes first. Another `Trial` sets a new time. */
  Trial: {
    seconds: number;
  };
  /** Reads the sensor's registers, while held. */
  SensorRead: {
    register: number;
    len: number;
  };
  /** Writes the sensor's registers, while held. This borrows the sensor: the firmware still streams its samples, but no longer checks them, uses them or restores its configuration. */
  SensorWrite: {
    register: number;
    len: number;
    data: Uint8Array;
  };
  /** Gives the sensor back, while held: the firmware resets it, sets it up and calibrates again. `Arm` does the same to a borrowed sensor. */
  SensorRestart: object;
  /** Stores a request to set up the Bluetooth module at each boot until that succeeds, trying every baud rate. It is stored when the flag `STORING` clears. */
  SetUpRadio: {
    name: Uint8Array;
  };
  /** Asks at which rate the robot's serial line runs. Over Bluetooth nothing else tells. */
  GetBaud: object;
  /** Reads part of the black box's record of the last fall. It is refused as `busy` while the EEPROM is being written. */
  ReadFall: {
    offset: number;
  };
  /** Reads a spare pin, whatever it is set to do. Pins have their Arduino numbers: A0 is 14. */
  ReadPin: {
    pin: number;
  };
  /** Sets what a spare pin does, until the next reset. */
  SetPin: {
    pin: number;
    mode: PinMode;
  };
  /** Holds a servo, by a pulse on a spare pin 50 times a second, until that pin is set to do something else. Two can be held at once. */
  Servo: {
    pin: number;
    pulse_us: number;
  };
  /** Triggers an HC-SR04, and begins to time its echo. It is refused as `busy` while ECHO is high, as it is for good with no sonar there. Leave 60 ms between two. */
  Ping: {
    trigger_pin: number;
    echo_pin: number;
  };
  /** Asks for the echo of the last `Ping`. It never waits for one. */
  GetEcho: object;
  /** The request was carried out, or has begun. */
  Done: object;
  /** The request was not carried out. */
  Refused: {
    reason: Refusal;
  };
  /** Who the robot is. */
  Identity: {
    major: number;
    minor: number;
    patch: number;
    settings: number;
    stored: number;
    sensor_address: number;
    sensor_id: number;
    restart: Restart;
    radio: Radio;
    radio_found_at: number;
    restarts: number;
  };
  /** The state, and what has happened since the reset. Counters stop at their largest value. */
  Status: {
    tick: number;
    mode: Mode;
    fault: Fault;
    flags: number;
    bus_errors: number;
    sensor_resets: number;
    clipped: number;
    stalls: number;
    missed_ticks: number;
    aborted: number;
    battery_v: number;
    lowest_battery_v: number;
  };
  /** A setting's present value. */
  Value: {
    id: number;
    value: number;
  };
  /** The registers that were asked for, then padding. */
  SensorData: {
    data: Uint8Array;
  };
  /** Sixteen bytes of the record; any beyond its end mean nothing. */
  FallData: {
    data: Uint8Array;
  };
  /** The serial line's present rate. */
  Baud: {
    baud: number;
  };
  /** What is on a pin. */
  PinReading: {
    high: number;
    counts: number;
  };
  /** How long a sonar's ECHO was high. */
  Echo: {
    counts: number;
  };
  /** What the controller sees and does. Pitch is positive leaning forward. */
  Telemetry: {
    tick: number;
    mode: Mode;
    fault: Fault;
    flags: number;
    pitch_rad: number;
    pitch_rate_rad_s: number;
    target_pitch_rad: number;
    speed_rad_s: number;
    target_speed_rad_s: number;
    steering_rad_s: number;
    accel_rad_s2: number;
    angle_p: number;
    angle_i: number;
    angle_d: number;
    speed_p: number;
    speed_i: number;
    speed_d: number;
    balance_point_rad: number;
    battery_v: number;
    travel_m: number;
    heading_rad: number;
  };
  /** The sensor's latest raw sample, in its own axes: 2048 counts a g, 16.4 counts a °/s. */
  Sample: {
    tick: number;
    ax: number;
    ay: number;
    az: number;
    temperature: number;
    gx: number;
    gy: number;
    gz: number;
  };
}

/** Each field is its name, its type on the wire and its size. */
export const LAYOUTS = {
  Hello: { kind: 0x01, reply: "Identity", fields: [] },
  GetStatus: { kind: 0x02, reply: "Status", fields: [] },
  Stream: { kind: 0x03, reply: "Done", fields: [["telemetry_period", "u8", 1], ["sample_period", "u8", 1]] },
  Drive: { kind: 0x10, reply: null, fields: [["speed_rad_s", "f32", 4], ["steering_rad_s", "f32", 4]] },
  Stop: { kind: 0x11, reply: "Done", fields: [] },
  MotorsOff: { kind: 0x12, reply: "Done", fields: [] },
  Hold: { kind: 0x13, reply: "Done", fields: [] },
  Arm: { kind: 0x14, reply: "Done", fields: [] },
  Move: { kind: 0x15, reply: "Done", fields: [["travel_m", "f32", 4], ["turn_rad", "f32", 4]] },
  Spin: { kind: 0x16, reply: "Done", fields: [["left", "i8", 1], ["right", "i8", 1], ["steps", "u32", 4], ["steps_per_s", "f32", 4], ["steps_per_s2", "f32", 4]] },
  Excite: { kind: 0x17, reply: "Done", fields: [["amplitude_rad_s2", "f32", 4], ["half_period", "u8", 1], ["duration", "u16", 2]] },
  MoveAt: { kind: 0x18, reply: "Done", fields: [["travel_m", "f32", 4], ["turn_rad", "f32", 4], ["speed_m_s", "f32", 4]] },
  GetUp: { kind: 0x19, reply: "Done", fields: [] },
  Park: { kind: 0x1a, reply: "Done", fields: [] },
  Get: { kind: 0x20, reply: "Value", fields: [["id", "u8", 1]] },
  Set: { kind: 0x21, reply: "Value", fields: [["id", "u8", 1], ["value", "f32", 4]] },
  Save: { kind: 0x22, reply: "Done", fields: [] },
  Revert: { kind: 0x23, reply: "Done", fields: [] },
  Trial: { kind: 0x24, reply: "Done", fields: [["seconds", "u8", 1]] },
  SensorRead: { kind: 0x30, reply: "SensorData", fields: [["register", "u8", 1], ["len", "u8", 1]] },
  SensorWrite: { kind: 0x31, reply: "Done", fields: [["register", "u8", 1], ["len", "u8", 1], ["data", "bytes", 16]] },
  SensorRestart: { kind: 0x32, reply: "Done", fields: [] },
  SetUpRadio: { kind: 0x40, reply: "Done", fields: [["name", "bytes", 12]] },
  GetBaud: { kind: 0x41, reply: "Baud", fields: [] },
  ReadFall: { kind: 0x50, reply: "FallData", fields: [["offset", "u8", 1]] },
  ReadPin: { kind: 0x60, reply: "PinReading", fields: [["pin", "u8", 1]] },
  SetPin: { kind: 0x61, reply: "Done", fields: [["pin", "u8", 1], ["mode", "PinMode", 1]] },
  Servo: { kind: 0x62, reply: "Done", fields: [["pin", "u8", 1], ["pulse_us", "u16", 2]] },
  Ping: { kind: 0x63, reply: "Done", fields: [["trigger_pin", "u8", 1], ["echo_pin", "u8", 1]] },
  GetEcho: { kind: 0x64, reply: "Echo", fields: [] },
  Done: { kind: 0x80, reply: null, fields: [] },
  Refused: { kind: 0x81, reply: null, fields: [["reason", "Refusal", 1]] },
  Identity: { kind: 0x82, reply: null, fields: [["major", "u8", 1], ["minor", "u8", 1], ["patch", "u8", 1], ["settings", "u8", 1], ["stored", "u8", 1], ["sensor_address", "u8", 1], ["sensor_id", "u8", 1], ["restart", "Restart", 1], ["radio", "Radio", 1], ["radio_found_at", "u16", 2], ["restarts", "u8", 1]] },
  Status: { kind: 0x83, reply: null, fields: [["tick", "u32", 4], ["mode", "Mode", 1], ["fault", "Fault", 1], ["flags", "u8", 1], ["bus_errors", "u16", 2], ["sensor_resets", "u16", 2], ["clipped", "u16", 2], ["stalls", "u16", 2], ["missed_ticks", "u16", 2], ["aborted", "u16", 2], ["battery_v", "f16", 2], ["lowest_battery_v", "f16", 2]] },
  Value: { kind: 0x84, reply: null, fields: [["id", "u8", 1], ["value", "f32", 4]] },
  SensorData: { kind: 0x85, reply: null, fields: [["data", "bytes", 16]] },
  FallData: { kind: 0x86, reply: null, fields: [["data", "bytes", 16]] },
  Baud: { kind: 0x87, reply: null, fields: [["baud", "u32", 4]] },
  PinReading: { kind: 0x88, reply: null, fields: [["high", "u8", 1], ["counts", "u16", 2]] },
  Echo: { kind: 0x89, reply: null, fields: [["counts", "u16", 2]] },
  Telemetry: { kind: 0xc0, reply: null, fields: [["tick", "u32", 4], ["mode", "Mode", 1], ["fault", "Fault", 1], ["flags", "u8", 1], ["pitch_rad", "f16", 2], ["pitch_rate_rad_s", "f16", 2], ["target_pitch_rad", "f16", 2], ["speed_rad_s", "f16", 2], ["target_speed_rad_s", "f16", 2], ["steering_rad_s", "f16", 2], ["accel_rad_s2", "f16", 2], ["angle_p", "f16", 2], ["angle_i", "f16", 2], ["angle_d", "f16", 2], ["speed_p", "f16", 2], ["speed_i", "f16", 2], ["speed_d", "f16", 2], ["balance_point_rad", "f16", 2], ["battery_v", "f16", 2], ["travel_m", "f32", 4], ["heading_rad", "f32", 4]] },
  Sample: { kind: 0xc1, reply: null, fields: [["tick", "u32", 4], ["ax", "i16", 2], ["ay", "i16", 2], ["az", "i16", 2], ["temperature", "i16", 2], ["gx", "i16", 2], ["gy", "i16", 2], ["gz", "i16", 2]] },
} as const;

export const GROUPS = ["gains", "limits", "model", "wheels", "sensor", "power", "link"] as const;

/** By id. */
export const SETTINGS = [
  { id: 0, name: "angle_kp", group: "gains", kind: "real", unit: "rad/s² per rad", min: 0, max: 10000, default: 560, live: true, choices: [], help: "How hard the wheels chase a lean. Too low and it topples; too high and it rocks." },
  { id: 1, name: "angle_ki", group: "gains", kind: "real", unit: "rad/s² per rad·s", min: 0, max: 10000, default: 0, live: true, choices: [], help: "How hard they chase a lean that lasts. The speed loop makes it nearly needless." },
  { id: 2, name: "angle_kd", group: "gains", kind: "real", unit: "rad/s² per rad/s", min: 0, max: 1000, default: 84, live: true, choices: [], help: "Damps the rocking. Too low and it sways; too high and it buzzes." },
  { id: 3, name: "speed_kp", group: "gains", kind: "real", unit: "rad per rad/s", min: 0, max: 0.2, default: 0.0087, live: true, choices: [], help: "How far it leans to correct its speed. Too low and it rolls away; too high and it rolls to and fro." },
  { id: 4, name: "speed_ki", group: "gains", kind: "real", unit: "rad per rad", min: 0, max: 0.2, default: 0, live: true, choices: [], help: "How far it leans against a speed error that lasts. It stops the creeping when `balance_learning` is off." },
  { id: 5, name: "speed_kd", group: "gains", kind: "real", unit: "rad per rad/s²", min: 0, max: 0.01, default: 0, live: true, choices: [], help: "Leans against the wheels' acceleration. Keep it times `angle_kp` well below 1." },
  { id: 6, name: "position_kp", group: "gains", kind: "real", unit: "1/s", min: 0, max: 10, default: 0.65, live: true, choices: [], help: "How briskly it returns to its place. 0 switches position hold off." },
  { id: 7, name: "balance_learning", group: "gains", kind: "real", unit: "1/s", min: 0, max: 10, default: 1.2, live: true, choices: [], help: "How quickly it learns its balance point as it stands. 0 switches that off." },
  { id: 8, name: "balance_point_rad", group: "model", kind: "real", unit: "rad", min: -0.35, max: 0.35, default: 0, live: true, choices: [], help: "The pitch at which it balances, from which learning starts. `teeter calibrate` sets it." },
  { id: 9, name: "max_accel_rad_s2", group: "limits", kind: "real", unit: "rad/s²", min: 10, max: 2000, default: 600, live: true, choices: [], help: "The wheels never accelerate faster than this." },
  { id: 10, name: "max_wheel_rad_s", group: "limits", kind: "real", unit: "rad/s", min: 5, max: 100, default: 61, live: true, choices: [], help: "The wheels never turn faster than this, even to catch a fall." },
  { id: 11, name: "max_speed_rad_s", group: "limits", kind: "real", unit: "rad/s", min: 0, max: 80, default: 44, live: true, choices: [], help: "The fastest that it can be driven. The rest of `max_wheel_rad_s` is kept for balancing." },
  { id: 12, name: "max_steering_rad_s", group: "limits", kind: "real", unit: "rad/s", min: 0, max: 30, default: 8, live: true, choices: [], help: "The sharpest steering that it accepts." },
  { id: 13, name: "drive_accel_rad_s2", group: "limits", kind: "real", unit: "rad/s²", min: 1, max: 200, default: 18, live: true, choices: [], help: "The ramp on speed and steering commands." },
  { id: 14, name: "max_lean_rad", group: "limits", kind: "real", unit: "rad", min: 0.02, max: 0.7, default: 0.2, live: true, choices: [], help: "The speed loop never asks for more lean than this." },
  { id: 15, name: "arm_angle_rad", group: "limits", kind: "real", unit: "rad", min: 0.02, max: 0.35, default: 0.1745, live: true, choices: [], help: "It starts to balance within this angle of upright." },
  { id: 16, name: "fall_angle_rad", group: "limits", kind: "real", unit: "rad", min: 0.4, max: 0.8, default: 0.785, live: true, choices: [], help: "It stops the wheels beyond this angle." },
  { id: 17, name: "gentle_start", group: "limits", kind: "switch", unit: "", min: 0, max: 1, default: 1, live: true, choices: [[0, "off"], [1, "on"]], help: "Only quivers the wheels until the hand lets go, so that they cannot run away under it." },
  { id: 18, name: "stall_slip_rad_s", group: "limits", kind: "real", unit: "rad/s", min: 0, max: 50, default: 4, live: true, choices: [], help: "Wheels that lag their steps by this much count as stalled, and the steps drop back to catch them. 0 switches that off." },
  { id: 19, name: "toppling_per_s2", group: "model", kind: "real", unit: "1/s²", min: 5, max: 200, default: 38, live: true, choices: [], help: "How fast it topples: A in pitch″ = A·pitch − B·acceleration. `teeter tune` sets it." },
  { id: 20, name: "righting", group: "model", kind: "real", unit: "", min: 0.03, max: 1.5, default: 0.25, live: true, choices: [], help: "How much the wheels right it: B in the same equation." },
  { id: 21, name: "motor_accel_rad_s2", group: "model", kind: "real", unit: "rad/s²", min: 0, max: 5000, default: 338, live: true, choices: [], help: "The acceleration that the motors' torque can give it upright. 0 switches the torque limit off." },
  { id: 22, name: "motor_fade_rad_s", group: "model", kind: "real", unit: "rad/s", min: 5, max: 200, default: 40, live: true, choices: [], help: "The speed beyond which that torque fades, to nothing at `motor_top_rad_s`." },
  { id: 23, name: "lean_load", group: "model", kind: "real", unit: "rad/s² per rad", min: 0, max: 3000, default: 278, live: true, choices: [], help: "How much of that acceleration a lean uses up." },
  { id: 24, name: "push_load", group: "model", kind: "real", unit: "", min: 0, max: 20, default: 1.66, live: true, choices: [], help: "How much of it a push uses up, for each rad/s² that it pitches the body." },
  { id: 25, name: "wheel_compensation", group: "model", kind: "switch", unit: "", min: 0, max: 1, default: 1, live: true, choices: [[0, "off"], [1, "on"]], help: "Takes the wheels' own acceleration out of the accelerometer's reading." },
  { id: 26, name: "wheel_radius_m", group: "wheels", kind: "real", unit: "m", min: 0.015, max: 0.15, default: 0.04, live: false, choices: [], help: "Half of a wheel's diameter, tyre included." },
  { id: 27, name: "track_m", group: "wheels", kind: "real", unit: "m", min: 0.05, max: 0.6, default: 0.17, live: false, choices: [], help: "The distance between the middles of the tyres." },
  { id: 28, name: "microsteps", group: "wheels", kind: "whole", unit: "", min: 1, max: 64, default: 8, live: false, choices: [], help: "The drivers' steps to one of the motor's 200, as their jumpers set it." },
  { id: 29, name: "swap_motors", group: "wheels", kind: "switch", unit: "", min: 0, max: 1, default: 0, live: false, choices: [[0, "off"], [1, "on"]], help: "On if motor A is the right wheel." },
  { id: 30, name: "reverse_left", group: "wheels", kind: "switch", unit: "", min: 0, max: 1, default: 0, live: false, choices: [[0, "off"], [1, "on"]], help: "On if the left wheel rolls backward with DIR high." },
  { id: 31, name: "reverse_right", group: "wheels", kind: "switch", unit: "", min: 0, max: 1, default: 0, live: false, choices: [[0, "off"], [1, "on"]], help: "On if the right wheel rolls backward with DIR high." },
  { id: 32, name: "mounting", group: "sensor", kind: "choice", unit: "", min: 0, max: 23, default: 0, live: false, choices: [[0, "+x+z"], [1, "+x-z"], [2, "+x+y"], [3, "+x-y"], [4, "-x+z"], [5, "-x-z"], [6, "-x+y"], [7, "-x-y"], [8, "+y+x"], [9, "+y-x"], [10, "+y+z"], [11, "+y-z"], [12, "-y+x"], [13, "-y-x"], [14, "-y+z"], [15, "-y-z"], [16, "+z+y"], [17, "+z-y"], [18, "+z+x"], [19, "+z-x"], [20, "-z+y"], [21, "-z-y"], [22, "-z+x"], [23, "-z-x"]], help: "The sensor's axis that points forward, then the one that points up." },
  { id: 33, name: "sensor_height_m", group: "sensor", kind: "real", unit: "m", min: -0.1, max: 0.4, default: 0.03, live: false, choices: [], help: "The sensor's height above the axle. `teeter doctor` asks for it." },
  { id: 34, name: "offset_ax", group: "sensor", kind: "offset", unit: "1/2048 g", min: -32768, max: 32767, default: -32768, live: false, choices: [], help: "The accelerometer's X offset register. It replaces the factory's trim." },
  { id: 35, name: "offset_ay", group: "sensor", kind: "offset", unit: "1/2048 g", min: -32768, max: 32767, default: -32768, live: false, choices: [], help: "The accelerometer's Y offset register." },
  { id: 36, name: "offset_az", group: "sensor", kind: "offset", unit: "1/2048 g", min: -32768, max: 32767, default: -32768, live: false, choices: [], help: "The accelerometer's Z offset register." },
  { id: 37, name: "offset_gx", group: "sensor", kind: "offset", unit: "1/32.8 °/s", min: -32768, max: 32767, default: -32768, live: false, choices: [], help: "The gyro's X offset register." },
  { id: 38, name: "offset_gy", group: "sensor", kind: "offset", unit: "1/32.8 °/s", min: -32768, max: 32767, default: -32768, live: false, choices: [], help: "The gyro's Y offset register." },
  { id: 39, name: "offset_gz", group: "sensor", kind: "offset", unit: "1/32.8 °/s", min: -32768, max: 32767, default: -32768, live: false, choices: [], help: "The gyro's Z offset register." },
  { id: 40, name: "enable_pin", group: "power", kind: "choice", unit: "", min: 0, max: 17, default: 5, live: false, choices: [[0, "none"], [2, "d2"], [3, "d3"], [4, "d4"], [5, "d5"], [6, "d6"], [7, "d7"], [8, "d8"], [9, "d9"], [10, "d10"], [11, "d11"], [12, "d12"], [14, "a0"], [15, "a1"], [16, "a2"], [17, "a3"]], help: "The pin wired to both drivers' ENABLE, or to driver A's. Without it the coils are always live." },
  { id: 41, name: "battery_pin", group: "power", kind: "choice", unit: "", min: 0, max: 4, default: 0, live: false, choices: [[0, "none"], [1, "a0"], [2, "a1"], [3, "a2"], [4, "a3"]], help: "The pin wired to the battery's divider. Without it nothing guards the battery." },
  { id: 42, name: "battery_divider", group: "power", kind: "real", unit: "", min: 1, max: 20, default: 4.3, live: false, choices: [], help: "The battery's voltage over that pin's: 4.3 for 33k over 10k." },
  { id: 43, name: "battery_cells", group: "power", kind: "whole", unit: "", min: 1, max: 12, default: 3, live: false, choices: [], help: "Cells in series." },
  { id: 44, name: "battery_warn_v", group: "power", kind: "real", unit: "V", min: 0.8, max: 4.2, default: 3.5, live: false, choices: [], help: "Below this for each cell, it warns and halves its speed." },
  { id: 45, name: "battery_stop_v", group: "power", kind: "real", unit: "V", min: 0.8, max: 4.2, default: 3.3, live: false, choices: [], help: "Below this for each cell, it comes to a halt, parks if it has a skid, and switches the motors off." },
  { id: 46, name: "dialect", group: "link", kind: "choice", unit: "", min: 0, max: 4, default: 0, live: true, choices: [[0, "mov"], [1, "letters"], [2, "dabble"], [3, "terminal"], [4, "yabr"]], help: "Which other app it obeys. Frames and `mov` always work." },
  { id: 47, name: "silence_timeout_s", group: "link", kind: "real", unit: "s", min: 0.1, max: 60, default: 1, live: true, choices: [], help: "It comes to a halt after this long without a command." },
  { id: 48, name: "start_held", group: "link", kind: "switch", unit: "", min: 0, max: 1, default: 0, live: true, choices: [[0, "off"], [1, "on"]], help: "Starts in Held after every reset. `teeter flash` sets it on a new board, and `teeter doctor` or `teeter arm` clears it." },
  { id: 49, name: "motor_top_rad_s", group: "model", kind: "real", unit: "rad/s", min: 10, max: 500, default: 67, live: true, choices: [], help: "The speed at which the motors have no torque left: the supply's voltage over their constant." },
  { id: 50, name: "slip_damping", group: "gains", kind: "real", unit: "1/s", min: 0, max: 200, default: 53, live: true, choices: [], help: "Has no effect: `damper_s` does its job. It is still accepted and stored." },
  { id: 51, name: "step_dither", group: "wheels", kind: "switch", unit: "", min: 0, max: 1, default: 1, live: false, choices: [[0, "off"], [1, "on"]], help: "While it stands, hops quickly between two neighbouring steps, so that the wheels can rest between them. It hisses faintly, and the body is three times stiller." },
  { id: 52, name: "damper_s", group: "gains", kind: "real", unit: "s", min: 0, max: 0.06, default: 0.019, live: true, choices: [], help: "Offsets the steps by this times the pitch rate, which damps the ringing of motors, hubs and frame. Too low and it buzzes; too high and it whines. 0 switches the damper off." },
  { id: 53, name: "ringing_hz", group: "model", kind: "real", unit: "Hz", min: 5, max: 60, default: 21, live: true, choices: [], help: "The frequency at which the body rings on its motors. It shapes the damper, and sets how fast the torque may rise. `teeter tune` sets it." },
  { id: 54, name: "max_cornering_m_s2", group: "limits", kind: "real", unit: "m/s²", min: 0.5, max: 10, default: 3, live: true, choices: [], help: "It eases the steering to keep the sideways acceleration below this. The floor's friction must be above a tenth of it." },
  { id: 55, name: "a_step_pin", group: "wheels", kind: "choice", unit: "", min: 2, max: 17, default: 9, live: false, choices: [[2, "d2"], [3, "d3"], [4, "d4"], [5, "d5"], [6, "d6"], [7, "d7"], [8, "d8"], [9, "d9"], [10, "d10"], [11, "d11"], [12, "d12"], [14, "a0"], [15, "a1"], [16, "a2"], [17, "a3"]], help: "The pin wired to driver A's STEP." },
  { id: 56, name: "a_dir_pin", group: "wheels", kind: "choice", unit: "", min: 2, max: 17, default: 8, live: false, choices: [[2, "d2"], [3, "d3"], [4, "d4"], [5, "d5"], [6, "d6"], [7, "d7"], [8, "d8"], [9, "d9"], [10, "d10"], [11, "d11"], [12, "d12"], [14, "a0"], [15, "a1"], [16, "a2"], [17, "a3"]], help: "The pin wired to driver A's DIR." },
  { id: 57, name: "b_step_pin", group: "wheels", kind: "choice", unit: "", min: 2, max: 17, default: 7, live: false, choices: [[2, "d2"], [3, "d3"], [4, "d4"], [5, "d5"], [6, "d6"], [7, "d7"], [8, "d8"], [9, "d9"], [10, "d10"], [11, "d11"], [12, "d12"], [14, "a0"], [15, "a1"], [16, "a2"], [17, "a3"]], help: "The pin wired to driver B's STEP." },
  { id: 58, name: "b_dir_pin", group: "wheels", kind: "choice", unit: "", min: 2, max: 17, default: 6, live: false, choices: [[2, "d2"], [3, "d3"], [4, "d4"], [5, "d5"], [6, "d6"], [7, "d7"], [8, "d8"], [9, "d9"], [10, "d10"], [11, "d11"], [12, "d12"], [14, "a0"], [15, "a1"], [16, "a2"], [17, "a3"]], help: "The pin wired to driver B's DIR." },
  { id: 59, name: "b_enable_pin", group: "power", kind: "choice", unit: "", min: 0, max: 17, default: 0, live: false, choices: [[0, "none"], [2, "d2"], [3, "d3"], [4, "d4"], [5, "d5"], [6, "d6"], [7, "d7"], [8, "d8"], [9, "d9"], [10, "d10"], [11, "d11"], [12, "d12"], [14, "a0"], [15, "a1"], [16, "a2"], [17, "a3"]], help: "The pin wired to driver B's ENABLE, if that has a pin of its own." },
  { id: 60, name: "pins_confirmed", group: "wheels", kind: "switch", unit: "", min: 0, max: 1, default: 1, live: false, choices: [[0, "off"], [1, "on"]], help: "While it is off, the robot is held and drives no motor pin. `teeter flash` switches it off on a new board. `teeter doctor`, a preset, a motor's pin setting or `teeter arm` switches it on." },
  { id: 61, name: "baud", group: "link", kind: "choice", unit: "baud", min: 0, max: 1, default: 0, live: true, choices: [[0, "115200"], [1, "9600"]], help: "The serial line's rate from the next reset on, over USB too. 9600 is for a module that cannot be set up. The robot still listens at 115200 first, and stays there if it is greeted." },
  { id: 62, name: "rest_angle_rad", group: "limits", kind: "real", unit: "rad", min: -0.7, max: 0.7, default: 0, live: true, choices: [], help: "The pitch at which it rests on its skid; forward is positive. With 0 it has none, and can neither get up nor park." },
] as const;

export const PRESETS = [
  { name: "paper", help: "The paper's angle gains and the speed gains of its earlier trials, with every addition off.", changes: { angle_kp: 1150, angle_ki: 0.12, angle_kd: 157.5, speed_kp: 0.005, speed_ki: 0.0005, speed_kd: 0, max_accel_rad_s2: 200, max_lean_rad: 0.7, position_kp: 0, balance_learning: 0, gentle_start: 0, stall_slip_rad_s: 0, slip_damping: 0, damper_s: 0, motor_accel_rad_s2: 0, step_dither: 0, wheel_compensation: 0, max_cornering_m_s2: 10, } },
  { name: "yabr", help: "The wiring of YABR (Your Arduino Balancing Robot) and its copies: 1/4 step, the sensor on its edge, and the battery on A0.", changes: { a_step_pin: 2, a_dir_pin: 3, b_step_pin: 4, b_dir_pin: 5, enable_pin: 0, b_enable_pin: 0, battery_pin: 1, battery_divider: 2.73, microsteps: 4, swap_motors: 0, reverse_left: 1, reverse_right: 0, mounting: 18, } },
  { name: "balancingwii", help: "The wiring of BalancingWii: 1/8 step, and the battery on A0.", changes: { a_step_pin: 5, a_dir_pin: 7, b_step_pin: 6, b_dir_pin: 8, enable_pin: 4, b_enable_pin: 0, battery_pin: 1, battery_divider: 2.545, microsteps: 8, swap_motors: 1, } },
  { name: "cnc-shield", help: "The wiring of a CNC shield V3, with the drivers in X and Y.", changes: { a_step_pin: 2, a_dir_pin: 5, b_step_pin: 3, b_dir_pin: 6, enable_pin: 8, b_enable_pin: 0, } },
] as const;
