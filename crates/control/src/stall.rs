//! The stall monitor: sees the wheels fall behind their steps, without encoders.
//!
//! The accelerometer gives the wheels' true acceleration, and a CUSUM test sums what the steps gain
//! on that, in the direction of the torque:
//!
//! ```text
//! slip = stepped accel − (forward accel − (radius + sensor height)·pitch″) / radius
//! lag′ = slip − DRIFT, and never below 0
//! ```
//!
//! A lag beyond `stall_slip_rad_s` is a stall only if the motors are loaded, and the body has gained
//! no righting since the lag began. Shaking and a drifting estimate fail the first test; a wrong
//! wheel size and a wrong sensor height fail the second.

use protocol::settings::{Setting, Settings};

use crate::math::{exceeds, is_zero, positive};
use crate::torque::TorqueLimit;
use crate::{ACCEL_G, G_M_S2, ROUND_S, TICK_S};

/// Slip below this is put down to errors: 0.2 g on the reference wheel.
const DRIFT_RAD_S2: f32 = 50.0;
/// The drift takes a fifth off a stall at full torque, which is added back.
const CATCH: f32 = 1.25;
/// Counts are summed in eighths, so that a round of them fits.
const SHIFT: u8 = 3;

#[derive(Clone, Debug, Default)]
pub struct StallMonitor {
    /// This round's forward acceleration, unless a sample was missing.
    forward: Option<i16>,
    lag_rad_s: f32,
    /// The wheel speed and the pitch rate a round ago.
    speed_rad_s: f32,
    rate_rad_s: f32,
    /// The pitch rate when the lag began.
    onset_rad_s: f32,
}

impl StallMonitor {
    /// In each tick, with the sensor's level acceleration if there is a sample.
    #[inline(always)]
    pub fn observe(&mut self, forward_counts: Option<i16>) {
        self.forward = self
            .forward
            .zip(forward_counts)
            .map(|(sum, counts)| sum.wrapping_add(counts >> SHIFT));
    }

    /// Once a round. At a stall it drops `speed_rad_s` back to the wheels, since a stalled motor
    /// gives no torque until then, and returns true.
    #[inline(always)]
    pub fn catch(
        &mut self,
        settings: &Settings,
        speed_rad_s: &mut f32,
        rate_rad_s: f32,
        torque: &TorqueLimit,
    ) -> bool {
        const M_S_PER_COUNT: f32 = ACCEL_G * G_M_S2 * TICK_S * (1 << SHIFT) as f32;
        let onward = |value: f32| if torque.is_forward() { value } else { -value };
        let tipped_rad_s = rate_rad_s - core::mem::replace(&mut self.rate_rad_s, rate_rad_s);
        if let Some(counts) = self.forward.replace(0) {
            let axle_m_s = f32::from(counts) * M_S_PER_COUNT
                - settings.times(tipped_rad_s, Setting::SensorHeight);
            let rolled_rad_s = axle_m_s / settings[Setting::WheelRadius] - tipped_rad_s;
            let slip_rad_s = onward(*speed_rad_s - self.speed_rad_s - rolled_rad_s);
            self.lag_rad_s = positive(self.lag_rad_s + slip_rad_s - DRIFT_RAD_S2 * ROUND_S);
        }
        let stalled = settings.is_on(Setting::StallSlip)
            && exceeds(self.lag_rad_s, settings[Setting::StallSlip])
            && torque.is_loaded()
            && onward(rate_rad_s - self.onset_rad_s).is_sign_positive();
        if stalled {
            *speed_rad_s -= onward(core::mem::take(&mut self.lag_rad_s) * CATCH);
        }
        if is_zero(self.lag_rad_s) {
            self.onset_rad_s = rate_rad_s;
        }
        self.speed_rad_s = *speed_rad_s;
        stalled
    }
}
