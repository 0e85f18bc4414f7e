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

/// Every preset.
pub const ALL: &[Preset] = &[PAPER];

/// Letter case does not matter.
pub fn by_name(name: &str) -> Option<&'static Preset> {
    ALL.iter()
        .find(|preset| preset.name.eq_ignore_ascii_case(name))
}
