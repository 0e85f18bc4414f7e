//! After the robot has been picked up: whether it has been set down again.
//!
//! Held still, the air feels just like the floor. But a lift ends with the robot lighter than
//! usual, and setting it down ends with it heavier. So the last change of weight tells.

use crate::math::{exceeds, follow};

/// A round's share in the smoothed weight: 50 ms, which outlasts the tyres' bounce.
const SMOOTHING: f32 = 0.2;
/// Doubt counts for the air, so it takes less to be lifted than to be set down.
const LIFTED_G: f32 = 0.02;
const SET_DOWN_G: f32 = 0.05;
/// This outweighs the shaking of the wheels as they stop, and has faded 0.3 s later.
const HEAD_START_G: f32 = 16.0;

#[derive(Clone, Debug, Default)]
pub struct Footing {
    /// Whether it has been picked up, and has neither balanced nor lain down since.
    in_doubt: bool,
    aloft: bool,
    /// Counts down from the last change of weight.
    recent_rounds: u8,
    heavier_g: f32,
}

impl Footing {
    /// Takes it to be in the air, until it is felt to be set down. But one whose weight has not
    /// changed in the last 2.5 s was not lifted: a hand holds it on the floor.
    pub fn doubt(&mut self) {
        if self.recent_rounds > 0 {
            (self.in_doubt, self.aloft, self.heavier_g) = (true, true, -HEAD_START_G);
        }
    }

    /// Takes it to be on the floor.
    pub fn trust(&mut self) {
        (self.in_doubt, self.aloft) = (false, false);
    }

    /// Once a round, with the upward acceleration.
    #[inline(always)]
    pub fn feel(&mut self, rising_g: f32) {
        follow(&mut self.heavier_g, rising_g, SMOOTHING);
        self.recent_rounds = self.recent_rounds.saturating_sub(1);
        if !exceeds(self.heavier_g, LIFTED_G) {
            return;
        }
        self.recent_rounds = u8::MAX;
        let lighter = self.heavier_g.is_sign_negative();
        if self.in_doubt && (lighter || exceeds(self.heavier_g, SET_DOWN_G)) {
            self.aloft = lighter;
        }
    }

    pub fn is_aloft(&self) -> bool {
        self.aloft
    }
}
