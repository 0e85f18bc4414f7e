//! Small arithmetic, shaped for a chip with no floating-point unit: comparisons work on a float's
//! bits, and vector operations stay out of line and take references.

pub use protocol::float::{is_zero, round};

/// Whether `value` is larger in size than `bound`, which is not negative. NaN is. It looks only
/// at the upper halves, so it may miss by 0.8%.
#[inline(always)]
pub fn exceeds(value: f32, bound: f32) -> bool {
    (value.to_bits() >> 16) as u16 & 0x7FFF > (bound.to_bits() >> 16) as u16
}

/// `value`, held exactly within ±`bound`. NaN becomes one of the two ends.
#[inline(never)]
pub fn limit(value: f32, bound: f32) -> f32 {
    if value.abs().to_bits() > bound.abs().to_bits() {
        bound.copysign(value)
    } else {
        value
    }
}

/// `value`, or zero if it is negative.
#[inline(always)]
pub fn positive(value: f32) -> f32 {
    if value.is_sign_negative() { 0.0 } else { value }
}

/// Moves `value` towards `target` by at most `step`, and lands on it exactly.
#[inline(never)]
pub fn approach(value: &mut f32, target: f32, step: f32) {
    let gap = target - *value;
    *value = if exceeds(gap, step) {
        *value + step.copysign(gap)
    } else {
        target
    };
}

/// One step of a first-order low-pass filter.
#[inline(always)]
pub fn follow(value: &mut f32, target: f32, fraction: f32) {
    *value += (target - *value) * fraction;
}

/// A vector in the robot's axes: X, Y, Z.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Vec3(pub [f32; 3]);

impl Vec3 {
    /// `counts` times `scale`.
    #[inline(never)]
    pub fn set_counts(&mut self, counts: &[i32; 3], scale: f32) {
        for (value, &count) in self.0.iter_mut().zip(counts) {
            *value = count as f32 * scale;
        }
    }

    #[inline(never)]
    pub fn add(&mut self, other: &Self) {
        for (value, other) in self.0.iter_mut().zip(&other.0) {
            *value += other;
        }
    }

    #[inline(never)]
    pub fn subtract(&mut self, other: &Self) {
        for (value, other) in self.0.iter_mut().zip(&other.0) {
            *value -= other;
        }
    }

    /// Adds `other` times `scale`.
    #[inline(never)]
    pub fn add_scaled(&mut self, other: &Self, scale: f32) {
        for (value, other) in self.0.iter_mut().zip(&other.0) {
            *value += other * scale;
        }
    }

    /// Becomes `a` × `b`.
    #[inline(never)]
    pub fn set_cross(&mut self, a: &Self, b: &Self) {
        for (axis, value) in self.0.iter_mut().enumerate() {
            *value = a.cross(b, axis);
        }
    }

    /// One axis of `self` × `other`.
    #[inline(never)]
    pub fn cross(&self, other: &Self, axis: usize) -> f32 {
        let (next, last) = match axis {
            0 => (1, 2),
            1 => (2, 0),
            _ => (0, 1),
        };
        self.0[next] * other.0[last] - self.0[last] * other.0[next]
    }
}
