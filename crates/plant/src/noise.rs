//! Seeded randomness. Each device draws from its own stream, so that one cannot shift another's.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

#[derive(Clone, Copy)]
pub enum Stream {
    Sensor,
    Bus,
    Hand,
    DriverA,
    DriverB,
    Analog,
    Radio,
    Floor,
}

#[derive(Clone, Debug)]
pub struct Noise(ChaCha8Rng);

impl Noise {
    pub fn new(seed: u64, stream: Stream) -> Self {
        let mut generator = ChaCha8Rng::seed_from_u64(seed);
        generator.set_stream(stream as u64);
        Self(generator)
    }

    pub fn byte(&mut self) -> u8 {
        self.0.next_u32() as u8
    }

    /// Uniform in `low..high`.
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * f64::from(self.0.next_u32()) / 4_294_967_296.0
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        probability > 0.0 && self.between(0.0, 1.0) < probability
    }

    /// Two independent standard normal values (Marsaglia's polar method).
    pub fn normal_pair(&mut self) -> (f64, f64) {
        loop {
            let (u, v) = (self.between(-1.0, 1.0), self.between(-1.0, 1.0));
            let square = u * u + v * v;
            if square > 0.0 && square < 1.0 {
                let scale = (-2.0 * square.ln() / square).sqrt();
                return (u * scale, v * scale);
            }
        }
    }
}
