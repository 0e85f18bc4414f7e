//! Turns samples into the robot's axes, and sums them over each round.

use protocol::float::round;
use protocol::mounting::{self, Axis};
use protocol::settings::{Setting, Settings};

use super::Sample;

const GYRO: u8 = 4;

/// One of the robot's axes, of the accelerometer or of the gyro.
#[derive(Clone, Debug, Default)]
struct Channel {
    /// Where it is in a sample.
    source: Axis,
    /// The last reading, and this round's so far.
    now: i16,
    sum: i32,
}

impl Channel {
    /// A believed sample is never `i16::MIN`, so it can be negated.
    #[inline(always)]
    fn read(&self, sample: &Sample) -> i16 {
        let Some(&value) = sample.get(usize::from(self.source.index)) else {
            return 0;
        };
        if self.source.negated {
            value.wrapping_neg()
        } else {
            value
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Readings {
    /// The accelerometer's, then the gyro's.
    channels: [[Channel; 3]; 2],
    whole: bool,
    /// Their sums over the last round.
    sums: [[i32; 3]; 2],
}

impl Readings {
    pub fn configure(&mut self, settings: &Settings) {
        let [accel, gyro] = &mut self.channels;
        let [x, y, z] = mounting::axes(settings.choice(Setting::Mounting));
        let of_gyro = |axis: Axis| Axis {
            index: axis.index + GYRO,
            ..axis
        };
        (accel[0].source, gyro[0].source) = (x, of_gyro(x));
        (accel[1].source, gyro[1].source) = (y, of_gyro(y));
        (accel[2].source, gyro[2].source) = (z, of_gyro(z));
    }

    pub fn gyro_y(&self) -> i16 {
        self.channels[1][1].now
    }

    pub fn gyro_z(&self) -> i16 {
        self.channels[1][2].now
    }

    fn accel_x(&self) -> i16 {
        self.channels[0][0].now
    }

    pub fn accel_z(&self) -> i16 {
        self.channels[0][2].now
    }

    /// In each tick, with the last sample that was believed.
    #[inline(never)]
    pub fn add(&mut self, sample: &Sample) {
        for channel in self.channels.as_flattened_mut() {
            channel.now = channel.read(sample);
            channel.sum = channel.sum.wrapping_add(channel.now.into());
        }
    }

    /// The acceleration along the floor, in counts: x·cos(pitch) + z·sin(pitch), in
    /// integers, by two terms of each series.
    #[inline(always)]
    pub fn forward(&self, pitch_rad: f32) -> i16 {
        // Fractions of 2¹⁵ for the angle, so products of two are fractions of 2¹⁴.
        let angle = round(pitch_rad * 32768.0) as i16;
        let square = high_product(angle, angle);
        let sine =
            angle.wrapping_sub(high_product(angle, high_product(square, 21845)).wrapping_mul(2));
        let cosine = i16::MAX.wrapping_sub(square);
        high_product(self.accel_x(), cosine)
            .wrapping_add(high_product(self.accel_z(), sine))
            .wrapping_mul(2)
    }

    /// Ends a round. One with a `gap` has repeated samples in its sums.
    pub fn close_round(&mut self, gap: bool) {
        let mut sums = self.sums.as_flattened_mut().iter_mut();
        for channel in self.channels.as_flattened_mut() {
            if let Some(sum) = sums.next() {
                *sum = core::mem::take(&mut channel.sum);
            }
        }
        self.whole = !gap;
    }

    /// Whether the last round had all of its samples.
    pub fn is_whole(&self) -> bool {
        self.whole
    }

    pub fn accel(&self) -> &[i32; 3] {
        &self.sums[0]
    }

    pub fn gyro(&self) -> &[i32; 3] {
        &self.sums[1]
    }
}

/// The upper half of a product.
#[inline(never)]
fn high_product(a: i16, b: i16) -> i16 {
    ((i32::from(a) * i32::from(b)) >> 16) as i16
}
