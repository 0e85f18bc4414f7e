//! What a builder can be asked to do.

/// Something to do with one's hands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    PropUpright,
    TipForward,
    /// With the wheels free to spin, and the motors' power on.
    RaiseWheels,
    /// Note where the wheels stand: they are about to turn.
    WatchWheels,
    /// The drivers are about to be on for some seconds.
    WatchMeter,
    TurnRound,
    Balance,
    PropLeaning,
    Rock,
    MotorPowerOff,
    UnplugModule,
    PlugModule,
    PowerCycle,
    StandUp,
}

impl Task {
    pub const ALL: [Self; 14] = [
        Self::PropUpright,
        Self::TipForward,
        Self::RaiseWheels,
        Self::WatchWheels,
        Self::WatchMeter,
        Self::TurnRound,
        Self::Balance,
        Self::PropLeaning,
        Self::Rock,
        Self::MotorPowerOff,
        Self::UnplugModule,
        Self::PlugModule,
        Self::PowerCycle,
        Self::StandUp,
    ];
    /// The tasks that may harm or mislead if they are assumed, and so must be confirmed.
    pub const CONFIRMED: [Self; 2] = [Self::TipForward, Self::RaiseWheels];

    /// What comes before flashing.
    pub const BEFORE_FLASHING: [Self; 2] = [Self::MotorPowerOff, Self::UnplugModule];
    /// What is left to do after calibrating.
    pub const BEFORE_DRIVING: [Self; 3] = [Self::PlugModule, Self::PowerCycle, Self::StandUp];

    /// Its name in a report, and in `--answer`.
    pub fn key(self) -> &'static str {
        match self {
            Self::PropUpright => "upright",
            Self::TipForward => "tip",
            Self::RaiseWheels => "wheels_free",
            Self::WatchWheels => "watch",
            Self::WatchMeter => "meter",
            Self::TurnRound => "turn",
            Self::Balance => "balance",
            Self::PropLeaning => "leaning",
            Self::Rock => "rock",
            Self::MotorPowerOff => "motor_power_off",
            Self::UnplugModule => "unplug_module",
            Self::PlugModule => "plug_module",
            Self::PowerCycle => "power_cycle",
            Self::StandUp => "stand_up",
        }
    }

    /// The request, in words.
    pub fn text(self) -> &'static str {
        match self {
            Self::PropUpright => {
                "Stand the robot on its wheels, prop it with its frame upright, and let it rest."
            }
            Self::TipForward => {
                "Now tip it forward, about halfway to the floor, and hold it there. The side that \
                 you tip it to becomes its front."
            }
            Self::RaiseWheels => {
                "Rest it upright on a box, with both wheels free to spin. Put a piece of tape on \
                 each tyre as a mark, and switch the battery on."
            }
            Self::WatchWheels => "Note where the marks are, and keep clear of the wheels.",
            Self::WatchMeter => {
                "If you have a meter, hold it across VMOT and GND at a driver. The drivers will be on for 5 s."
            }
            Self::TurnRound => {
                "Now keep it upright on its wheels, and turn it once round on the spot, in about ten seconds."
            }
            Self::Balance => {
                "Lean it to where it would fall neither way, and steady it there with a fingertip."
            }
            Self::PropLeaning => "Prop the robot so that it leans by about 30°, and let it rest.",
            Self::Rock => "Rock it to and fro, and watch the angle: forward is positive.",
            Self::MotorPowerOff => "Switch the motors' power off.",
            Self::UnplugModule => "Unplug the Bluetooth module from D0 and D1.",
            Self::PlugModule => "Plug the Bluetooth module into D0 and D1, if you have one.",
            Self::PowerCycle => "Lay it down, unplug USB, switch it off and on, and wait 30 s.",
            Self::StandUp => {
                "Hold it upright and still on a mat until its wheels quiver, then let go."
            }
        }
    }

    /// Whether the sensor must see it happen, so that nobody need say when it is done.
    pub fn is_watched(self) -> bool {
        matches!(self, Self::TipForward | Self::TurnRound | Self::Rock)
    }
}
