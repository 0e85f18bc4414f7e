//! The bit tricks, against plain arithmetic.

use proptest::prelude::*;
use protocol::float::{rank, round};
use protocol::wire::Half;

#[test]
fn every_half_reads_as_the_half_crate_reads_it() {
    for bits in (0..=u16::MAX).filter(|bits| bits & 0x7C00 != 0x7C00) {
        assert_eq!(
            Half(bits).get(),
            half::f16::from_bits(bits).to_f32(),
            "{bits:#x}"
        );
    }
}

#[test]
fn a_half_saturates_and_flushes() {
    assert_eq!(Half::new(1e9).get(), 65504.0);
    assert_eq!(Half::new(f32::NEG_INFINITY).get(), -65504.0);
    assert_eq!(Half::new(1e-6).get(), 0.0);
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn a_half_is_the_nearest(mantissa in -1.0f32..1.0, exponent in -6..16) {
        let value = mantissa * 2f32.powi(exponent);
        prop_assume!(value.abs() > 1e-4);
        prop_assert!((Half::new(value).get() - value).abs() <= (half::f16::from_f32(value).to_f32() - value).abs());
    }

    #[test]
    fn round_rounds(value in -4e6f32..4e6, scale in 0..20) {
        let value = value / 2f32.powi(scale);
        prop_assert_eq!(round(value), value.round_ties_even() as i32);
    }

    #[test]
    fn rank_sorts(a in any::<f32>(), b in any::<f32>()) {
        prop_assert_eq!(Some(rank(a).cmp(&rank(b))), a.partial_cmp(&b));
    }
}
