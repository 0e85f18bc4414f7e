//! Real builds and steady driving: slices of the campaigns `bodies`, `steady` and `released`.

use lab::bench::{Value, figures_of_bodies};
use lab::{released, steady};
use measure::batch::{self, QUIET};
use plant::Params;
use protocol::settings::Setting::*;
use protocol::settings::Settings;
use twin::Firmware;

use crate::bench::{NONE, entrant, misses};

#[test]
fn any_body_takes_its_push_and_is_calm() {
    assert_eq!(misses(&entrant(Firmware::Native, &[]), "bodies"), NONE);
}

#[test]
fn builds_are_calm_take_a_push_and_cross_a_sill() {
    let native = entrant(Firmware::Native, &[]);
    assert_eq!(
        [misses(&native, "builds"), misses(&native, "sill")],
        [NONE; 2]
    );
}

#[test]
fn a_body_that_fell_counts_as_the_loudest() {
    let figures = figures_of_bodies(&[Some(1.0), None, Some(16.0), Some(2.0)]);
    assert_eq!(figures, [75.0, 9.0, 50.0].map(Value::Number));
    assert_eq!(figures_of_bodies(&[Some(1.0), None])[1], Value::Failed);
}

#[test]
fn the_released_gains_stand_what_they_stood_with_no_more_buzz() {
    let slice = Vec::from_iter(released::stood().into_iter().step_by(8));
    assert!(slice.len() > 15);
    let worse = batch::run(&slice, QUIET, |robot| robot.today().err());
    assert_eq!(Vec::from_iter(worse.into_iter().flatten()), NONE);
}

#[test]
fn steady_driving_stays_up_and_reaches_what_is_allowed() {
    let native = entrant(Firmware::Native, &[]);
    // 11 is prime to the 3 floors and the 7 steerings, so the slice has each of them.
    let slice = Vec::from_iter(steady::cases().into_iter().step_by(11));
    let failures = batch::run(&slice, QUIET, |case| {
        let what = case
            .drive(native.settled(), &Settings::default(), 20.0)
            .err()?;
        Some(format!("{case}: {what}"))
    });
    assert_eq!(Vec::from_iter(failures.into_iter().flatten()), NONE);
}

#[test]
fn the_sweep_notices_a_robot_that_holds_back_or_falls() {
    let case = |friction| steady::Case {
        shares: [0.6, 0.4],
        friction,
    };
    for (limits, friction, words) in [
        (&[(MaxSpeed, 15.0)][..], 0.9, "reached a speed"),
        (&[(MaxSteering, 1.0)], 0.9, "reached a steering"),
        (&[], 0.01, "fell"),
    ] {
        let twin = entrant(Firmware::Native, limits).settled();
        let what = case(friction)
            .drive(twin, &Settings::default(), 0.0)
            .unwrap_err();
        assert!(what.contains(words), "{what}");
    }
}

#[test]
fn what_is_allowed_follows_the_settings_the_grip_and_the_step_rate() {
    let settings =
        Settings::default().with(&[(MaxSpeed, 44.0), (MaxSteering, 8.0), (MaxWheelSpeed, 55.0)]);
    for (stick, microsteps, friction, wanted) in [
        ([-10.0, 20.0], 8, 0.9, [10.0, 8.0]),
        // Their sum is the top speed, and 1.6 m/s × 1.874 rad/s is the cornering limit.
        ([44.0, -8.0], 8, 0.9, [40.017, 3.983]),
        // 0.8 m/s × 1.226 rad/s is 0.1 g.
        ([20.0, 8.0], 8, 0.1, [20.0, 2.606]),
        // 28,000 steps a second are 27.49 rad/s, of which a quarter is kept for balancing.
        ([44.0, 0.0], 32, 0.9, [20.617, 0.0]),
    ] {
        let mut robot = Params::default();
        robot.driver.microsteps = microsteps;
        let allowed = steady::allowed(stick, &settings, &robot, friction);
        assert_eq!(allowed.map(|rad_s| (1e3 * rad_s).round() / 1e3), wanted);
    }
}
