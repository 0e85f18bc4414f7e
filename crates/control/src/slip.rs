//! Sees a stall without encoders: the steps speed up, and the accelerometer says that the robot
//! does not.

use protocol::settings::{Setting, Settings};

use crate::math::exceeds;
use crate::{ACCEL_G, G_M_S2, Sensed, TICK_S};

/// The share of the slip that is kept each tick. Forgetting in 40 ms keeps a wheel size that is
/// 20% wrong from adding up to a stall.
const KEEP: f32 = 0.95;

#[derive(Clone, Debug, Default)]
pub struct Slip {
    /// Wheel speed gained in a tick, for each count of forward acceleration.
    per_count_rad_s: f32,
    /// 1 + sensor height / wheel radius.
    lever: f32,
    /// The sensor's speed by the steps, in wheel rad/s.
    stepped_rad_s: f32,
    slip_rad_s: f32,
}

impl Slip {
    pub fn start(&mut self, settings: &Settings) {
        let per_radius = 1.0 / settings[Setting::WheelRadius];
        self.per_count_rad_s = ACCEL_G * G_M_S2 * TICK_S * per_radius;
        self.lever = 1.0 + settings[Setting::SensorHeight] * per_radius;
    }

    /// Returns how far the steps have run ahead of the wheels, if that is a stall.
    #[inline(always)]
    pub fn watch(&mut self, settings: &Settings, sensed: &Sensed, speed_rad_s: f32) -> Option<f32> {
        let stepped = speed_rad_s + self.lever * sensed.rate_rad_s;
        let gained = stepped - core::mem::replace(&mut self.stepped_rad_s, stepped);
        let forward = sensed.forward_counts?;
        self.slip_rad_s =
            self.slip_rad_s * KEEP + gained - f32::from(forward) * self.per_count_rad_s;
        if !settings.is_on(Setting::StallSlip)
            || !exceeds(self.slip_rad_s, settings[Setting::StallSlip])
        {
            return None;
        }
        let slip = core::mem::take(&mut self.slip_rad_s);
        self.stepped_rad_s -= slip;
        Some(slip)
    }
}
