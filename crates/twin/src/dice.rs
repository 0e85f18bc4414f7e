//! Seeded random choices, for making populations of robots.

use plant::params::{Chip, NoiseProfile, Sensor};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

/// Seeded random numbers.
#[derive(Clone, Debug)]
pub struct Dice(ChaCha8Rng);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    /// Anything from `low` to `high`, evenly.
    pub fn between(&mut self, [low, high]: [f64; 2]) -> f64 {
        low + (high - low) * f64::from(self.0.next_u32()) / f64::from(u32::MAX)
    }

    /// Anything from `low` to `high`, evenly in the logarithm. Both must be positive.
    pub fn log_between(&mut self, range: [f64; 2]) -> f64 {
        self.between(range.map(f64::ln)).exp()
    }

    /// One of the choices, of which there must be some.
    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.next_u32() as usize % choices.len()]
    }

    /// Makes `sensor` one of those that are sold as an MPU-6050: its chip, address and noise.
    pub fn pick_sensor(&mut self, sensor: &mut Sensor) {
        (sensor.chip, sensor.who_am_i) = self.pick(&[
            (Chip::Mpu6050, None),
            (Chip::Mpu6050, None),
            (Chip::Mpu6500, None),
            (Chip::Mpu6500, Some(0x72)),
            (Chip::Icm20689, None),
        ]);
        sensor.address = self.pick(&[0x68, 0x69]);
        sensor.noise = self.pick(&[NoiseProfile::Datasheet, NoiseProfile::Measured]);
    }
}
