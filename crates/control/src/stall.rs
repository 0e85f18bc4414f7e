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

use protocol::float::{Operand, load};
use protocol::settings::{Setting, Settings};

use crate::envelope::Envelope;
use crate::math::{exceeds, is_zero, positive, take};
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
    /// This round's forward acceleration, and whether it has had every sample.
    forward: i16,
    whole: bool,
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
        match forward_counts {
            Some(counts) => self.forward = self.forward.wrapping_add(counts >> SHIFT),
            None => self.whole = false,
        }
    }

    /// Once a round. At a stall it drops `speed_rad_s` back to the wheels, since a stalled motor
    /// gives no torque until then, and returns true.
    #[inline(always)]
    pub fn catch(
        &mut self,
        settings: &Settings,
        envelope: &Envelope,
        speed_rad_s: &mut f32,
        rate_rad_s: &f32,
        torque: &TorqueLimit,
    ) -> bool {
        const M_S_PER_COUNT: f32 = ACCEL_G * G_M_S2 * TICK_S * (1 << SHIFT) as f32;
        let tipped_rad_s = load(rate_rad_s).gain_on(&mut self.rate_rad_s);
        let counts = core::mem::take(&mut self.forward);
        if core::mem::replace(&mut self.whole, true) {
            let axle_m_s = f32::from(counts) * M_S_PER_COUNT
                - settings.times(tipped_rad_s, Setting::SensorHeight);
            let rolled_rad_s = axle_m_s.times(&envelope.rad_per_m) - tipped_rad_s;
            let slip_rad_s =
                torque.onward(load(speed_rad_s).minus(&self.speed_rad_s) - rolled_rad_s);
            positive(slip_rad_s.plus(&self.lag_rad_s) - DRIFT_RAD_S2 * ROUND_S)
                .store(&mut self.lag_rad_s);
        }
        let stalled = settings.is_on(Setting::StallSlip)
            && exceeds(self.lag_rad_s, settings[Setting::StallSlip])
            && torque.is_loaded()
            && torque
                .onward(load(rate_rad_s).minus(&self.onset_rad_s))
                .is_sign_positive();
        if stalled {
            torque
                .onward(take(&mut self.lag_rad_s) * -CATCH)
                .add_to(speed_rad_s);
        }
        if is_zero(self.lag_rad_s) {
            load(rate_rad_s).store(&mut self.onset_rad_s);
        }
        load(speed_rad_s).store(&mut self.speed_rad_s);
        stalled
    }
}
