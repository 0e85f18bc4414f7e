//! Turns samples into the robot's axes, and sums them over each round.

use protocol::float::round;
use protocol::mounting::{self, Axis};
use protocol::settings::{Setting, Settings};

use super::Sample;

const GYRO: u8 = 4;

#[derive(Clone, Debug, Default)]
struct Sums {
    accel: [i32; 3],
    gyro: [i32; 3],
}

#[derive(Clone, Debug, Default)]
pub struct Readings {
    axes: [Axis; 3],
    whole: bool,
    open: Sums,
    closed: Sums,
}

/// A believed sample is never `i16::MIN`, so it can be negated.
#[inline(never)]
fn along(sample: &Sample, first: u8, axis: Axis) -> i16 {
    let value = sample
        .get(usize::from(first + axis.index))
        .copied()
        .unwrap_or(0);
    if axis.negated {
        value.wrapping_neg()
    } else {
        value
    }
}

impl Readings {
    pub fn configure(&mut self, settings: &Settings) {
        self.axes = mounting::axes(settings.choice(Setting::Mounting));
    }

    pub fn gyro_y(&self, sample: &Sample) -> i16 {
        along(sample, GYRO, self.axes[1])
    }

    /// Sums a sample, and returns its pitch rate and its vertical acceleration.
    #[inline(always)]
    pub fn add(&mut self, sample: &Sample) -> [i16; 2] {
        let mut felt = [0; 2];
        for (index, &axis) in self.axes.iter().enumerate() {
            let (accel, gyro) = (along(sample, 0, axis), along(sample, GYRO, axis));
            self.open.accel[index] += i32::from(accel);
            self.open.gyro[index] += i32::from(gyro);
            felt = [if index == 1 { gyro } else { felt[0] }, accel];
        }
        felt
    }

    /// The acceleration along the floor, in counts: x·cos(pitch) + z·sin(pitch), in
    /// integers, by two terms of each series.
    #[inline(always)]
    pub fn forward(&self, sample: &Sample, pitch_rad: f32) -> i16 {
        // Fractions of 2¹⁵ for the angle, so products of two are fractions of 2¹⁴.
        let angle = round(pitch_rad * 32768.0) as i16;
        let square = high_product(angle, angle);
        let sine =
            angle.wrapping_sub(high_product(angle, high_product(square, 21845)).wrapping_mul(2));
        let cosine = i16::MAX.wrapping_sub(square);
        high_product(along(sample, 0, self.axes[0]), cosine)
            .wrapping_add(high_product(along(sample, 0, self.axes[2]), sine))
            .wrapping_mul(2)
    }

    /// Ends a round. One with a `gap` has repeated samples in its sums.
    pub fn close_round(&mut self, gap: bool) {
        // Not `mem::take`, which copies twice and costs the longest tick 400 cycles.
        self.closed.clone_from(&self.open);
        self.open = Sums::default();
        self.whole = !gap;
    }

    /// Whether the last round had all of its samples.
    pub fn is_whole(&self) -> bool {
        self.whole
    }

    pub fn accel(&self) -> &[i32; 3] {
        &self.closed.accel
    }

    pub fn gyro(&self) -> &[i32; 3] {
        &self.closed.gyro
    }
}

/// The upper half of a product.
#[inline(never)]
fn high_product(a: i16, b: i16) -> i16 {
    ((i32::from(a) * i32::from(b)) >> 16) as i16
}
