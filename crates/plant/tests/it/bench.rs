//! What the tests share: a stand-in for a board, and a few measurements.

use std::f64::consts::TAU;

use plant::params::NoiseProfile;
use plant::{Event, Level, Params, Plant};

pub const MS: u64 = 1_000_000;
/// Motors with this much damping do not ring, so a plain cascade or a sudden stop keeps them in step.
pub const WELL_DAMPED_N_M_S: f64 = 0.03;
pub const STEP_RAD: f64 = TAU / 1600.0;

#[track_caller]
pub fn near(what: &str, found: f64, expected: f64, tolerance: f64) {
    println!("{what}: {found:.5} (expected {expected:.5})");
    assert!(
        (found - expected).abs() <= tolerance,
        "{what}: {found} is not {expected} ± {tolerance}"
    );
}

pub fn mean_and_deviation(values: &[f64]) -> (f64, f64) {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let variance = values
        .iter()
        .map(|value| (value - mean).powi(2))
        .sum::<f64>()
        / values.len() as f64;
    (mean, variance.sqrt())
}

/// The reference robot with a perfect sensor and a perfect hand, then changed.
pub fn quiet(change: impl FnOnce(&mut Params)) -> Params {
    let mut params = Params::default();
    (params.sensor.noise, params.sensor.clock_error) = (NoiseProfile::None, 0.0);
    params.body.let_go_rate_deg_s = 0.0;
    change(&mut params);
    params.validate().unwrap();
    params
}

pub struct Bench {
    pub plant: Plant,
    /// The part of a step that each motor is owed.
    owed: [f64; 2],
}

impl Bench {
    pub fn of(plant: Plant) -> Self {
        Self {
            plant,
            owed: [0.0; 2],
        }
    }

    pub fn new(params: &Params) -> Self {
        Self::of(Plant::new(params, 7))
    }

    /// With its wheels off the floor.
    pub fn lifted(params: &Params) -> Self {
        let mut bench = Self::new(params);
        bench.apply(Event::lift(), 1100);
        bench
    }

    /// With its sensor awake, at ±250 °/s and ±2 g.
    pub fn awake(params: &Params, low_pass: u8) -> Self {
        let mut bench = Self::new(params);
        bench.wait(100);
        // Asleep first, so that every chip's samples fall on whole milliseconds.
        bench.write(0x6B, &[0x40]);
        bench.write(0x1A, &[low_pass, 0, 0, low_pass]);
        bench.write(0x6B, &[0x01]);
        bench.wait(500);
        bench
    }

    pub fn wait(&mut self, ms: u64) {
        self.plant.advance_to(self.plant.now_ns() + ms * MS);
    }

    pub fn apply(&mut self, event: Event, then_wait_ms: u64) {
        event.validate().unwrap();
        self.plant.apply(&event);
        self.wait(then_wait_ms);
    }

    /// Steps motors A and B at these speeds for a millisecond.
    pub fn drive(&mut self, rad_s: [f64; 2]) {
        let now_ns = self.plant.now_ns();
        for (n, (step_pin, dir_pin)) in [(9, 8), (7, 6)].into_iter().enumerate() {
            self.plant.set_pin(
                now_ns,
                dir_pin,
                if rad_s[n] > 0.0 {
                    Level::High
                } else {
                    Level::Low
                },
            );
            let (steps, sign) = (rad_s[n].abs() * 1e-3 / STEP_RAD, rad_s[n].signum());
            let mut due = 0.5 - sign * self.owed[n];
            while due < steps {
                self.plant
                    .pulse(now_ns + (due / steps * 1e6) as u64, step_pin);
                self.owed[n] -= sign;
                due += 1.0;
            }
            self.owed[n] += sign * steps;
        }
        self.wait(1);
    }

    /// Takes both motors evenly from one speed to another.
    pub fn ramp(&mut self, from_rad_s: f64, to_rad_s: f64, ms: u32) {
        for n in 1..=ms {
            self.drive([from_rad_s + (to_rad_s - from_rad_s) * f64::from(n) / f64::from(ms); 2]);
        }
    }

    /// Lets go, and balances on the true state with the paper's cascade, which needs
    /// [`WELL_DAMPED_N_M_S`]. `each` sees every
    /// millisecond, and returns the speed to aim for.
    pub fn balance(&mut self, ms: u32, mut each: impl FnMut(u32, &mut Plant) -> f64) {
        self.plant.apply(&Event::LetGo);
        let mut rad_s = 0.0;
        for n in 0..ms {
            let target_rad = (0.01 * (each(n, &mut self.plant) - rad_s)).clamp(-0.2, 0.2);
            let state = self.plant.state();
            let acceleration =
                900.0 * (state.pitch_rad - target_rad) + 95.0 * state.pitch_rate_rad_s;
            rad_s = (rad_s + 1e-3 * acceleration.clamp(-200.0, 200.0)).clamp(-60.0, 60.0);
            self.drive([rad_s; 2]);
        }
    }

    fn point_at(&mut self, register: u8) -> bool {
        self.plant.i2c_start();
        self.plant
            .i2c_write(self.plant.params().sensor.address << 1)
            && self.plant.i2c_write(register)
    }

    pub fn write(&mut self, register: u8, bytes: &[u8]) {
        assert!(self.point_at(register) && bytes.iter().all(|&byte| self.plant.i2c_write(byte)));
        self.plant.i2c_stop();
    }

    /// Starts a read, and says whether the sensor answered.
    pub fn begin_read(&mut self, register: u8) -> bool {
        let pointed = self.point_at(register);
        self.plant.i2c_start();
        pointed
            && self
                .plant
                .i2c_write(self.plant.params().sensor.address << 1 | 1)
    }

    pub fn read(&mut self, register: u8, len: usize) -> Vec<u8> {
        assert!(self.begin_read(register));
        let bytes = (1..=len).map(|n| self.plant.i2c_read(n < len)).collect();
        self.plant.i2c_stop();
        bytes
    }

    pub fn words(&mut self, register: u8, len: usize) -> Vec<f64> {
        self.read(register, 2 * len)
            .chunks(2)
            .map(|word| f64::from(i16::from_be_bytes([word[0], word[1]])))
            .collect()
    }

    /// g, then °/s, at the ranges that [`Bench::awake`] sets.
    pub fn sense(&mut self) -> [f64; 6] {
        let words = self.words(0x3B, 7);
        std::array::from_fn(|n| {
            if n < 3 {
                words[n] / 16384.0
            } else {
                words[n + 1] / 131.0
            }
        })
    }

    /// Each channel's readings, a period apart.
    pub fn record(&mut self, samples: usize, period_ms: u64) -> [Vec<f64>; 6] {
        let mut channels: [Vec<f64>; 6] = Default::default();
        for _ in 0..samples {
            self.wait(period_ms);
            channels
                .iter_mut()
                .zip(self.sense())
                .for_each(|(channel, value)| channel.push(value));
        }
        channels
    }
}

/// The frequency of a signal sampled every `dt_s`, from its first five rises through zero.
pub fn frequency_hz(signal: &[f64], dt_s: f64) -> f64 {
    let rises = signal
        .windows(2)
        .enumerate()
        .filter(|(_, pair)| pair[0] < 0.0 && pair[1] >= 0.0);
    let times: Vec<f64> = rises
        .map(|(n, pair)| (n as f64 + pair[0] / (pair[0] - pair[1])) * dt_s)
        .collect();
    4.0 / (times[4] - times[0])
}
