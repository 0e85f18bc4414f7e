//! A disturbance observer: the pendulum's equation, and the residual that it leaves.
//!
//! ```text
//! pitch″ = toppling·(pitch − balance point) − righting·accel + residual
//! balance point′ = −balance_learning · (lowpass(residual) / toppling + FRICTION·sign(speed))
//! ```
//!
//! A large, brief residual is a push. A small, lasting one is a wrong balance point, or rolling
//! resistance. Learning that would cancel the very friction that brings the robot to rest, and it
//! would hunt. So while it is to stand still, the last term puts some of the friction back.

use protocol::float::{Operand, is_beyond, load};
use protocol::settings::{Setting, Settings};

use crate::math::{follow, limit, take};
use crate::{ROUND_HZ, ROUND_S, ROUND_TICKS, TICK_S};

/// The low-pass filter's time constant: well beyond a period of the ringing.
pub const SMOOTHING_S: f32 = 0.07;
/// How much smaller than its setting `righting` may be. If the setting is too high for the robot,
/// learning adds to the speed loop's gain and can set it oscillating; too low is harmless. So this
/// share is left out, but not of a change of speed that was asked for, which would then overshoot.
pub const RIGHTING_UNCERTAINTY: f32 = 0.2;
/// A lasting residual beyond this is no balance point: it would be one of 12° or more.
const PUSH_RAD_S2: f32 = 8.0;
/// How long after a push the residual still says nothing of the balance point.
const AFTER_PUSH_ROUNDS: u8 = ROUND_HZ / 2;
/// Half the lean that overcomes the least rolling resistance, 0.005 of the load, on the reference
/// robot. More than a floor really has would slow the return to its place.
const FRICTION_RAD: f32 = 0.0015;
/// Friction has its full size from this speed, which is 2 mm/s, taken as a mean over this long.
const ROLLING_RAD_S: f32 = 0.05;
const ROLLING_S: f32 = 0.1;
/// The farthest that the balance point can be.
const MAX_BALANCE_POINT_RAD: f32 = 0.35;

#[derive(Clone, Debug, Default)]
pub struct Observer {
    pushed_rounds: u8,
    pub balance_point_rad: f32,
    /// The pitch rate and its change in the last tick.
    pub rate_rad_s: f32,
    pub measured_rad_s2: f32,
    /// What the equation predicts for the coming tick.
    pub expected_rad_s2: f32,
    /// The residual summed over this round, in which the sensor's noise cancels.
    sum_rad_s2: f32,
    /// That sum, low-passed.
    lasting_rad_s2: f32,
    /// The wheels' speed, low-passed.
    rolling_rad_s: f32,
}

impl Observer {
    /// The pitch rate to go on with when the sensor gives none. The last sample before a gap is
    /// often spoilt by what caused it, so the `first` prediction starts from the one before.
    pub fn predicted_rate_rad_s(&self, first: bool) -> f32 {
        let mut gain_rad_s2 = load(&self.expected_rad_s2);
        if first {
            gain_rad_s2 = gain_rad_s2.minus(&self.measured_rad_s2);
        }
        (gain_rad_s2 * TICK_S).plus(&self.rate_rad_s)
    }

    /// Compares this tick's pitch rate with the prediction, and returns the residual.
    #[inline(always)]
    pub fn observe(&mut self, rate_rad_s: f32) -> f32 {
        let measured_rad_s2 =
            rate_rad_s.gain_on(&mut self.rate_rad_s) * f32::from(protocol::TICK_HZ);
        let residual_rad_s2 = measured_rad_s2
            .store(&mut self.measured_rad_s2)
            .minus(&self.expected_rad_s2);
        residual_rad_s2.add_to(&mut self.sum_rad_s2);
        residual_rad_s2
    }

    /// Predicts the next tick.
    #[inline(always)]
    pub fn predict(&mut self, settings: &Settings, lean_rad: f32, accel_rad_s2: &f32) {
        self.expected_rad_s2 = settings.times(lean_rad, Setting::Toppling)
            - settings.times(load(accel_rad_s2), Setting::Righting);
    }

    /// Once a round, with the wheels' speed: the lean that friction is taken to account for.
    #[inline(always)]
    pub fn friction_rad(&mut self, speed_rad_s: &f32) -> f32 {
        follow(
            &mut self.rolling_rad_s,
            load(speed_rad_s),
            ROUND_S / ROLLING_S,
        );
        limit(
            (FRICTION_RAD / ROLLING_RAD_S).times(&self.rolling_rad_s),
            FRICTION_RAD,
        )
    }

    /// Once a round, in which the wheels gained `gain_rad_s` more than they were driven to: moves
    /// the balance point to explain the residual, `rate_factor` times as fast as the setting says.
    #[inline(always)]
    pub fn learn(
        &mut self,
        settings: &Settings,
        gain_rad_s: f32,
        friction_rad: f32,
        rate_factor: f32,
    ) {
        const TICKS: f32 = ROUND_TICKS as f32;
        let left_out_rad_s2 = settings.times(
            gain_rad_s * (RIGHTING_UNCERTAINTY / TICK_S),
            Setting::Righting,
        );
        follow(
            &mut self.lasting_rad_s2,
            take(&mut self.sum_rad_s2) - left_out_rad_s2,
            ROUND_S / (SMOOTHING_S + ROUND_S / 2.0),
        );
        if is_beyond(self.lasting_rad_s2, PUSH_RAD_S2 * TICKS) {
            self.pushed_rounds = AFTER_PUSH_ROUNDS;
        }
        if self.pushed_rounds > 0 {
            self.pushed_rounds -= 1;
            return;
        }
        let error_rad = (1.0 / TICKS)
            .times(&self.lasting_rad_s2)
            .over(&settings[Setting::Toppling])
            + friction_rad;
        let step_rad = settings.times(error_rad * -ROUND_S * rate_factor, Setting::BalanceLearning);
        limit(
            step_rad.plus(&self.balance_point_rad),
            MAX_BALANCE_POINT_RAD,
        )
        .store(&mut self.balance_point_rad);
    }
}
