//! Vectors in the robot's axes. Each operation stays out of line and takes references, which costs
//! the chip the least code.

use protocol::float::{Operand, load};

pub const X: usize = 0;
pub const Y: usize = 1;
pub const Z: usize = 2;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Vec3(pub [f32; 3]);

impl Vec3 {
    #[inline(never)]
    pub fn set(&mut self, other: &Self) {
        *self = *other;
    }

    /// Becomes `counts`·`scale` − `offset`.
    #[inline(never)]
    pub fn set_difference(&mut self, counts: &[i32; 3], scale: f32, offset: &Self) {
        for (axis, value) in self.0.iter_mut().enumerate() {
            (counts[axis] as f32 * scale)
                .minus(&offset.0[axis])
                .store(value);
        }
    }

    /// Adds `other`·`scale`.
    #[inline(never)]
    pub fn add_scaled(&mut self, other: &Self, scale: f32) {
        for (value, other) in self.0.iter_mut().zip(&other.0) {
            scale.times(other).add_to(value);
        }
    }

    /// One axis of `self` × `other`.
    #[inline(never)]
    pub fn cross(&self, other: &Self, axis: usize) -> f32 {
        let (next, last) = match axis {
            X => (Y, Z),
            Y => (Z, X),
            _ => (X, Y),
        };
        load(&self.0[next]).times(&other.0[last]) - load(&self.0[last]).times(&other.0[next])
    }

    /// Keeps its direction in space while the axes turn by `turn_rad`: v′ = v × ω.
    ///
    /// Each axis is updated from the newest values of the others. Alternating `reversed` makes that
    /// the leapfrog rule, which is of second order and does not lengthen the vector, for the price
    /// of one cross product.
    #[inline(never)]
    pub fn rotate(&mut self, turn_rad: &Self, reversed: bool) {
        for step in 0..3 {
            let axis = if reversed { Z - step } else { step };
            self.cross(turn_rad, axis).add_to(&mut self.0[axis]);
        }
    }
}
