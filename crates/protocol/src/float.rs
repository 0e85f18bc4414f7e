//! Tests and conversions that work on a float's bits. The chip has no floating-point unit: each
//! `as` from a float costs it 80 bytes and 250 cycles, and each comparison a call.

/// The nearest whole number to `value`, which must be within ±4,194,304.
#[inline(never)]
pub fn round(value: f32) -> i32 {
    // Next to 1.5·2²³ a float's last bit is worth 1, so the sum's low bits are the answer.
    const BIG: f32 = 12_582_912.0;
    (value + BIG).to_bits().wrapping_sub(BIG.to_bits()) as i32
}

/// Whether `value` is zero, of either sign, or too near it to matter (below 2⁻¹²⁵).
#[inline(always)]
pub fn is_zero(value: f32) -> bool {
    value.to_be_bytes()[0] & 0x7F == 0
}

/// An integer that sorts as `value` does, with NaN beyond the infinities.
#[inline(never)]
pub fn rank(value: f32) -> i32 {
    let size = value.abs().to_bits() as i32;
    if value.is_sign_negative() {
        -size
    } else {
        size
    }
}
