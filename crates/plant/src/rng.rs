//! Seeded random numbers, which are the same on every platform.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng as _, SeedableRng};
use rand_distr::{Distribution, StandardNormal};

/// Each device draws from its own stream of a seed, so that one cannot shift another's noise.
#[derive(Clone, Copy, Debug)]
pub enum Stream {
    Sensor,
    Bus,
    Hand,
    DriverA,
    DriverB,
    Analog,
    Radio,
    Floor,
    /// A scenario's random bytes: on a serial line, or in the EEPROM.
    Scenario,
    Sonar,
}

#[derive(Clone, Debug)]
pub struct Rng(ChaCha8Rng);

impl Rng {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn on_stream(seed: u64, stream: Stream) -> Self {
        let mut rng = Self::new(seed);
        rng.0.set_stream(stream as u64);
        rng
    }

    pub fn byte(&mut self) -> u8 {
        self.0.next_u32() as u8
    }

    /// From 0 to one less than `count`, which must not be 0.
    pub fn below(&mut self, count: usize) -> usize {
        self.0.next_u32() as usize % count
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// Uniform. Recorded results name their robots by seed, so this formula must stay.
    pub fn between(&mut self, [low, high]: [f64; 2]) -> f64 {
        low + (high - low) * f64::from(self.0.next_u32()) / f64::from(u32::MAX)
    }

    /// Log-uniform. Both ends must be positive.
    pub fn log_between(&mut self, range: [f64; 2]) -> f64 {
        self.between(range.map(f64::ln)).exp()
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        probability > 0.0 && self.between([0.0, 1.0]) <= probability
    }

    /// Normal, with a mean of 0 and a deviation of 1.
    #[inline]
    pub fn normal(&mut self) -> f64 {
        StandardNormal.sample(&mut self.0)
    }
}
