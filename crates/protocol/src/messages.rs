//! Every message. Kinds below 0x80 go to the robot, the rest come from it.
//!
//! The robot answers a request with the request's sequence number. It remembers its last answer:
//! the same frame again is answered again but not carried out again, so a client may repeat a
//! request until it hears the reply. Keep one request outstanding at a time.

use crate::codes::{Fault, Mode, PinMode, Radio, Refusal, Restart};
use crate::wire::{Field, FieldLayout, Half, Layout, Message, Request, Slot, messages};

/// The bits of `flags` in [`Status`] and [`Telemetry`].
pub mod flags {
    macro_rules! flags {
        ($(#[doc = $doc:literal] $name:ident = $bit:literal;)*) => {
            $(#[doc = $doc] pub const $name: u8 = 1 << $bit;)*
            /// Each flag's name, mask and meaning.
            pub const ALL: &[(&str, u8, &str)] = &[$((stringify!($name), $name, $doc.trim_ascii())),*];
        };
    }
    flags! {
        /// The robot has been still for half a second.
        STILL = 0;
        /// A move, a `Spin` or an `Excite` is under way, or it is getting up or parking.
        BUSY = 1;
        /// The EEPROM is being written, or settings are being read back from it.
        STORING = 2;
        /// A `Trial` is running.
        TRIAL = 3;
        /// The battery is below its warning level, and the speed is halved.
        BATTERY_LOW = 4;
        /// The wheels' acceleration is at its limit.
        LIMITED = 5;
        /// Balancing, but the robot has not been let go yet.
        IN_HAND = 6;
        /// The settings in use differ from the saved ones.
        UNSAVED = 7;
    }
}

/// The longest move, in metres and in radians.
pub const MAX_MOVE: f32 = 100.0;
/// The slowest and the fastest.
pub const MOVE_M_S: [f32; 2] = [0.01, 10.0];

/// The kinds that set the wheels turning.
pub const SET_MOVING: [u8; 7] = [
    Drive::KIND,
    Move::KIND,
    MoveAt::KIND,
    Spin::KIND,
    Excite::KIND,
    GetUp::KIND,
    Park::KIND,
];

messages! {
    /// Asks who is there. Send it first: it also clears the memory of the last request.
    0x01 Hello -> Identity {}
    /// Asks for the state and the counters.
    0x02 GetStatus -> Status {}
    /// Chooses what the robot sends unasked, until the next `Stream` or reset. It sends one
    /// message in 10 ms at most, so the two kinds may take turns, and none while the line is full.
    /// At 9600 baud it sends one in 100 ms at most.
    0x03 Stream -> Done {
        /// `Telemetry` every so many 10 ms; 0 for none.
        telemetry_period: u8,
        /// `Sample` every so many 10 ms; 0 for none.
        sample_period: u8,
    }

    /// Drives, like `mov`. It has no reply, and lapses after `silence_timeout_s`. Unless both
    /// numbers are zero it ends a `Move`.
    0x10 Drive {
        /// The wheels' mean speed; forward is positive.
        speed_rad_s: f32,
        /// Added to the right wheel and taken from the left.
        steering_rad_s: f32,
    }
    /// Halts upright, and ends any `Move`, `Spin` or `Excite`.
    0x11 Stop -> Done {}
    /// Holds the robot at once, even if it then falls, and releases its servos. Only `Arm`, `GetUp`
    /// or a power cycle undoes it.
    0x12 MotorsOff -> Done {}
    /// Holds the robot, as `MotorsOff` does, but a reset also undoes it.
    0x13 Hold -> Done {}
    /// Leaves Held: the robot balances once it is upright and still. The setting `start_held`
    /// stays as it is. Until the next reset, the motors' pins count as confirmed.
    0x14 Arm -> Done {}
    /// Travels and turns by given amounts, while balancing. Like `Drive` it lapses in silence, so
    /// keep sending something, such as `GetStatus`, until the flag `BUSY` clears.
    0x15 Move -> Done {
        /// Forward is positive; at most 100 m.
        travel_m: f32,
        /// Left is positive; at most 100 rad.
        turn_rad: f32,
    }
    /// Turns the wheels by an exact number of steps, while held, ramping at both ends. It obeys
    /// the settings for swap and direction, and switches the drivers on while it lasts. It lapses
    /// in silence, as `Move` does.
    0x16 Spin -> Done {
        /// 1 for forward, -1 for back, 0 to stay.
        left: i8,
        /// Likewise.
        right: i8,
        steps: u32,
        /// At most 28000.
        steps_per_s: f32,
        /// The ramp, from 100 to 100000.
        steps_per_s2: f32,
    }
    /// Adds a square wave to the wheels' acceleration, while balancing. It ends early if the
    /// robot leans by 0.15 rad or its wheels reach 15 rad/s, which `Status` counts.
    0x17 Excite -> Done {
        /// At most 100.
        amplitude_rad_s2: f32,
        /// Half of the wave's period, in ticks.
        half_period: u8,
        /// How long it lasts, in ticks.
        duration: u16,
    }
    /// A `Move` at a given speed.
    0x18 MoveAt -> Done {
        /// Forward is positive; at most 100 m.
        travel_m: f32,
        /// Left is positive; at most 100 rad.
        turn_rad: f32,
        /// From 0.01 to 10. It keeps within `max_speed_rad_s`.
        speed_m_s: f32,
    }
    /// Gets up from its skid, even while held. It must have lain still there for a second, or two
    /// after a reset. The flag `BUSY` clears once it is up, or has given up with a fault. A robot
    /// that is up already stays so.
    0x19 GetUp -> Done {}
    /// Comes to a halt, sets itself down on its skid, and is then held as by `MotorsOff`. Only that
    /// or `Hold` ends it sooner. A robot that is not balancing on its own is held at once.
    0x1A Park -> Done {}

    /// Reads a setting.
    0x20 Get -> Value {
        id: u8,
    }
    /// Changes a setting, at once, until the next reset. Those that describe the wiring and the
    /// sensor are refused while the robot balances.
    0x21 Set -> Value {
        id: u8,
        value: f32,
    }
    /// Starts writing the settings to the EEPROM, and confirms a `Trial`. It is complete when the
    /// flag `STORING` clears, within 1.5 s.
    0x22 Save -> Done {}
    /// Starts going back to the saved settings, or to the defaults if none are saved.
    0x23 Revert -> Done {}
    /// Puts the coming changes on trial: the robot reverts by itself when the time is up, or
    /// sooner if it falls, unless `Save` comes first. Another `Trial` sets a new time.
    0x24 Trial -> Done {
        /// 0 ends the trial and keeps the settings in use.
        seconds: u8,
    }

    /// Reads the sensor's registers, while held.
    0x30 SensorRead -> SensorData {
        register: u8,
        /// 1 to 16.
        len: u8,
    }
    /// Writes the sensor's registers, while held. This borrows the sensor: the firmware still
    /// streams its samples, but no longer checks them, uses them or restores its configuration.
    0x31 SensorWrite -> Done {
        register: u8,
        /// 1 to 16.
        len: u8,
        data: [u8; 16],
    }
    /// Gives the sensor back, while held: the firmware resets it, sets it up and calibrates
    /// again. `Arm` does the same to a borrowed sensor.
    0x32 SensorRestart -> Done {}

    /// Stores a request to set up the Bluetooth module at each boot until that succeeds, trying
    /// every baud rate. It is stored when the flag `STORING` clears.
    0x40 SetUpRadio -> Done {
        /// Letters, digits and dashes, padded with zeros.
        name: [u8; 12],
    }

    /// Asks at which rate the robot's serial line runs. Over Bluetooth nothing else tells.
    0x41 GetBaud -> Baud {}
    /// Reads part of the black box's record of the last fall. It is refused as `busy` while the
    /// EEPROM is being written.
    0x50 ReadFall -> FallData {
        /// The first byte wanted, from 0 to 199.
        offset: u8,
    }

    /// Reads a spare pin, whatever it is set to do. Pins have their Arduino numbers: A0 is 14.
    0x60 ReadPin -> PinReading {
        pin: u8,
    }
    /// Sets what a spare pin does, until the next reset.
    0x61 SetPin -> Done {
        pin: u8,
        mode: PinMode,
    }
    /// Holds a servo, by a pulse on a spare pin 50 times a second, until that pin is set to do
    /// something else. Two can be held at once.
    0x62 Servo -> Done {
        pin: u8,
        /// From 500 to 2500.
        pulse_us: u16,
    }
    /// Triggers an HC-SR04, and begins to time its echo. It is refused as `busy` while ECHO is
    /// high, as it is for good with no sonar there. Leave 60 ms between two.
    0x63 Ping -> Done {
        trigger_pin: u8,
        echo_pin: u8,
    }
    /// Asks for the echo of the last `Ping`. It never waits for one.
    0x64 GetEcho -> Echo {}

    /// The request was carried out, or has begun.
    0x80 Done {}
    /// The request was not carried out.
    0x81 Refused {
        reason: Refusal,
    }
    /// Who the robot is.
    0x82 Identity {
        /// The firmware's version.
        major: u8,
        minor: u8,
        patch: u8,
        /// How many settings it has; their ids count from 0.
        settings: u8,
        /// 1 if the EEPROM holds teeter's settings.
        stored: u8,
        /// The sensor's I2C address, or 0 if none has answered.
        sensor_address: u8,
        /// Its WHO_AM_I register.
        sensor_id: u8,
        restart: Restart,
        radio: Radio,
        /// The rate at which the module was found, in hundreds of baud.
        radio_found_at: u16,
        /// Restarts since the power came on, as far as 63.
        restarts: u8,
    }
    /// The state, and what has happened since the reset. Counters stop at their largest value.
    0x83 Status {
        /// Ticks since the reset.
        tick: u32,
        mode: Mode,
        /// The present fault or else the last one; `mode` tells which.
        fault: Fault,
        flags: u8,
        bus_errors: u16,
        /// Times that the sensor lost its configuration.
        sensor_resets: u16,
        /// Samples with an axis at the end of its range.
        clipped: u16,
        /// Stalls that were noticed, caught or not.
        stalls: u16,
        missed_ticks: u16,
        /// Runs of `Excite` that ended early.
        aborted: u16,
        /// 0 without a battery wire.
        battery_v: Half,
        lowest_battery_v: Half,
    }
    /// A setting's present value.
    0x84 Value {
        id: u8,
        value: f32,
    }
    /// The registers that were asked for, then padding.
    0x85 SensorData {
        data: [u8; 16],
    }
    /// Sixteen bytes of the record; any beyond its end mean nothing.
    0x86 FallData {
        data: [u8; 16],
    }

    /// The serial line's present rate.
    0x87 Baud {
        /// 115200 or 9600.
        baud: u32,
    }
    /// What is on a pin.
    0x88 PinReading {
        /// 1 if it is high.
        high: u8,
        /// Its voltage up to 8 ms ago, where 1024 is the supply's 5 V. 0 but on A0 to A3.
        counts: u16,
    }
    /// How long a sonar's ECHO was high.
    0x89 Echo {
        /// In steps of 16 µs; 0 until it has fallen again.
        counts: u16,
    }
    /// What the controller sees and does. Pitch is positive leaning forward.
    0xC0 Telemetry {
        /// Ticks since the reset.
        tick: u32,
        mode: Mode,
        /// As in `Status`.
        fault: Fault,
        flags: u8,
        pitch_rad: Half,
        pitch_rate_rad_s: Half,
        target_pitch_rad: Half,
        /// The wheels' mean speed against the body, as stepped.
        speed_rad_s: Half,
        target_speed_rad_s: Half,
        steering_rad_s: Half,
        /// The wheels' acceleration, after limits.
        accel_rad_s2: Half,
        /// The angle loop's terms, in rad/s².
        angle_p: Half,
        angle_i: Half,
        angle_d: Half,
        /// The speed loop's terms, in rad.
        speed_p: Half,
        speed_i: Half,
        speed_d: Half,
        /// The pitch at which it balances, as learnt.
        balance_point_rad: Half,
        /// 0 without a battery wire.
        battery_v: Half,
        /// Distance rolled since balancing began.
        travel_m: f32,
        /// Angle turned since then; left is positive.
        heading_rad: f32,
    }
    /// The sensor's latest raw sample, in its own axes: 2048 counts a g, 16.4 counts a °/s.
    0xC1 Sample {
        /// Ticks since the reset.
        tick: u32,
        ax: i16,
        ay: i16,
        az: i16,
        temperature: i16,
        gx: i16,
        gy: i16,
        gz: i16,
    }
}
