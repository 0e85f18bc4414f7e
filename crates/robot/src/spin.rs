//! The motor test: an exact number of steps, ramped at both ends.

use control::math::{exceeds, limit};
use control::{ROUND_S, TICK_S};
use protocol::messages;

use crate::steps::{MAX_STEPS_PER_S, STEP, Wheels};

/// Rounds for the coils to take hold before the first step, and to keep it after the last.
const DWELL_ROUNDS: u8 = 10;
const MIN_STEPS_PER_S2: f32 = 99.0;
const MAX_STEPS_PER_S2: f32 = 100_000.0;

#[derive(Clone, Debug, Default)]
pub struct Spin {
    /// Left and right: 1, -1 or 0.
    ways: [i8; 2],
    dwell_rounds: u8,
    /// The rate is `level` times `ramp`, as far as `top_rate`.
    level: u16,
    rising: bool,
    remaining: u32,
    /// The steps that speeding up took. Slowing down takes as many.
    run_up: u32,
    /// These three are in phase units a tick.
    rate: f32,
    top_rate: f32,
    ramp: f32,
}

impl Spin {
    /// Returns false if the request is out of range.
    #[inline(always)]
    pub fn start(&mut self, request: &messages::Spin, wheels: &mut Wheels) -> bool {
        let (rate, ramp) = (request.steps_per_s.abs(), request.steps_per_s2.abs());
        if !exceeds(rate, 1.0)
            || exceeds(rate, MAX_STEPS_PER_S)
            || !exceeds(ramp, MIN_STEPS_PER_S2)
            || exceeds(ramp, MAX_STEPS_PER_S2)
        {
            return false;
        }
        self.stop();
        wheels.align();
        self.ways = [request.left, request.right];
        self.remaining = if self.ways == [0; 2] {
            0
        } else {
            request.steps
        };
        self.dwell_rounds = DWELL_ROUNDS;
        self.top_rate = rate * (TICK_S * STEP);
        self.ramp = ramp * (TICK_S * STEP * ROUND_S);
        true
    }

    /// Stops at once.
    #[inline(never)]
    pub fn stop(&mut self) {
        *self = Self::default();
    }

    /// Slows to a stop.
    #[inline(never)]
    pub fn wind_down(&mut self) {
        self.remaining = self.remaining.min(self.run_up);
    }

    #[inline(never)]
    pub fn is_running(&self) -> bool {
        self.dwell_rounds > 0 || self.remaining > 0
    }

    /// Once a round: speeds up, or slows down in time for the last step.
    #[inline(always)]
    pub fn ramp(&mut self) {
        if self.dwell_rounds > 0 {
            self.dwell_rounds -= 1;
            return;
        }
        let ending = self.remaining <= self.run_up;
        self.rising = !ending && self.rate.to_bits() != self.top_rate.to_bits();
        self.level = self.level + u16::from(self.rising) - u16::from(ending && self.level > 1);
        self.rate = limit(f32::from(self.level) * self.ramp, self.top_rate);
    }

    /// In each tick while the robot is not balancing: plans the test's steps, or none. Both wheels
    /// step in unison, so one count serves.
    #[inline(always)]
    pub fn step(&mut self, wheels: &mut Wheels) {
        let mut steps = 0;
        for (side, &way) in self.ways.iter().enumerate() {
            let burst = wheels.plan(side == 1, self.rate, false);
            burst.dir_high ^= way < 0;
            steps = self.remaining.min(burst.steps.into()) as u8;
            burst.steps = if way == 0 { 0 } else { steps };
        }
        self.remaining -= u32::from(steps);
        if self.rising {
            self.run_up += u32::from(steps);
        }
        if steps > 0 && self.remaining == 0 {
            self.dwell_rounds = DWELL_ROUNDS;
        }
    }
}
