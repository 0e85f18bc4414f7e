//! Sees the wheels fall behind their steps, without encoders: the steps speed up, and the
//! accelerometer says that the robot does not.
//!
//! A stepper is a spring, so a little of that is ringing, and is damped. A lot is a stall.

use protocol::settings::{Setting, Settings};

use crate::math::{exceeds, limit};
use crate::{ACCEL_G, G_M_S2, TICK_S};

/// The share of the ringing that is kept each tick. Forgetting in 35 ms keeps a wheel size that is
/// 30% wrong from passing for it.
const RINGING_KEPT: f32 = 0.9435;
/// Ringing below this is the accelerometer's noise, which must not reach the wheels.
const QUIET_RAD_S: f32 = 0.3;
/// The share of the lag that is kept each round.
const LAG_KEPT: f32 = 0.93;
/// The same while the wheels seem to be ahead of their steps, which only a wrong size explains.
const LEAD_KEPT: f32 = 0.65;
/// By the time that a stall shows, this much of it has been forgotten, and is added back.
const CATCH: f32 = 1.33;

/// Speeds here are sums of accelerations over ticks, which saves a multiplication in each.
#[derive(Clone, Debug, Default)]
pub struct Slip {
    /// The acceleration of the steps less that of the wheels, in the last tick.
    pub losing_rad_s2: f32,
    /// Its recent sum.
    pub ringing: f32,
    /// Its longer sum.
    lag: f32,
    /// The wheels' acceleration for each count of the accelerometer.
    per_count_rad_s2: f32,
    /// 1 + sensor height / wheel radius.
    lever: f32,
}

impl Slip {
    #[inline(always)]
    pub fn start(&mut self, settings: &Settings) {
        let per_radius = 1.0 / settings[Setting::WheelRadius];
        self.per_count_rad_s2 = ACCEL_G * G_M_S2 * per_radius;
        self.lever = 1.0 + settings.times(per_radius, Setting::SensorHeight);
    }

    /// Compares the last tick's accelerations: of the steps, of the pitch, and the sensor's.
    #[inline(always)]
    pub fn observe(&mut self, stepped_rad_s2: f32, pitch_rad_s2: f32, forward_counts: Option<i16>) {
        self.losing_rad_s2 = forward_counts.map_or(0.0, |counts| {
            stepped_rad_s2 + self.lever * pitch_rad_s2 - f32::from(counts) * self.per_count_rad_s2
        });
        self.ringing = self.ringing * RINGING_KEPT + self.losing_rad_s2;
        self.lag += self.losing_rad_s2;
    }

    /// `accel_rad_s2`, eased so as to damp the ringing. Wheels that are larger than the setting
    /// says seem to run ahead of their steps, and hurrying those would stall a heavy robot. So an
    /// acceleration is raised only while it is `limited` by the torque.
    #[inline(always)]
    pub fn damp(&self, settings: &Settings, accel_rad_s2: f32, limited: bool) -> f32 {
        const QUIET: f32 = QUIET_RAD_S / TICK_S;
        let hurries = self.ringing.is_sign_negative() != accel_rad_s2.is_sign_negative();
        if !exceeds(self.ringing, QUIET) || (hurries && !limited) {
            return accel_rad_s2;
        }
        let excess_rad_s = (self.ringing - limit(self.ringing, QUIET)) * TICK_S;
        accel_rad_s2 - settings.times(excess_rad_s, Setting::SlipDamping)
    }

    /// Once a round, with the way that the motors are straining: how far the steps have run ahead
    /// of the wheels, if that is a stall.
    #[inline(always)]
    pub fn take_stall(&mut self, settings: &Settings, forward: bool) -> Option<f32> {
        let lag_rad_s = self.lag * TICK_S;
        if settings.is_on(Setting::StallSlip) && exceeds(lag_rad_s, settings[Setting::StallSlip]) {
            (self.lag, self.ringing) = (0.0, 0.0);
            return Some(lag_rad_s * CATCH);
        }
        self.lag *= if self.lag.is_sign_positive() == forward {
            LAG_KEPT
        } else {
            LEAD_KEPT
        };
        None
    }
}
