//! The tuner. `cargo xtask campaign tune tune-body identify` runs the whole populations.

use std::time::Duration;

use lab::tuning::{self, Summary, Wrong};
use link::Session;
use measure::batch::{self, QUIET};
use plant::Params;
use pollster::FutureExt;
use population::family;
use protocol::messages::flags;
use protocol::settings::Setting::*;
use protocol::settings::Settings;
use tune::choice::{Taken, choose};
use tune::design::BALANCING;
use tune::live::by_hand::{STAGES, Tuner};
use tune::live::identify::identify;
use tune::live::{self, Error};
use tune::uncertainty::{USUAL, variants};
use tune::{described, rig, values};
use twin::{Firmware, Handle};

fn standing() -> (Handle, Session) {
    tuning::standing(&Params::default(), &Settings::default(), Firmware::Native).unwrap()
}

#[test]
fn the_first_robots_of_the_campaign_gain_and_are_calm() {
    let seeds = Vec::from_iter(0..6);
    let outcomes = batch::run(&seeds, QUIET, |&seed| {
        tuning::from_description(seed, Wrong::All)
    });
    let summary = Summary::new(&outcomes);
    // So few cannot show a share of 5%, or a median to 5%.
    assert!(summary.losers <= 1, "{summary:?}");
    assert!(summary.median_gain_percent >= 0.0, "{summary:?}");
    let gain: f64 = outcomes.iter().map(|one| one.ratio() - 1.0).sum();
    assert!(gain > 0.0, "{gain} {summary:?}");
    assert!(summary.worst_buzz_deg_s <= 8.0, "{summary:?}");
}

#[test]
fn a_robot_that_the_defaults_suit_keeps_them_and_gets_its_sizes() {
    let mut robot = twin::files::robot("typical").unwrap().params;
    robot.wheels.track_m = 0.2;
    let defaults = Settings::default();
    let choice = choose(&robot, &defaults, USUAL, &|| {});
    assert_eq!(choice.taken, Taken::Sizes, "{:?}", choice.design);
    assert_eq!(
        values(&choice.settings, BALANCING),
        values(&defaults, BALANCING)
    );
    assert_eq!(choice.settings[Track], 0.2);
}

#[test]
fn variants_are_real_builds_that_keep_what_the_description_states() {
    let mut robot = Params::default();
    robot.wheels.play_deg = 0.3;
    let variants = variants(&robot, USUAL);
    for variant in &variants {
        assert_eq!(variant.wheels.play_deg, 0.3);
        assert!(variant.floor.roughness_m > 0.0 && variant.sensor.full_step_vibration_g > 0.0);
        let error = robot.body.mass_kg / variant.body.mass_kg - 1.0;
        assert!((error.abs() - USUAL).abs() < 1e-9, "{error}");
    }
    assert_ne!(
        variants[0].motor.damping_n_m_s,
        variants[1].motor.damping_n_m_s
    );
}

#[test]
fn weak_motors_are_named_with_a_change_that_cures_them() {
    let mut robot = family::build(2.2, 0.08, 0.11);
    robot.driver.current_a = 0.3;
    let tuned = described::tune(&robot, &Settings::default(), 0.05, Firmware::Native, QUIET);
    assert!(tuned.is_too_weak(), "{}", tuned.strength);
    let best = &tuned.remedies[0];
    assert!(
        best.change.contains("current") && best.strength >= 1.0,
        "{best:?}"
    );
}

#[test]
fn ideal_robots_and_real_builds_identify_themselves() {
    for robot in (0..3).flat_map(|seed| [family::robot(seed), population::any_body(seed)]) {
        let outcome = tuning::from_robot(robot, Firmware::Native).unwrap();
        assert!(
            outcome.misses().is_empty(),
            "{:?} {outcome:?}",
            outcome.misses()
        );
    }
}

#[test]
fn a_robot_that_rings_lower_gets_a_larger_damper_and_buzzes_less() {
    let [light, heavy] = [0.8, 2.6].map(|mass_kg| {
        let mut robot = twin::files::robot("typical").unwrap().params;
        robot.body.mass_kg = mass_kg;
        tuning::from_robot(robot, Firmware::Native).unwrap()
    });
    assert!(
        heavy.settings[Ringing] < 0.8 * light.settings[Ringing],
        "{heavy:?} {light:?}"
    );
    assert!(
        heavy.settings[Damper] > 1.2 * light.settings[Damper],
        "{heavy:?} {light:?}"
    );
    let buzz = |settings| rig::buzz_deg_s(&heavy.robot, &settings).unwrap();
    let old_damper = heavy
        .settings
        .with(&values(&Settings::default(), &[Damper]));
    assert!(buzz(heavy.settings) < buzz(old_damper));
}

#[test]
fn a_robot_that_is_jostled_stops_the_experiment_and_stays_up() {
    let (twin, mut session) = standing();
    let jostle = |_, _| twin.lock().push(0.6);
    let error = identify(&mut session, &Settings::default(), &jostle)
        .block_on()
        .unwrap_err();
    assert!(matches!(error, Error::Aborted(_)), "{error}");
    session.sleep(Duration::from_secs(3)).block_on().unwrap();
    assert_eq!(
        session.status().block_on().unwrap().flags & (flags::BUSY | flags::UNSAVED),
        0
    );
    assert_eq!(twin.lock().state().landed_ns, None);
}

