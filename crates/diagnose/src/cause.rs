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
    /// This and the next two restart the firmware, which then knows the cause for itself.
    Hang,
    Panic,
    Reset,
}

impl Cause {
    /// The causes that must be worked out from how the robot moved.
    pub const PHYSICAL: [Self; 9] = [
        Self::Push,
        Self::Stall,
        Self::WrongSign,
        Self::GainsTooHigh,
        Self::GainsTooLow,
        Self::BalancePoint,
        Self::Vibration,
        Self::Power,
        Self::Sensor,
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
                "It was pushed, or ran into something, harder than it can catch.",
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
