//! The watch: which kinds of hopeless balancing it names, and when.

use control::watch::Watch;
use control::{ROUND_HZ, ROUND_S, Trouble};

use crate::assert_near;

/// Runs `round` for up to 20 s, and returns the first trouble with its time.
fn first(mut round: impl FnMut(&mut Watch, u16) -> Option<Trouble>) -> Option<(Trouble, f32)> {
    let mut watch = Watch::default();
    (0..20 * u16::from(ROUND_HZ))
        .find_map(|n| Some((round(&mut watch, n)?, f32::from(n) * ROUND_S)))
}

#[test]
fn wheels_that_do_all_they_may_to_no_effect_are_a_runaway() {
    for (limited, flat_out, spinning, seconds) in [
        (true, false, false, 1.0),
        (true, true, false, 1.0 / 2.0),
        (false, false, true, 1.0 / 6.0),
    ] {
        let (trouble, time_s) = first(|watch, _| {
            watch.flat_out = flat_out;
            watch.trouble(false, limited, spinning)
        })
        .unwrap();
        assert_eq!(trouble, Trouble::Runaway);
        assert_near(time_s, seconds, ROUND_S);
    }
}

#[test]
fn a_body_that_responds_or_a_limit_that_lets_up_is_none() {
    assert_eq!(first(|watch, _| watch.trouble(true, true, true)), None);
    assert_eq!(
        first(|watch, n| watch.trouble(false, n % 80 > 0, false)),
        None
    );
}

#[test]
fn stalls_in_a_row_are_trouble_and_sooner_if_they_jolt_nothing() {
    let stalling = |rounds: u16, jolted| {
        first(|watch, n| {
            if n % rounds == 0 {
                watch.stalled();
            }
            watch.trouble(jolted, false, false)
        })
    };
    let (on_floor, floor_s) = stalling(20, true).unwrap();
    let (in_air, air_s) = stalling(20, false).unwrap();
    assert_eq!((on_floor, in_air), (Trouble::Stalled, Trouble::Runaway));
    assert!(0.0 < air_s && air_s < floor_s && floor_s < 3.0);
    assert_eq!([true, false].map(|jolted| stalling(150, jolted)), [None; 2]);
}

#[test]
fn only_quick_swings_between_the_limits_of_lean_are_unstable() {
    let swinging = |rounds: u16| {
        let found = first(|watch, n| {
            watch.leans_fully((n / rounds).is_multiple_of(2));
            watch.trouble(true, false, false)
        });
        found.map(|(trouble, _)| trouble)
    };
    assert_eq!(swinging(30), Some(Trouble::Unstable));
    // A driver who reverses each second, and one long lean.
    assert_eq!([100, u16::MAX].map(swinging), [None; 2]);
}
