//! The pendulum's equation, and what it leaves unexplained.
//!
//! ```text
//! pitch″ = toppling·(pitch − balance point) − righting·accel + unexplained
//! ```
//!
//! A large, brief remainder is a push. A small, lasting one is a wrong balance point.

use protocol::settings::{Setting, Settings};

use crate::math::{exceeds, follow, limit};
use crate::{ROUND_HZ, ROUND_S, TICK_S};

/// A remainder beyond this is no balance point: it would be one of 20° or more.
const PUSH_RAD_S2: f32 = 14.0;
/// How long after a push the remainder still says nothing of the balance point.
const AFTER_PUSH_ROUNDS: u8 = ROUND_HZ / 2;
/// The farthest that the balance point can be.
const MAX_BALANCE_POINT_RAD: f32 = 0.35;

#[derive(Clone, Debug, Default)]
pub struct Model {
    pub balance_point_rad: f32,
    /// The remainder, smoothed.
    pub unexplained_rad_s2: f32,
    /// What the equation predicts for the coming tick.
    expected_rad_s2: f32,
    pub last_rate_rad_s: f32,
    pushed_rounds: u8,
}

impl Model {
    /// The pitch rate to go on with when the sensor gives none.
    pub fn predicted_rate_rad_s(&self) -> f32 {
        self.last_rate_rad_s + self.expected_rad_s2 * TICK_S
    }

    /// Compares this tick's pitch rate with the prediction.
    #[inline(always)]
    pub fn observe(&mut self, rate_rad_s: f32) {
        let measured = (rate_rad_s - self.last_rate_rad_s) * (1.0 / TICK_S);
        follow(
            &mut self.unexplained_rad_s2,
            measured - self.expected_rad_s2,
            0.25,
        );
        self.last_rate_rad_s = rate_rad_s;
    }

    /// Predicts the next tick.
    #[inline(always)]
    pub fn predict(&mut self, settings: &Settings, lean_rad: f32, accel_rad_s2: f32) {
        self.expected_rad_s2 =
            settings[Setting::Toppling] * lean_rad - settings[Setting::Righting] * accel_rad_s2;
    }

    /// Once a round: moves the balance point to explain the remainder.
    #[inline(never)]
    pub fn learn(&mut self, settings: &Settings, haste: f32) {
        if exceeds(self.unexplained_rad_s2, PUSH_RAD_S2) {
            self.pushed_rounds = AFTER_PUSH_ROUNDS;
        }
        if self.pushed_rounds > 0 {
            self.pushed_rounds -= 1;
            return;
        }
        let error_rad = self.unexplained_rad_s2 / settings[Setting::Toppling];
        let step_rad = error_rad * settings[Setting::BalanceLearning] * haste * ROUND_S;
        self.balance_point_rad = limit(self.balance_point_rad - step_rad, MAX_BALANCE_POINT_RAD);
    }
}
