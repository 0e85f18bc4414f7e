//! The defaults are not fitted to one model. `cargo xtask campaign` has the large populations.

use lab::sticks::{self, FULL_RAD_S};
use measure::batch::{self, QUIET};
use measure::margins::{self, Change};
use measure::push;
use population::family;
use protocol::settings::Setting::*;
use protocol::settings::Settings;
use twin::{Firmware, Setup};

use crate::bench::{NONE, entrant, misses};

fn failures(robots: &[plant::Params]) -> Vec<String> {
    let failed = batch::run(robots, QUIET, |robot| {
        robot.validate().unwrap();
        let setup = Setup {
            robot: robot.clone(),
            firmware: Firmware::Native,
            ..Setup::default()
        };
        (!measure::push::stands_and_takes_its_own(&setup)).then(|| family::describe(robot))
    });
    failed.into_iter().flatten().collect()
}

#[test]
fn random_robots_stand_and_take_their_push() {
    assert_eq!(failures(&Vec::from_iter((0..24).map(family::robot))), NONE);
    assert_eq!(failures(&[family::build(6.0, 0.2, 0.15)]).len(), 1);
}

#[test]
fn so_do_the_corners() {
    assert_eq!(failures(&family::corners()), NONE);
}

#[test]
fn it_copes_with_weak_motors_a_slippery_floor_a_slope_and_moves() {
    let native = entrant(Firmware::Native, &[]);
    for trial in ["weak", "slippery", "slope", "move"] {
        assert_eq!(misses(&native, trial), NONE);
    }
}

#[test]
fn the_image_keeps_6_db_and_4_ms() {
    for change in [
        Change::GainDb(6.0),
        Change::GainDb(-6.0),
        Change::DelayS(0.004),
    ] {
        let stable = margins::is_stable_with(&Setup::default(), &Settings::default(), change);
        assert!(stable, "{change:?}");
    }
}

#[test]
fn the_margins_end_where_stability_does() {
    let native = entrant(Firmware::Native, &[]);
    let (setup, settings) = (&native.setup, Settings::default());
    let found = margins::measure(setup, &settings);
    assert!(
        found.gain_db() >= 6.0 && found.delay_s >= 0.004,
        "{found:?}"
    );
    for change in [
        Change::GainDb(found.gain_up_db + margins::GAIN_STEP_DB),
        Change::GainDb(-found.gain_down_db - margins::GAIN_STEP_DB),
        Change::DelayS(0.05),
    ] {
        assert!(
            !margins::is_stable_with(setup, &settings, change),
            "{change:?}"
        );
    }
}

#[test]
fn no_stick_fells_it() {
    let native = entrant(Firmware::Native, &[]);
    let mut drivers = sticks::slammers(&[0.1, 0.4, 1.3, 3.0], FULL_RAD_S);
    drivers.extend((0..12).map(|seed| sticks::random(seed, [FULL_RAD_S, 1e9][seed as usize % 2])));
    batch::run(&drivers, QUIET, |driver| {
        assert_eq!(driver.drive(native.settled()), Ok(()), "{}", driver.name);
    });
}

#[test]
fn without_its_reserve_a_full_stick_does_and_an_absurd_one_is_ignored() {
    let reckless = [(MaxSpeed, 80.0), (DriveAccel, 200.0), (MaxLean, 0.7)];
    let twin = entrant(Firmware::Native, &reckless).settled();
    assert!(push::is_upright(&twin));
    let survives = |size_rad_s| {
        sticks::slammers(&[3.0], size_rad_s)[0]
            .drive(twin.clone())
            .is_ok()
    };
    assert_eq!(
        [FULL_RAD_S, f64::from(f32::MAX)].map(survives),
        [false, true]
    );
}
