//! The sensing elements: the true motion with the chip's errors, before any converter.
//!
//! Six values are the accelerometer's X, Y and Z in g, then the gyro's in °/s.

use crate::GRAVITY_M_S2;
use crate::maths::{Vector, add_scaled, dot};
use crate::mechanics::Motion;
use crate::params::{NoiseProfile, Sensor};
use crate::rng::{Rng, Stream};

const ROOM_C: f64 = 25.0;
const SELF_HEATING_C: f64 = 5.0;
/// Warming and wander are slow, so they move only this often.
const SLOW_STEP_S: f64 = 0.02;

#[derive(Clone, Debug)]
pub struct Element {
    pub bias: [f64; 6],
    /// What each reading gains from each of the body's axes.
    gains: [Vector; 6],
    drift: [f64; 6],
    wander: [f64; 6],
    /// Noise for each √Hz.
    density: [f64; 6],
    /// The gyro bias's random walk, in °/s for each √s.
    walk: f64,
    warm_up_s: f64,
    /// From 0, cold, to 1.
    warmth: f64,
    slow_s: f64,
    noise: Rng,
}

fn join(accel: Vector, gyro: Vector) -> [f64; 6] {
    [accel[0], accel[1], accel[2], gyro[0], gyro[1], gyro[2]]
}

impl Element {
    pub fn new(params: &Sensor, seed: u64) -> Self {
        let axes = params.axes();
        let scale_error = join(params.accel_scale_error, params.gyro_scale_error);
        let (density, walk) = match params.noise {
            NoiseProfile::None => ([0.0; 6], 0.0),
            NoiseProfile::Datasheet => (join([400e-6; 3], [0.005; 3]), 0.0),
            // √2 times the Allan deviation at 1 s of Markus Mayer's recording of a still MPU-6050.
            // Its noisiest gyro axis stands for all three, since any of them may measure the pitch.
            NoiseProfile::Measured => (join([450e-6, 450e-6, 720e-6], [0.0185; 3]), 0.002),
        };
        Self {
            bias: join(params.accel_bias_g, params.gyro_bias_deg_s),
            gains: std::array::from_fn(|n| {
                let unit = if n < 3 {
                    1.0 / GRAVITY_M_S2
                } else {
                    1f64.to_degrees()
                };
                add_scaled(axes[n % 3], params.cross_axis, axes[(n + 1) % 3])
                    .map(|gain| gain * unit * (1.0 + scale_error[n]))
            }),
            drift: join(params.accel_drift_g, params.gyro_drift_deg_s),
            wander: [0.0; 6],
            density,
            walk,
            warm_up_s: params.warm_up_s,
            warmth: 0.0,
            slow_s: 0.0,
            noise: Rng::on_stream(seed, Stream::Sensor),
        }
    }

    pub fn temperature_c(&self) -> f64 {
        ROOM_C + SELF_HEATING_C * self.warmth
    }

    /// The six values, with white noise of the accelerometer's and the gyro's bandwidth.
    #[inline]
    pub fn sense(&mut self, time_s: f64, motion: &Motion, noise_hz: [f64; 2]) -> [f64; 6] {
        if time_s >= self.slow_s + SLOW_STEP_S {
            self.age(time_s);
        }
        let mut values = [0.0; 6];
        let root_hz = noise_hz.map(f64::sqrt);
        for axis in 0..3 {
            let (accel, gyro) = (self.noise.normal(), self.noise.normal());
            values[axis] =
                dot(self.gains[axis], motion.force_m_s2) + accel * self.density[axis] * root_hz[0];
            values[axis + 3] = dot(self.gains[axis + 3], motion.rate_rad_s)
                + gyro * self.density[axis + 3] * root_hz[1];
        }
        std::array::from_fn(|n| {
            values[n] + self.bias[n] + self.drift[n] * self.warmth + self.wander[n]
        })
    }

    fn age(&mut self, time_s: f64) {
        let stride = self.walk * (time_s - self.slow_s).sqrt();
        for wander in &mut self.wander[3..] {
            *wander += stride * self.noise.normal();
        }
        self.warmth = 1.0 - (-time_s / self.warm_up_s).exp();
        self.slow_s = time_s;
    }
}
