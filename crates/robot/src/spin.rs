//! The motor test: an exact number of steps, ramped at both ends.

use control::math::{approach, exceeds, is_zero};
use control::{ROUND_S, ROUND_TICKS, TICK_S};
use protocol::messages;

use crate::steps::{MAX_STEPS_PER_S, STEP, Wheels};

#[derive(Clone, Debug, Default)]
pub struct Spin {
    /// Steps to go, left and right.
    remaining: [u32; 2],
    backward: [bool; 2],
    /// Rounds for the coils to take hold before the first step, and to keep it after the last.
    dwell_rounds: u8,
    /// These three are in phase units a tick.
    rate: f32,
    top_rate: f32,
    /// The change of rate in a round.
    ramp: f32,
}

const DWELL_ROUNDS: u8 = 10;

impl Spin {
    /// Returns false if the request is out of range.
    #[inline(never)]
    pub fn start(&mut self, request: &messages::Spin) -> bool {
        let (rate, ramp) = (request.steps_per_s.abs(), request.steps_per_s2.abs());
        if is_zero(rate)
            || exceeds(rate, MAX_STEPS_PER_S)
            || !exceeds(ramp, 99.9)
            || exceeds(ramp, 100_000.0)
        {
            return false;
        }
        let steps = |way: i8| if way == 0 { 0 } else { request.steps };
        *self = Self {
            remaining: [steps(request.left), steps(request.right)],
            backward: [request.left < 0, request.right < 0],
            dwell_rounds: DWELL_ROUNDS,
            rate: 0.0,
            top_rate: rate * (TICK_S * STEP),
            ramp: ramp * (TICK_S * STEP * ROUND_S),
        };
        true
    }

    /// Stops at once.
    pub fn stop(&mut self) {
        *self = Self::default();
    }

    /// Slows to a stop.
    pub fn wind_down(&mut self) {
        self.top_rate = 0.0;
    }

    pub fn is_running(&self) -> bool {
        self.dwell_rounds > 0 || self.remaining != [0; 2]
    }

    /// Once a round: speeds up, or slows down in time for the last step.
    #[inline(never)]
    pub fn ramp(&mut self) {
        let remaining = self.remaining[0].max(self.remaining[1]);
        if self.dwell_rounds > 0 || remaining == 0 {
            self.dwell_rounds = self.dwell_rounds.saturating_sub(1);
            return;
        }
        // Stopping takes rate/ramp rounds, at half the rate; one round more is in hand.
        let reach = self.rate * (self.rate / self.ramp + 2.0) * (0.5 * ROUND_TICKS as f32 / STEP);
        let ending = exceeds(reach, remaining as f32) && exceeds(self.top_rate, self.ramp);
        approach(
            &mut self.rate,
            if ending { self.ramp } else { self.top_rate },
            self.ramp,
        );
        if is_zero(self.rate) {
            self.remaining = [0; 2];
        }
    }

    /// In each tick while the robot is not balancing: plans the test's steps, or none.
    #[inline(never)]
    pub fn step(&mut self, wheels: &mut Wheels) {
        for (side, remaining) in self.remaining.iter_mut().enumerate() {
            let burst = wheels.plan(
                side == 1,
                if self.backward[side] {
                    -self.rate
                } else {
                    self.rate
                },
            );
            burst.steps = (*remaining).min(burst.steps.into()) as u8;
            *remaining -= u32::from(burst.steps);
            if burst.steps > 0 && *remaining == 0 {
                self.dwell_rounds = DWELL_ROUNDS;
            }
        }
    }
}
