//! Floats on a chip that has no unit for them. Each `as` from a float costs it 80 bytes and 250
//! cycles, and each comparison a call, so tests and conversions work on the bits. Fetching or storing
//! one costs 16 bytes, and naming its place only 4, so operands in memory go by reference.

/// Arithmetic whose second operand is in memory: a field, an element or a setting. Each is 12 bytes
/// shorter than the operator, and 6 cycles slower. Give it no constant or local.
pub trait Operand {
    fn plus(self, other: &Self) -> Self;
    fn minus(self, other: &Self) -> Self;
    fn times(self, other: &Self) -> Self;
    fn over(self, other: &Self) -> Self;
    /// Writes itself to `place`, and is passed on.
    fn store(self, place: &mut Self) -> Self;
    /// Writes itself to `place`, and returns how much larger it is than what was there.
    fn gain_on(self, place: &mut Self) -> Self;
    /// Adds itself to `place`, and returns the sum.
    fn add_to(self, place: &mut Self) -> Self;
}

impl Operand for f32 {
    #[inline(never)]
    fn plus(self, other: &Self) -> Self {
        self + other
    }

    #[inline(never)]
    fn minus(self, other: &Self) -> Self {
        self - other
    }

    #[inline(never)]
    fn times(self, other: &Self) -> Self {
        self * other
    }

    #[inline(never)]
    fn over(self, other: &Self) -> Self {
        self / other
    }

    #[inline(never)]
    fn store(self, place: &mut Self) -> Self {
        *place = self;
        self
    }

    #[inline(never)]
    fn gain_on(self, place: &mut Self) -> Self {
        self - core::mem::replace(place, self)
    }

    #[inline(never)]
    fn add_to(self, place: &mut Self) -> Self {
        *place += self;
        *place
    }
}

/// The value in `place`, to begin a chain of [`Operand`]s with.
#[inline(never)]
pub fn load(place: &f32) -> f32 {
    *place
}

/// The nearest whole number to `value`, which must be within ±4,194,304.
#[inline(never)]
pub fn round(value: f32) -> i32 {
    // Next to 1.5·2²³ a float's last bit is worth 1, so the sum's low bits are the answer.
    const BIG: f32 = 12_582_912.0;
    (value + BIG).to_bits().wrapping_sub(BIG.to_bits()) as i32
}

/// The same for a value in memory, that fits 16 bits.
#[inline(never)]
pub fn whole(place: &f32) -> i16 {
    round(*place) as i16
}

/// Whether `value` is zero, of either sign, or too near it to matter (below 2⁻¹²⁵).
#[inline(always)]
pub fn is_zero(value: f32) -> bool {
    // Out of line, or the compiler widens the test to all four bytes.
    #[inline(never)]
    fn is_least(top_byte: u8) -> bool {
        top_byte & 0x7F == 0
    }
    is_least(value.to_be_bytes()[0])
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

/// Whether `value` is larger in size than the constant `bound`. NaN is. It looks only at the upper
/// halves, so it may miss by 0.8%.
#[inline(always)]
pub fn is_beyond(value: f32, bound: f32) -> bool {
    // Out of line, or the compiler widens the test to all four bytes.
    #[inline(never)]
    fn is_larger(value: u16, bound: u16) -> bool {
        value & 0x7FFF > bound
    }
    is_larger(
        (value.to_bits() >> 16) as u16,
        (bound.to_bits() >> 16) as u16,
    )
}

/// Whether `value` is between two positive constants, as nearly. NaN is not.
#[inline(always)]
pub fn is_between(value: f32, [low, high]: [f32; 2]) -> bool {
    let upper_half = |value: f32| (value.to_bits() >> 16) as u16;
    (upper_half(low)..=upper_half(high)).contains(&upper_half(value))
}

/// Whether `value` is, bit for bit, what is in `place`.
#[inline(never)]
pub fn is_same(value: f32, place: &f32) -> bool {
    value.to_bits() == place.to_bits()
}
