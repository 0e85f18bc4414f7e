//! The floor's shape along the robot's path: small waves, and a door sill. Both tyres meet the same.

use std::f64::consts::TAU;

use crate::maths::sin_cos;
use crate::rng::{Rng, Stream};

/// One wave is drawn from each of this many equal bands of the logarithm of the length.
const WAVES: usize = 4;
const SHORTEST_M: f64 = 0.01;
const LONGEST_M: f64 = 0.1;
/// The waves are summed again after this much travel. In between, a parabola stands for them.
const RESUM_M: f64 = 1e-4;

/// Where a tyre meets something.
#[derive(Clone, Copy, Debug)]
pub struct Contact {
    /// How much more the tyre is squeezed than at rest on a flat floor.
    pub depth_m: f64,
    /// The direction in which it is pushed: forward, up.
    pub normal: (f64, f64),
}

#[derive(Clone, Copy, Debug, Default)]
struct Wave {
    amplitude_m: f64,
    rad_m: f64,
    phase: f64,
    /// The share of its slope that is left in the mean over the tyre's footprint.
    tilting: f64,
}

/// A roughness with the rms height of one wave of the given amplitude.
#[derive(Clone, Debug, Default)]
pub struct Waves {
    waves: [Wave; WAVES],
    /// The height at the start, which counts as zero.
    datum_m: f64,
    summed_at_m: f64,
    /// There: the height and its first two derivatives, then the footprint's slope and its first.
    sums: [f64; 5],
}

impl Waves {
    pub fn new(amplitude_m: f64, footprint_m: f64, seed: u64) -> Self {
        let mut noise = Rng::on_stream(seed, Stream::Floor);
        let waves = std::array::from_fn(|band| {
            let share = (band as f64 + noise.between([0.0, 1.0])) / WAVES as f64;
            let rad_m = TAU / (SHORTEST_M * (LONGEST_M / SHORTEST_M).powf(share));
            let half_footprint_rad = rad_m * footprint_m / 2.0;
            Wave {
                amplitude_m: amplitude_m / (WAVES as f64).sqrt(),
                rad_m,
                phase: noise.between([0.0, TAU]),
                tilting: half_footprint_rad.sin() / half_footprint_rad,
            }
        });
        let mut floor = Self {
            waves,
            ..Self::default()
        };
        floor.sum(0.0);
        floor.datum_m = floor.sums[0];
        floor
    }

    fn sum(&mut self, travel_m: f64) {
        (self.summed_at_m, self.sums) = (travel_m, [0.0; 5]);
        for wave in &self.waves {
            let (sin, cos) = sin_cos(wave.rad_m * travel_m + wave.phase);
            let (height, slope) = (wave.amplitude_m * sin, wave.amplitude_m * wave.rad_m * cos);
            let bend = -height * wave.rad_m * wave.rad_m;
            let tilt = [slope, bend].map(|term| term * wave.tilting);
            for (sum, term) in (self.sums.iter_mut()).zip([height, slope, bend, tilt[0], tilt[1]]) {
                *sum += term;
            }
        }
    }

    /// With the axle here.
    #[inline]
    pub fn contact(&mut self, travel_m: f64, heave_m: f64) -> Contact {
        if (travel_m - self.summed_at_m).abs() > RESUM_M {
            self.sum(travel_m);
        }
        let ([height, slope, bend, tilt, tilt_change], on) =
            (self.sums, travel_m - self.summed_at_m);
        Contact {
            depth_m: height + on * (slope + 0.5 * on * bend) - self.datum_m - heave_m,
            normal: (-(tilt + on * tilt_change), 1.0),
        }
    }
}

/// A strip with square corners, which lies across the path.
#[derive(Clone, Copy, Debug)]
pub struct Sill {
    /// The travel at its middle.
    pub middle_m: f64,
    pub width_m: f64,
    pub height_m: f64,
}

impl Sill {
    /// With the axle here: at its point that is nearest to the axle.
    #[inline]
    pub fn contact(&self, travel_m: f64, heave_m: f64, radius_m: f64) -> Contact {
        let past_m = travel_m - self.middle_m;
        let forward_m = past_m - crate::maths::limit(past_m, 0.5 * self.width_m);
        let up_m = (radius_m + heave_m - self.height_m).max(1e-6);
        let distance_m = (forward_m * forward_m + up_m * up_m).sqrt();
        Contact {
            depth_m: radius_m - distance_m,
            normal: (forward_m / distance_m, up_m / distance_m),
        }
    }
}
