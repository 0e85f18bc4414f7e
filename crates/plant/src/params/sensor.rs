//! The motion sensor: which chip, where it sits, and its errors.

use serde::{Deserialize, Serialize};

use super::{Checked, each_within, require, within};
use crate::maths::{Vector, cross, dot, turned};

/// One of the chip's axes, as printed on its board.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Axis {
    #[serde(rename = "+x", alias = "x", alias = "+X", alias = "X")]
    PlusX,
    #[serde(rename = "-x", alias = "-X")]
    MinusX,
    #[serde(rename = "+y", alias = "y", alias = "+Y", alias = "Y")]
    PlusY,
    #[serde(rename = "-y", alias = "-Y")]
    MinusY,
    #[serde(rename = "+z", alias = "z", alias = "+Z", alias = "Z")]
    PlusZ,
    #[serde(rename = "-z", alias = "-Z")]
    MinusZ,
}

impl Axis {
    pub const ALL: [Self; 6] = [
        Self::PlusX,
        Self::MinusX,
        Self::PlusY,
        Self::MinusY,
        Self::PlusZ,
        Self::MinusZ,
    ];

    /// The unit vector, in the chip's axes.
    pub fn vector(self) -> [f64; 3] {
        let mut vector = [0.0; 3];
        vector[self as usize / 2] = [1.0, -1.0][self as usize % 2];
        vector
    }

    /// The 24 ways to mount the chip, as (forward, up).
    pub fn mountings() -> impl Iterator<Item = (Self, Self)> {
        let pairs = Self::ALL
            .into_iter()
            .flat_map(|forward| Self::ALL.map(|up| (forward, up)));
        pairs.filter(|(forward, up)| dot(forward.vector(), up.vector()) == 0.0)
    }
}

/// One of the six readings, in the chip's axes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Channel {
    AccelX,
    AccelY,
    AccelZ,
    GyroX,
    GyroY,
    GyroZ,
}

/// The chip that is really on the board.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Chip {
    #[default]
    Mpu6050,
    Mpu6500,
    Mpu9250,
    Mpu9255,
    Icm20689,
    Icm20608,
    Icm20602,
}

/// How noisy the chip is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum NoiseProfile {
    /// For checks of the model only.
    None,
    #[default]
    Datasheet,
    /// As a real MPU-6050 was recorded: its gyro is three times as noisy, and its bias wanders.
    Measured,
}

/// Lists of three are X, Y and Z of the chip, unless they say otherwise.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Sensor {
    /// Above the axle.
    pub height_m: f64,
    /// Ahead of the axle.
    pub ahead_m: f64,
    /// Left of the middle.
    pub left_m: f64,
    /// The axis that points forward.
    pub forward: Axis,
    /// The axis that points up.
    pub up: Axis,
    /// How crookedly it is fixed: the body's roll, pitch and yaw.
    pub tilt_deg: [f64; 3],
    pub plugged_in: bool,
    pub chip: Chip,
    /// What register 0x75 reads, if not the chip's usual value.
    pub who_am_i: Option<u8>,
    pub address: u8,
    pub noise: NoiseProfile,
    pub gyro_bias_deg_s: [f64; 3],
    pub accel_bias_g: [f64; 3],
    /// What the bias gains as the chip warms up.
    pub gyro_drift_deg_s: [f64; 3],
    pub accel_drift_g: [f64; 3],
    /// The time constant of warming up.
    pub warm_up_s: f64,
    /// 0.03 reads 3% high.
    pub gyro_scale_error: [f64; 3],
    pub accel_scale_error: [f64; 3],
    /// The share of the next axis that each axis reads.
    pub cross_axis: f64,
    /// Of the clock that the gyro gives; 0.01 is 1% fast. The RC clock has five times this.
    pub clock_error: f64,
    /// A pure delay added to the readings, for measuring a controller's delay margin.
    pub extra_delay_s: f64,
    /// What slow edges and clock stretching add to a read of 14 bytes. Only the image tier feels it.
    pub slow_read_s: f64,
    /// What the accelerometer's offset registers hold after a reset.
    pub accel_trim: [i16; 3],
    /// It ignores writes for this long after power-up.
    pub deaf_s: f64,
    /// A reading that never changes.
    pub dead_axis: Option<Channel>,
    /// What that reading is.
    pub dead_counts: i16,
    /// It hangs by its header pins, and rocks when the motors run.
    pub loose: bool,
    /// Shaking at each motor's step rate: the peak with both running.
    pub vibration_g: f64,
    /// Shaking at each motor's full-step rate: the peak with both running, forward and upright alike.
    pub full_step_vibration_g: f64,
    /// The frame's ringing: its peak when the motors run.
    pub resonance_g: f64,
    pub resonance_hz: f64,
}

