//! Small arithmetic, shaped for a chip with no floating-point unit: comparisons work on a float's
//! bits.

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
#[inline(never)]
pub fn follow(value: &mut f32, target: f32, fraction: f32) {
    *value += (target - *value) * fraction;
}
