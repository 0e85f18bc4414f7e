//! What can happen to a robot during a run. What it is born with is in [`Params`](crate::Params).

mod validate;

use serde::{Deserialize, Serialize};

use crate::params::{Channel, Condition, Feed};

/// Which motor, by the driver that it is plugged into.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Which {
    A,
    B,
    #[default]
    Both,
}

impl Which {
    pub(crate) fn drivers(self) -> std::ops::Range<usize> {
        match self {
            Self::A => 0..1,
            Self::B => 1..2,
            Self::Both => 0..2,
        }
    }
}

/// An action or a fault. Where `for_s` may be left out, it then lasts for good.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Event {
    /// A level force for 50 ms, `height_m` up the body from the axle. Positive is forward.
    Push {
        impulse_n_s: f64,
        #[serde(default = "push_height_m")]
        height_m: f64,
    },
    /// A hand takes the body, moves it to a pitch and holds it there. It follows where the wheels
    /// roll, unless it is `firm`.
    Hold {
        #[serde(default)]
        pitch_deg: f64,
        #[serde(default = "movement_s")]
        over_s: f64,
        #[serde(default)]
        tremor_deg: f64,
        #[serde(default)]
        firm: bool,
    },
    /// The hand turns the robot steadily to the left.
    Turn {
        rate_deg_s: f64,
    },
    /// The hand lifts the robot, so that its wheels spin free.
    Lift {
        #[serde(default = "lift_height_m")]
        height_m: f64,
        #[serde(default = "movement_s")]
        over_s: f64,
    },
    /// The hand lowers the robot to the floor in half a second, and keeps hold of it.
    SetDown,
    /// Fingers hold the top where it is, after setting the robot down if it is lifted. They are a
    /// spring, and never quite still.
    Fingers,
    /// The hand lets go, after setting the robot down if it is lifted.
    LetGo,
    /// The floor tilts. Positive is uphill along the first heading.
    Slope {
        angle_deg: f64,
    },
    /// The tyres' coefficient of friction changes.
    Floor {
        friction: f64,
    },
    /// A door sill with square corners lies across the path, `ahead_m` clear of the wheels.
    /// Negative is behind them. It takes the place of any other.
    Sill {
        height_m: f64,
        #[serde(default = "sill_ahead_m")]
        ahead_m: f64,
        #[serde(default = "sill_width_m")]
        width_m: f64,
    },

    /// A motor or its leads fail, or are fixed.
    Motor {
        #[serde(default)]
        motor: Which,
        condition: Condition,
    },
    /// A motor's plug is turned round.
    Reverse {
        #[serde(default)]
        motor: Which,
    },
    /// The driver's current becomes this share of what the robot file gives.
    Torque {
        #[serde(default)]
        motor: Which,
        share: f64,
    },
    /// Something jams a wheel against the body.
    Stall {
        #[serde(default)]
        motor: Which,
        for_s: Option<f64>,
    },
    /// A driver turns its outputs off, as when it overheats.
    DriverOff {
        #[serde(default)]
        motor: Which,
        for_s: Option<f64>,
    },

    /// The battery's voltage with no load moves to this value.
    Battery {
        voltage_v: f64,
        #[serde(default)]
        over_s: f64,
    },
    BatteryResistance {
        resistance_ohm: f64,
    },
    /// The drivers' feed changes: `usb` switches the battery off.
    Power {
        feed: Feed,
    },

    /// The sensor holds SDA low until SCL has pulsed nine times.
    BusStuck,
    /// SDA is low whatever the board does.
    BusShorted {
        for_s: Option<f64>,
    },
    /// The sensor acknowledges nothing.
    SensorSilent {
        for_s: Option<f64>,
    },
    /// The sensor's readings stop changing.
    SensorFrozen {
        for_s: Option<f64>,
    },
    /// The next read of the sensor's data gives random bytes.
    CorruptSample,
    /// The sensor loses power for a moment: it is asleep, with its default ranges and offsets.
    SensorReset,
    /// The sensor acknowledges writes, and ignores them.
    SensorDeaf {
        for_s: Option<f64>,
    },
    /// One reading sticks at a value.
    DeadAxis {
        axis: Channel,
        #[serde(default = "full_scale")]
        counts: i16,
    },
    /// The faults of the bus and of the sensor's chip end.
    SensorMended,
    /// The gyro's bias jumps to these values.
    GyroBias {
        deg_s: [f64; 3],
    },
    /// The accelerometer's bias jumps to these values.
    AccelBias {
        g: [f64; 3],
    },
    /// The sensor comes loose.
    SensorLoose,
    /// Shaking at the step rate, with this peak.
    Vibration {
        g: f64,
    },
    /// The frame rings while the motors run.
    Resonance {
        g: f64,
        frequency_hz: f64,
    },

    /// Something puts a voltage on a pin, by its Arduino number, from now on.
    Input {
        pin: u8,
        voltage_v: f64,
    },

    /// The radio loses power for a moment, and with it the link. It keeps its settings.
    RadioReset,
    /// The module is plugged into D0 and D1, or unplugged.
    RadioPlugged(bool),
    /// A phone connects, or the link is cut.
    RadioConnected(bool),
    /// The link holds back its bytes, then delivers them in a burst.
    RadioStall {
        for_s: f64,
    },
    /// The link loses this share of its bytes.
    RadioLoss {
        share: f64,
    },
}

/// Where a push lands unless it says otherwise.
const fn push_height_m() -> f64 {
    0.17
}

const fn movement_s() -> f64 {
    1.0
}

const fn lift_height_m() -> f64 {
    0.15
}

const fn sill_ahead_m() -> f64 {
    0.1
}

const fn sill_width_m() -> f64 {
    0.06
}

const fn full_scale() -> i16 {
    i16::MAX
}

impl Event {
    /// The standard push.
    pub const fn push(impulse_n_s: f64) -> Self {
        Self::Push {
            impulse_n_s,
            height_m: push_height_m(),
        }
    }

    /// A steady hand moves the body to a pitch, in one second.
    pub const fn hold(pitch_deg: f64) -> Self {
        Self::Hold {
            pitch_deg,
            over_s: movement_s(),
            tremor_deg: 0.0,
            firm: false,
        }
    }

    /// A door sill of the usual width, just ahead.
    pub const fn sill(height_m: f64) -> Self {
        Self::Sill {
            height_m,
            ahead_m: sill_ahead_m(),
            width_m: sill_width_m(),
        }
    }

    /// The hand lifts the robot clear of the floor, in one second.
    pub const fn lift() -> Self {
        Self::Lift {
            height_m: lift_height_m(),
            over_s: movement_s(),
        }
    }
}
