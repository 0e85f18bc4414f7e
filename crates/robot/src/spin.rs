//! The motor test: an exact number of steps, ramped at both ends.

use control::math::limit;
use control::{ROUND_S, TICK_S};
use protocol::float::{Operand, is_beyond, is_same};
use protocol::{MAX_STEPS_PER_S, messages};

use crate::counters::{add, count};
use crate::steps::{STEP, Wheels};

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
        if !is_beyond(rate, 1.0)
            || is_beyond(rate, MAX_STEPS_PER_S)
            || !is_beyond(ramp, MIN_STEPS_PER_S2)
            || is_beyond(ramp, MAX_STEPS_PER_S2)
        {
            return false;
        }
        self.stop();
        wheels.align();
        self.ways = [request.left, request.right];
        if request.left | request.right != 0 {
            self.remaining = request.steps;
        }
        self.dwell_rounds = DWELL_ROUNDS;
        (rate * (TICK_S * STEP)).store(&mut self.top_rate);
        (ramp * (TICK_S * STEP * ROUND_S)).store(&mut self.ramp);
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
        if !self.is_ending() {
            self.remaining = self.run_up;
        }
    }

    #[inline(never)]
    fn is_ending(&self) -> bool {
        self.remaining <= self.run_up
    }

    #[inline(never)]
    pub fn is_running(&self) -> bool {
        self.dwell_rounds > 0 || self.within_remaining(1) > 0
    }

    /// As many of `steps` as are left.
    #[inline(never)]
    fn within_remaining(&self, steps: u8) -> u8 {
        match self.remaining.to_le_bytes() {
            [left, 0, 0, 0] if left < steps => left,
            _ => steps,
        }
    }

    /// Once a round: speeds up, or slows down in time for the last step.
    #[inline(never)]
    pub fn ramp(&mut self) {
        if self.dwell_rounds > 0 {
            self.dwell_rounds -= 1;
            return;
        }
        self.rising = false;
        if self.is_ending() {
            if self.level > 1 {
                self.level -= 1;
            }
        } else if !is_same(self.rate, &self.top_rate) {
            self.rising = true;
            count(&mut self.level);
        }
        limit(f32::from(self.level).times(&self.ramp), self.top_rate).store(&mut self.rate);
    }

    /// In each tick while the robot is not balancing: plans the test's steps, or none. Both wheels
    /// step in unison, so one count serves.
    #[inline(always)]
    pub fn step(&mut self, wheels: &mut Wheels) {
        self.plan(wheels, false, self.ways[0]);
        let steps = self.plan(wheels, true, self.ways[1]);
        if steps == 0 {
            return;
        }
        add(&mut self.remaining, -i16::from(steps));
        if self.rising {
            add(&mut self.run_up, steps.into());
        }
        if !self.is_running() {
            self.dwell_rounds = DWELL_ROUNDS;
        }
    }

    /// Returns the steps that the wheel takes, or would if it had a way to go.
    #[inline(never)]
    fn plan(&self, wheels: &mut Wheels, right: bool, way: i8) -> u8 {
        let burst = wheels.plan(right, self.rate, false);
        let steps = self.within_remaining(burst.steps);
        burst.dir_high ^= way < 0;
        burst.steps = if way == 0 { 0 } else { steps };
        steps
    }
}
