//! One-byte codes, and what each means to a person. The chip sends only the number.

use crate::wire::Field;

/// Describes one value of a code.
#[derive(Clone, Copy, Debug)]
pub struct Meaning {
    pub code: u8,
    /// Its name in JSON and in files.
    pub name: &'static str,
    /// What happened.
    pub text: &'static str,
    /// What to do about it; may be empty.
    pub remedy: &'static str,
}

/// Declares codes. Each also gets `Unknown`, for a value from a later firmware.
macro_rules! codes {
    ($(
        #[doc = $doc:literal]
        $ty:ident { $($code:literal $variant:ident $name:literal, $text:literal, $remedy:literal;)* }
    )*) => {
        $(
            #[doc = $doc]
            #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
            #[repr(u8)]
            pub enum $ty {
                #[default]
                $(#[doc = $text] $variant = $code,)*
                /// A value that this version does not know.
                Unknown = 255,
            }

            impl $ty {
                /// Every known value.
                pub const MEANINGS: &[Meaning] =
                    &[$(Meaning { code: $code, name: $name, text: $text, remedy: $remedy }),*];

                pub fn from_code(code: u8) -> Self {
                    match code {
                        $($code => Self::$variant,)*
                        _ => Self::Unknown,
                    }
                }

                pub fn meaning(self) -> &'static Meaning {
                    Self::MEANINGS.iter().find(|known| known.code == self as u8).unwrap_or(&UNKNOWN)
                }
            }

            impl Field for $ty {
                const LEN: usize = 1;
                const TYPE: &'static str = stringify!($ty);
                #[inline(always)]
                fn write(&self, bytes: &mut [u8]) {
                    (*self as u8).write(bytes);
                }
                fn read(bytes: &[u8]) -> Self {
                    Self::from_code(Field::read(bytes))
                }
            }
        )*

        /// Every code, by the name of its type.
        pub const ALL: &[(&str, &[Meaning])] = &[$((stringify!($ty), $ty::MEANINGS)),*];
    };
}

/// The meaning of a value that this version does not know.
pub const UNKNOWN: Meaning = Meaning {
    code: 255,
    name: "unknown",
    text: "The firmware is newer than this program.",
    remedy: "Update teeter, or run `teeter flash`.",
};

