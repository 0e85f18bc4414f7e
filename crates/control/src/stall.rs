//! The stall monitor: sees the wheels fall behind their steps, without encoders.
//!
//! The accelerometer gives the wheels' true acceleration, and a leaky integrator sums what the steps
//! gain on that:
//!
//! ```text
//! slip = stepped accel − (forward accel − (radius + sensor height)·pitch″) / radius
//! lag′ = slip − LEAK·lag
//! sure = lag − UNCERTAINTY·(what the body has been righted since the lag began)
//! ```
//!
//! A sure lag beyond `stall_slip_rad_s`, in the direction of the torque, is a stall if the motors are
//! loaded. Shaking and a drifting estimate come with no load. A wrong wheel size, or a high sensor,
//! makes a lag only as the wheels right the body, which stalled wheels cannot do.

use protocol::G_M_S2;
use protocol::float::{Operand, load};
use protocol::settings::{Setting, Settings};

use crate::envelope::Envelope;
use crate::math::{exceeds, is_zero, positive, take};
use crate::torque::TorqueLimit;
use crate::{ACCEL_G, ROUND_S, TICK_S};

/// A steady error of 0.05 g, which is 3° of tilt, leaves a lag of 1.2 rad/s on the reference wheel.
const LEAK_PER_S: f32 = 10.0;
/// How much higher than its setting the sensor may be, in wheel radii: 0.2 m on the reference wheel.
/// A setting that is more than 0.08 m too high makes a hard push pass for a stall.
const UNCERTAINTY: f32 = 5.0;
/// A catch takes the steps this far past the lag, which has leaked, and has grown since its samples.
const CATCH: f32 = 1.25;
/// Counts are summed in eighths, so that a round of them fits.
const SHIFT: u8 = 3;

#[derive(Clone, Debug, Default)]
pub struct StallMonitor {
    /// This round's forward acceleration, and whether it counts: it has had every sample, and no
    /// catch has upset it.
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
        let before_rad_s = load(&self.rate_rad_s);
        let tipped_rad_s = load(rate_rad_s).gain_on(&mut self.rate_rad_s);
        let counts = core::mem::take(&mut self.forward);
        let mut lag_rad_s = load(&self.lag_rad_s);
        if core::mem::replace(&mut self.whole, true) {
            let axle_m_s = f32::from(counts) * M_S_PER_COUNT
                - settings.times(tipped_rad_s, Setting::SensorHeight);
            let rolled_rad_s = axle_m_s.times(&envelope.rad_per_m) - tipped_rad_s;
            lag_rad_s += load(speed_rad_s).minus(&self.speed_rad_s) - rolled_rad_s;
        }
        if is_zero(self.lag_rad_s)
            || lag_rad_s.is_sign_negative() != self.lag_rad_s.is_sign_negative()
        {
            before_rad_s.store(&mut self.onset_rad_s);
        }
        let lag_rad_s = (lag_rad_s * (1.0 - LEAK_PER_S * ROUND_S)).store(&mut self.lag_rad_s);
        let righted_rad_s = positive(torque.onward(load(&self.onset_rad_s).minus(rate_rad_s)));
        let sure_rad_s = positive(torque.onward(lag_rad_s) - UNCERTAINTY * righted_rad_s);
        let stalled = settings.is_on(Setting::StallSlip)
            && exceeds(sure_rad_s, settings[Setting::StallSlip])
            && torque.is_loaded();
        if stalled {
            (take(&mut self.lag_rad_s) * -CATCH).add_to(speed_rad_s);
            self.whole = false;
        }
        load(speed_rad_s).store(&mut self.speed_rad_s);
        stalled
    }
}