#[test]
fn a_trial_reverts_by_itself_unless_it_is_kept() {
    let (_twin, mut session) = standing();
    let changes = [(AngleKp, 777.0)];
    let a_while = Duration::from_secs(live::TRIAL_S.into());
    assert!(
        live::try_out(&mut session, &changes)
            .block_on()
            .unwrap()
            .unwrap()
            .is_calm()
    );
    assert_eq!(session.get(AngleKp).block_on().unwrap(), 777.0);
    session.sleep(a_while).block_on().unwrap();
    assert_eq!(session.settings().block_on().unwrap(), Settings::default());
    assert!(matches!(
        live::keep(&mut session, &changes).block_on(),
        Err(Error::TrialOver)
    ));

    live::try_out(&mut session, &changes).block_on().unwrap();
    live::keep(&mut session, &changes).block_on().unwrap();
    session.sleep(a_while).block_on().unwrap();
    assert_eq!(session.get(AngleKp).block_on().unwrap(), 777.0);
}

#[test]
fn settings_that_make_it_rough_are_undone_at_once() {
    let (_twin, mut session) = standing();
    let reading = live::try_out(&mut session, &[(SpeedKp, 0.1)])
        .block_on()
        .unwrap();
    assert!(!reading.is_some_and(|reading| reading.is_calm()));
    assert_eq!(session.settings().block_on().unwrap(), Settings::default());
}

#[test]
fn by_hand_the_readings_show_what_each_step_says_they_will() {
    let (twin, mut session) = standing();
    let mut settings = Settings::default();
    let mut tuner = Tuner::new(&mut session, &mut settings);
    let [p, d, _] = STAGES;
    let mut read = |stage, value| tuner.attempt(stage, value).block_on().unwrap().reading;
    let low_p = read(p, 400.0).unwrap();
    let usual = read(p, 880.0).unwrap();
    assert!(usual.is_calm() && usual.swings <= 3, "{usual:?}");
    assert!(
        low_p.oscillation_deg > 2.0 * usual.oscillation_deg,
        "{low_p:?} {usual:?}"
    );
    let low_d = read(d, 50.0).unwrap();
    assert!(
        low_d.swings > usual.swings && low_d.sway_deg > 1.5 * usual.sway_deg,
        "{low_d:?}"
    );
    read(d, 140.0);
    let high_d = read(d, 350.0);
    assert!(
        high_d.is_none_or(|reading| reading.is_buzzing()),
        "{high_d:?}"
    );
    assert_eq!(
        (settings[AngleKd], session.get(AngleKd).block_on().unwrap()),
        (140.0, 140.0)
    );
    assert_eq!(twin.lock().state().landed_ns, None);
}

#[test]
fn unattended_a_sound_gain_stays_and_no_gain_moves_the_wrong_way() {
    let [p, d, _] = STAGES;
    let cases = [(p, 1.0), (d, 1.0), (p, 0.5), (d, 0.5)];
    let cases = Vec::from_iter((20..26).flat_map(|seed| cases.map(|case| (seed, case))));
    let moves = batch::run(&cases, QUIET, |&(seed, (stage, factor))| {
        let before = factor * Settings::default()[stage.setting];
        let mut settings = Settings::default().with(&[(stage.setting, before)]);
        let (_twin, mut session) =
            tuning::standing(&population::build(seed), &settings, Firmware::Native).unwrap();
        Tuner::new(&mut session, &mut settings)
            .sweep(stage, &mut drop)
            .block_on()
            .unwrap();
        settings[stage.setting] / before
    });
    for ((seed, (stage, factor)), moved) in cases.iter().zip(&moves) {
        let is_right = if *factor == 1.0 {
            *moved == 1.0
        } else {
            *moved >= 1.0
        };
        assert!(
            is_right,
            "{seed}: {factor} of {} moved by {moved}",
            stage.letter
        );
    }
    assert!(
        moves.iter().filter(|&&moved| moved > 1.0).count() >= 3,
        "{moves:?}"
    );
}

#[test]
fn by_hand_the_i_step_cures_a_drift() {
    let mut settings = Settings::default().with(&[(BalanceLearning, 0.0), (PositionKp, 0.0)]);
    let (twin, mut session) =
        tuning::standing(&Params::default(), &settings, Firmware::Native).unwrap();
    twin.lock().apply(&plant::Event::Slope { angle_deg: 2.0 });
    session.sleep(Duration::from_secs(3)).block_on().unwrap();
    let mut drifts = Vec::new();
    let mut note =
        |attempt: live::by_hand::Attempt| drifts.push(attempt.reading.unwrap().drift_mm_s.abs());
    Tuner::new(&mut session, &mut settings)
        .sweep(STAGES[2], &mut note)
        .block_on()
        .unwrap();
    assert!(
        drifts[0] > 50.0 && drifts[2] < drifts[0] / 2.0,
        "{drifts:?}"
    );
    assert!(settings[SpeedKi] > 0.0);
}
