//! What makes a robot fall, and what to do about it.

/// Why a robot fell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Push,
    Stall,
    WrongSign,
    GainsTooHigh,
    GainsTooLow,
    BalancePoint,
    Vibration,
    Power,
    Sensor,
    LostGrip,
    Microsteps,
    Obstacle,
    /// It is only ever given as possible: settings that do not suit the robot look the same.
    LooseHub,
    /// This and the next two restart the firmware, which then knows the cause for itself.
    Hang,
    Panic,
    Reset,
}

impl Cause {
    /// The causes that must be worked out from how the robot moved.
    pub const PHYSICAL: [Self; 12] = [
        Self::Push,
        Self::Stall,
        Self::WrongSign,
        Self::GainsTooHigh,
        Self::GainsTooLow,
        Self::BalancePoint,
        Self::Vibration,
        Self::Power,
        Self::Sensor,
        Self::LostGrip,
        Self::Microsteps,
        Self::Obstacle,
    ];

    /// Its name in JSON and on the command line.
    pub fn name(self) -> &'static str {
        self.words()[0]
    }

    /// What happened, in a sentence.
    pub fn text(self) -> &'static str {
        self.words()[1]
    }

    /// What to do about it.
    pub fn remedy(self) -> &'static str {
        self.words()[2]
    }

    fn words(self) -> [&'static str; 3] {
        match self {
            Self::Push => [
                "push",
                "It was pushed harder than it can catch.",
                "Nothing is broken. For more in reserve, drive more slowly, and check the \
                 drivers' current and the tyres' grip.",
            ],
            Self::Stall => [
                "stall",
                "The motors stalled: the wheels did not follow their steps.",
                "Free the wheels, check the motors' plugs and the drivers' current, and let hot \
                 drivers cool. Then run `teeter test motors`.",
            ],
            Self::WrongSign => [
                "wrong_sign",
                "A sign is wrong: a motor or the sensor is the other way round.",
                "Run `teeter doctor`, which finds the directions and stores them. Change no gain.",
            ],
            Self::GainsTooHigh => [
                "gains_too_high",
                "The gains are too high: it overcorrects.",
                "Lower the gain that the evidence names, or go back to the defaults and run \
                 `teeter tune`.",
            ],
            Self::GainsTooLow => [
                "gains_too_low",
                "The gains are too low: it corrects too little.",
                "Raise the gain that the evidence names, or go back to the defaults and run \
                 `teeter tune`.",
            ],
            Self::BalancePoint => [
                "balance_point",
                "Its balance point is not where it thinks.",
                "Fix the battery and any load over the axle, then run `teeter calibrate`. Leave \
                 `balance_learning` on.",
            ],
            Self::Vibration => [
                "vibration",
                "Vibration drowned the sensor's readings.",
                "Screw the sensor down near the axle, tighten the frame, and use finer \
                 microsteps. Then run `teeter doctor`.",
            ],
            Self::Power => [
                "power",
                "The motors' power failed.",
                "Charge the battery, and check its switch, plugs and leads. A 9 V block, alkaline \
                 cells or USB cannot drive the motors.",
            ],
            Self::Sensor => [
                "sensor",
                "The sensor failed, or gave false readings.",
                "Solder its header, keep its leads short and away from the motors' leads, then \
                 run `teeter test imu`.",
            ],
            Self::LostGrip => [
                "lost_grip",
                "The tyres lost their grip: the wheels turned, and slid.",
                "Wipe the tyres, and try a mat or a carpet. For a smooth floor, lower \
                 `drive_accel_rad_s2`, or fit softer tyres.",
            ],
            Self::Microsteps => [
                "microsteps",
                "The wheels do not roll as far as it thinks: its microsteps are wrong.",
                "Check the jumpers under the drivers, then run `teeter doctor`, which counts the \
                 steps in a turn and stores them. Change no gain.",
            ],
            Self::Obstacle => [
                "obstacle",
                "It ran into something that stopped its wheels.",
                "Nothing is broken. Clear its path, or take a sill at another speed: too slowly it \
                 cannot climb, and too fast it trips.",
            ],
            Self::LooseHub => [
                "loose_hub",
                "A wheel is loose on its shaft.",
                "Hold each motor's shaft and rock its wheel. Tighten the hub on the shaft's flat.",
            ],
            Self::Hang => [
                "hang",
                "The firmware hung, and the watchdog restarted it.",
                "Check the 5 V supply for noise. If it happens again, report it as a bug.",
            ],
            Self::Panic => [
                "panic",
                "The firmware met an internal error and restarted.",
                "Report it as a bug.",
            ],
            Self::Reset => [
                "reset",
                "The board was reset while it was balancing.",
                "If nobody pressed the button or opened the USB port, the supply dipped: check \
                 the battery, the 5 V supply and the drivers' capacitors.",
            ],
        }
    }
}
