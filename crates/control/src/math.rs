//! Small arithmetic, shaped for a chip with no floating-point unit: comparisons work on a float's
//! bits.

use protocol::float::Operand;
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
    #[inline(never)]
    fn exactly(value: f32, bound: f32) -> f32 {
        if value.abs().to_bits() > bound.abs().to_bits() {
            bound.copysign(value)
        } else {
            value
        }
    }
    // The upper halves mostly settle it, in half the time.
    let size = |value: f32| (value.to_bits() >> 16) as u16 & 0x7FFF;
    if size(value) < size(bound) {
        value
    } else {
        exactly(value, bound)
    }
}

/// The same for a bound in memory.
#[inline(never)]
pub fn limit_to(value: f32, bound: &f32) -> f32 {
    limit(value, *bound)
}

/// The value in `place`, which becomes zero.
#[inline(never)]
pub fn take(place: &mut f32) -> f32 {
    core::mem::take(place)
}

/// `value`, or zero if it is negative.
#[inline(never)]
pub fn positive(value: f32) -> f32 {
    if value.is_sign_negative() { 0.0 } else { value }
}

/// Moves `value` towards `target` by at most `step`, and lands on it exactly.
#[inline(never)]
pub fn approach(value: &mut f32, target: f32, step: f32) {
    let gap = target.minus(value);
    *value = if exceeds(gap, step) {
        step.copysign(gap).plus(value)
    } else {
        target
    };
}

/// One step of a first-order low-pass filter.
#[inline(never)]
pub fn follow(value: &mut f32, target: f32, fraction: f32) {
    (target.minus(value) * fraction).add_to(value);
}
