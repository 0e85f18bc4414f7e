//! Named changes to the default settings.

use crate::settings::Setting::{self, *};

/// A named list of changes.
#[derive(Clone, Copy, Debug)]
pub struct Preset {
    pub name: &'static str,
    pub help: &'static str,
    pub changes: &'static [(Setting, f32)],
}

/// The paper's controller, with speed gains that can balance.
pub const PAPER: Preset = Preset {
    name: "paper",
    help: "The paper's angle gains and the speed gains of its earlier trials, with every addition off.",
    changes: &[
        (AngleKp, 1150.0),
        (AngleKi, 0.12),
        (AngleKd, 157.5),
        (SpeedKp, 0.005),
        (SpeedKi, 0.0005),
        (SpeedKd, 0.0),
        (MaxAccel, 200.0),
        (MaxLean, 0.7),
        (PositionKp, 0.0),
        (BalanceLearning, 0.0),
        (GentleStart, 0.0),
        (StallSlip, 0.0),
        (SlipDamping, 0.0),
        (Damper, 0.0),
        (MotorAccel, 0.0),
        (StepDither, 0.0),
        (WheelCompensation, 0.0),
        (MaxCornering, 10.0),
    ],
};

/// From the sketch `Balancing_robot.ino`. A0 reads the battery through a diode and 3.3k over 2.2k,
/// which the sketch takes for 0.85 V and a ratio of 2.5. The ratio here is exact at 10.2 V, between
/// the levels at which teeter warns and stops, and reads a full pack 0.2 V high.
pub const YABR: Preset = Preset {
    name: "yabr",
    help: "The wiring of YABR (Your Arduino Balancing Robot) and its copies: 1/4 step, the sensor on its edge, and the battery on A0.",
    changes: &[
        (AStepPin, 2.0),
        (ADirPin, 3.0),
        (BStepPin, 4.0),
        (BDirPin, 5.0),
        (EnablePin, 0.0),
        (BEnablePin, 0.0),
        (BatteryPin, 1.0),
        (BatteryDivider, 2.73),
        (Microsteps, 4.0),
        (SwapMotors, 0.0),
        (ReverseLeft, 1.0),
        (ReverseRight, 0.0),
        // `+z+x`.
        (Mounting, 18.0),
    ],
};

/// From its README and `Output.cpp`. Its first motor is the right one, and its divider is 51k over 33k.
pub const BALANCINGWII: Preset = Preset {
    name: "balancingwii",
    help: "The wiring of BalancingWii: 1/8 step, and the battery on A0.",
    changes: &[
        (AStepPin, 5.0),
        (ADirPin, 7.0),
        (BStepPin, 6.0),
        (BDirPin, 8.0),
        (EnablePin, 4.0),
        (BEnablePin, 0.0),
        (BatteryPin, 1.0),
        (BatteryDivider, 2.545),
        (Microsteps, 8.0),
        (SwapMotors, 1.0),
    ],
};

/// From grbl's `cpu_map.h`, for which the shield is made. It has no divider.
pub const CNC_SHIELD: Preset = Preset {
    name: "cnc-shield",
    help: "The wiring of a CNC shield V3, with the drivers in X and Y.",
    changes: &[
        (AStepPin, 2.0),
        (ADirPin, 5.0),
        (BStepPin, 3.0),
        (BDirPin, 6.0),
        (EnablePin, 8.0),
        (BEnablePin, 0.0),
    ],
};

/// The presets that describe a known board.
pub const BOARDS: &[Preset] = &[YABR, BALANCINGWII, CNC_SHIELD];

/// Every preset.
pub const ALL: &[Preset] = &[PAPER, YABR, BALANCINGWII, CNC_SHIELD];

/// Letter case does not matter.
pub fn by_name(name: &str) -> Option<&'static Preset> {
    ALL.iter()
        .find(|preset| preset.name.eq_ignore_ascii_case(name))
}
