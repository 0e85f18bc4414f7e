//! Any settings that the robot accepts, for property tests.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use protocol::settings::{RANGES, Settings};

pub fn seeded() -> ProptestConfig {
    ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    }
}

/// Each is its default, an end of its range, or anything between.
pub fn settings() -> impl Strategy<Value = Settings> {
    let values = RANGES.map(|range| {
        let (min, max) = (range.min, range.max);
        prop_oneof![1 => Just(min), 1 => Just(max), 2 => Just(range.default), 4 => min..=max]
            .prop_map(move |value| if range.whole { value.round() } else { value })
            .prop_map(move |value| {
                if range.allows(value) {
                    value
                } else {
                    range.default
                }
            })
    });
    values.prop_map(Settings)
}