impl Default for Sensor {
    fn default() -> Self {
        Self {
            height_m: 0.03,
            ahead_m: 0.0,
            left_m: 0.0,
            forward: Axis::PlusX,
            up: Axis::PlusZ,
            tilt_deg: [0.0; 3],
            plugged_in: true,
            chip: Chip::Mpu6050,
            who_am_i: None,
            address: 0x68,
            noise: NoiseProfile::Datasheet,
            gyro_bias_deg_s: [0.0; 3],
            accel_bias_g: [0.0; 3],
            gyro_drift_deg_s: [0.0; 3],
            accel_drift_g: [0.0; 3],
            warm_up_s: 120.0,
            gyro_scale_error: [0.0; 3],
            accel_scale_error: [0.0; 3],
            cross_axis: 0.0,
            // Never zero on a real chip, so its samples slide past the firmware's ticks.
            clock_error: 0.003,
            extra_delay_s: 0.0,
            slow_read_s: 0.0,
            accel_trim: [-1862, 745, 1318],
            deaf_s: 0.025,
            dead_axis: None,
            dead_counts: i16::MAX,
            loose: false,
            vibration_g: 0.0,
            full_step_vibration_g: 0.0,
            resonance_g: 0.0,
            resonance_hz: 50.0,
        }
    }
}

impl Sensor {
    /// The chip's X, Y and Z axes, each in the body's axes.
    pub fn axes(&self) -> [Vector; 3] {
        let (forward, up) = (self.forward.vector(), self.up.vector());
        let left = cross(up, forward);
        [0, 1, 2].map(|axis| {
            let square = [forward[axis], left[axis], up[axis]];
            (0..3).fold(square, |vector, about| {
                turned(vector, about, self.tilt_deg[about].to_radians())
            })
        })
    }

    pub(super) fn validate(&self) -> Checked {
        const METRES: &str = "Give it in metres: 30 mm is 0.03.";
        const SHARE: &str = "Give it as a share: 1% is 0.01.";
        const GYRO: &str = "Give it in °/s; the datasheet allows 20.";
        const ACCEL: &str = "Give it in g: 50 mg is 0.05.";
        within("sensor.height_m", self.height_m, -0.2..=2.0, METRES)?;
        within("sensor.ahead_m", self.ahead_m, -0.5..=0.5, METRES)?;
        within("sensor.left_m", self.left_m, -0.5..=0.5, METRES)?;
        require(
            "sensor.up",
            dot(self.forward.vector(), self.up.vector()) == 0.0,
            "lies along sensor.forward. Name two different axes, from the arrows on the sensor's board.",
        )?;
        each_within(
            "sensor.tilt_deg",
            self.tilt_deg,
            -45.0..=45.0,
            "For more, change sensor.forward and sensor.up.",
        )?;
        require(
            "sensor.address",
            matches!(self.address, 0x68 | 0x69),
            "must be 0x68, or 0x69 with AD0 high.",
        )?;
        each_within(
            "sensor.gyro_bias_deg_s",
            self.gyro_bias_deg_s,
            -100.0..=100.0,
            GYRO,
        )?;
        each_within(
            "sensor.gyro_drift_deg_s",
            self.gyro_drift_deg_s,
            -100.0..=100.0,
            GYRO,
        )?;
        each_within("sensor.accel_bias_g", self.accel_bias_g, -2.0..=2.0, ACCEL)?;
        each_within(
            "sensor.accel_drift_g",
            self.accel_drift_g,
            -2.0..=2.0,
            ACCEL,
        )?;
        within(
            "sensor.warm_up_s",
            self.warm_up_s,
            1.0..=3600.0,
            "A chip takes about 120 seconds.",
        )?;
        each_within(
            "sensor.gyro_scale_error",
            self.gyro_scale_error,
            -0.5..=0.5,
            SHARE,
        )?;
        each_within(
            "sensor.accel_scale_error",
            self.accel_scale_error,
            -0.5..=0.5,
            SHARE,
        )?;
        within("sensor.cross_axis", self.cross_axis, -0.2..=0.2, SHARE)?;
        within("sensor.clock_error", self.clock_error, -0.05..=0.05, SHARE)?;
        within(
            "sensor.extra_delay_s",
            self.extra_delay_s,
            0.0..=0.05,
            "Give it in seconds: 4 ms is 0.004.",
        )?;
        within(
            "sensor.slow_read_s",
            self.slow_read_s,
            0.0..=0.001,
            "Give it in seconds: a real bus adds 0.00004 to 0.00009.",
        )?;
        within(
            "sensor.deaf_s",
            self.deaf_s,
            0.0..=10.0,
            "Give it in seconds; the datasheet allows 0.1.",
        )?;
        within("sensor.vibration_g", self.vibration_g, 0.0..=20.0, ACCEL)?;
        within(
            "sensor.full_step_vibration_g",
            self.full_step_vibration_g,
            0.0..=20.0,
            ACCEL,
        )?;
        within("sensor.resonance_g", self.resonance_g, 0.0..=20.0, ACCEL)?;
        within(
            "sensor.resonance_hz",
            self.resonance_hz,
            5.0..=400.0,
            "Frames ring at 30 to 80 Hz.",
        )
    }
}