codes! {
    /// What the robot is doing.
    Mode {
        0 Calibrating "calibrating", "Measuring the gyro's bias.", "Keep the robot still for two seconds.";
        1 Held "held", "Held: it will not balance.", "Run `teeter arm`, or press Arm in the app.";
        2 Ready "ready", "Waiting to be stood up.", "Hold it upright and still until the wheels quiver, then let go.";
        3 Balancing "balancing", "Balancing.", "";
        4 Fallen "fallen", "The wheels have stopped after a fall.", "Stand it up, and hold it still until the wheels quiver. If they do not, lay it on its back, and stand it up again.";
        5 Halted "halted", "Stopped by a fault that is still there.", "Fix the fault; the robot then carries on by itself.";
    }

    /// Why the robot stopped balancing. The LED blinks the number.
    Fault {
        0 None "none", "Nothing has gone wrong.", "";
        1 Fell "fell", "It leaned past the fall angle.", "If nothing pushed it, run `teeter doctor` before you change any gain.";
        2 SensorSilent "sensor_silent", "The sensor does not answer.", "Check SDA on A4, SCL on A5, and the sensor's 5 V and ground. Solder its header.";
        3 SensorFrozen "sensor_frozen", "The sensor's readings have stopped changing, or make no sense.", "Run `teeter test imu`. If an axis is dead, replace the sensor.";
        4 Runaway "runaway", "The wheels sped up and the body did not respond: it was picked up, or the motors are not driving it.", "Set it down and hold it still. If it was on the floor, run `teeter doctor`.";
        5 Stalled "stalled", "The motors kept stalling, or one wheel would not turn.", "Check that both wheels are free, and the battery and the drivers' current, then run `teeter test motors`.";
        6 BatteryEmpty "battery_empty", "The battery is empty, or switched off.", "Charge it or switch it on. If it is full, check the settings `battery_cells` and `battery_divider`.";
        7 Unstable "unstable", "It rocked from one limit of lean to the other, again and again.", "Lower `speed_kp` and `speed_kd`, or run `teeter tune`.";
        8 Restarted "restarted", "The firmware restarted while it was balancing, or after it hung or panicked.", "Run `teeter diagnose`, which says why it restarted.";
        9 PinClash "pin_clash", "Two settings name the same pin, so it drives no motor pin.", "Run `teeter doctor`, or give each its own pin with `teeter settings set`.";
        10 NotUp "not_up", "It could not get up from its skid.", "Check the battery, the tyres' grip and `rest_angle_rad`, or fit a skid that lets it lean less.";
    }

    /// Why a request was not carried out.
    Refusal {
        0 Unsupported "unsupported", "The firmware does not know this request.", "Run `teeter flash` to update it.";
        1 OutOfRange "out_of_range", "A value is out of range.", "`teeter settings list` shows the ranges.";
        2 NotHeld "not_held", "That needs the robot to be held.", "Switch the motors off first.";
        3 NotBalancing "not_balancing", "That needs the robot to be balancing.", "Arm it, and stand it up.";
        4 Busy "busy", "The robot is writing to its EEPROM, still turning its wheels, or still listening for an echo.", "Try again in a moment.";
        5 NoSensor "no_sensor", "The sensor did not answer.", "Check SDA on A4, SCL on A5, and the sensor's 5 V and ground.";
        6 NoPins "no_pins", "The motors' pins are not confirmed yet, or two of them clash.", "Run `teeter doctor`, or choose the board's preset.";
        7 NotSpare "not_spare", "That pin has a job.", "Use one of D3 to D12 or A0 to A3 that no motor's or battery's setting names.";
        8 NoSkid "no_skid", "The robot has no skid: `rest_angle_rad` is 0.", "Rest it on its skid, and set `rest_angle_rad` to its pitch there.";
        9 NotResting "not_resting", "The robot is not lying still on its skid, or has a fault.", "Rest it there for two seconds, and check that its pitch is then `rest_angle_rad`.";
        10 NoServo "no_servo", "Two servos are held already.", "Release one first.";
    }

    /// What a spare pin does.
    PinMode {
        0 Input "input", "An input that floats.", "";
        1 PullUp "pull_up", "An input that is pulled up, for a switch to ground.", "";
        2 Low "low", "An output at 0 V.", "";
        3 High "high", "An output at 5 V.", "";
    }

    /// Why the firmware last started.
    Restart {
        0 PowerOn "power_on", "The power came on.", "";
        1 Reset "reset", "The reset button, the USB port being opened, or a dip in the supply.", "If it was neither of the first two, check the battery and the 5 V supply.";
        2 Hang "hang", "The firmware hung, and the watchdog restarted it.", "Check the 5 V supply for noise. If it happens again, report it as a bug.";
        3 Panic "panic", "The firmware met an internal error and restarted.", "Report it as a bug.";
    }

    /// How far the Bluetooth module's set-up has come.
    Radio {
        0 NotFound "not_found", "No module has answered yet.", "Cross TX and RX, disconnect the phone from the module, and switch the robot off and on.";
        1 Requested "requested", "A set-up is waiting for the next power-up.", "Plug the module in, and switch the robot off and on.";
        2 Hc06 "hc06", "An older HC-06 is set up.", "";
        3 Hc06V3 "hc06_v3", "A version 3 HC-06 or an HC-05 is set up.", "";
        4 Hm10 "hm10", "An HM-10 (Bluetooth Low Energy) is set up.", "";
        5 Unidentified "unidentified", "A module answered, but in no known dialect, so it was left alone.", "Leave it at 9600 baud and run `teeter settings set baud=9600`, or set it to 115200 as its own manual says.";
        6 Jdy31 "jdy31", "A JDY-31 is set up.", "";
        7 Bt05 "bt05", "An MLT-BT05 or a CC41-A (Bluetooth Low Energy) is set up.", "";
    }
}

impl Radio {
    /// Whether a module was found, and runs at our baud rate.
    #[inline(always)]
    pub fn is_set_up(self) -> bool {
        matches!(
            self,
            Self::Hc06 | Self::Hc06V3 | Self::Hm10 | Self::Jdy31 | Self::Bt05
        )
    }
}
