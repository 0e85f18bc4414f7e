//! The fault detector: which kinds of hopeless balancing it names, and when.

use control::{FaultDetector, ROUND_HZ, ROUND_S, Symptoms};
use protocol::codes::Fault;

use crate::assert_near;

fn seen(jolted: bool, limited: bool, spinning: bool) -> Symptoms {
    Symptoms {
        pitch_rate_rad_s: if jolted { 1.0 } else { 0.0 },
        limited,
        spinning,
        veering: false,
    }
}

/// Runs `round` for up to 20 s, and returns the first fault with its time.
fn first(mut round: impl FnMut(&mut FaultDetector, u16) -> Option<Fault>) -> Option<(Fault, f32)> {
    let mut faults = FaultDetector::default();
    (0..20 * u16::from(ROUND_HZ))
        .find_map(|n| Some((round(&mut faults, n)?, f32::from(n) * ROUND_S)))
}

#[test]
fn wheels_that_do_all_they_may_to_no_effect_are_a_runaway() {
    for (limited, flat_out, spinning, seconds) in [
        (true, false, false, 1.0),
        (true, true, false, 1.0 / 2.0),
        (false, false, true, 1.0 / 6.0),
    ] {
        let (fault, time_s) = first(|faults, _| {
            faults.flat_out = flat_out;
            faults.update(seen(false, limited, spinning))
        })
        .unwrap();
        assert_eq!(fault, Fault::Runaway);
        assert_near(time_s, seconds, ROUND_S);
    }
}

#[test]
fn a_body_that_responds_or_a_limit_that_lets_up_is_none() {
    assert_eq!(
        first(|faults, _| faults.update(seen(true, true, false))),
        None
    );
    assert_eq!(
        first(|faults, n| faults.update(seen(false, n % 80 > 0, false))),
        None
    );
}

#[test]
fn stalls_in_a_row_are_a_fault_and_sooner_if_they_jolt_nothing() {
    let stalling = |rounds: u16, jolted| {
        first(|faults, n| {
            if n % rounds == 0 {
                faults.stalled();
            }
            faults.update(seen(jolted, false, false))
        })
    };
    let (on_floor, floor_s) = stalling(20, true).unwrap();
    let (in_air, air_s) = stalling(20, false).unwrap();
    assert_eq!((on_floor, in_air), (Fault::Stalled, Fault::Runaway));
    assert!(0.0 < air_s && air_s < floor_s && floor_s < 3.0);
    assert_eq!([true, false].map(|jolted| stalling(150, jolted)), [None; 2]);
}

#[test]
fn only_quick_swings_between_the_limits_of_lean_are_unstable() {
    let swinging = |rounds: u16| {
        let found = first(|faults, n| {
            faults.leans_fully((n / rounds).is_multiple_of(2));
            faults.update(seen(true, false, false))
        });
        found.map(|(fault, _)| fault)
    };
    assert_eq!(swinging(30), Some(Fault::Unstable));
    // A driver who reverses each second, and one long lean.
    assert_eq!([100, u16::MAX].map(swinging), [None; 2]);
}

#[test]
fn a_body_that_is_out_of_control_for_over_a_quarter_of_the_time_is_a_fault() {
    let calm = seen(true, false, false);
    let thrashing = Symptoms {
        pitch_rate_rad_s: -3.0,
        ..calm
    };
    for (symptoms, expected) in [
        (
            Symptoms {
                spinning: true,
                ..calm
            },
            Some(Fault::Runaway),
        ),
        (
            Symptoms {
                veering: true,
                ..calm
            },
            Some(Fault::Stalled),
        ),
        (
            Symptoms {
                limited: true,
                ..thrashing
            },
            Some(Fault::Runaway),
        ),
        (thrashing, None),
    ] {
        let [always, half, quarter] = [1, 2, 4].map(|rounds| {
            first(|faults, n| faults.update(if n % rounds == 0 { symptoms } else { calm }))
        });
        let found = [always, half, quarter].map(|found| Some(found?.0));
        assert_eq!(found, [expected, expected, None]);
        assert!(always.is_none_or(|(_, time_s)| (time_s - 0.85).abs() <= 2.0 * ROUND_S));
    }
}
