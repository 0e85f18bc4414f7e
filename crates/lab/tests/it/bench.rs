//! The targets, on the image where that is cheap. `cargo xtask campaign bench` has all in full.

use lab::bench::{Trial, Value, Verdict};
use measure::Entrant;
use protocol::settings::Setting;
use protocol::settings::Setting::*;
use twin::Firmware;
use twin::scenario::Scenario;

pub fn entrant(firmware: Firmware, changes: &[(Setting, f32)]) -> Entrant {
    let mut scenario = Scenario::default();
    scenario.settings.extend(changes.iter().copied());
    Entrant::new(&scenario, firmware)
}

/// The keys of the trial's figures that miss their targets.
pub fn misses(entrant: &Entrant, name: &str) -> Vec<&'static str> {
    let trial = Trial::by_name(name).unwrap();
    let figures = trial.figures.iter().zip(trial.measure(entrant));
    figures
        .inspect(|(figure, value)| println!("{}: {}", figure.label, figure.show(*value)))
        .filter(|(figure, value)| figure.judge(*value) == Verdict::Missed)
        .map(|(figure, _)| figure.key)
        .collect()
}

pub const NONE: [&str; 0] = [];

/// The longest tick is the scenario `budgets`, and the largest push is in `push.rs`.
#[test]
fn the_image_stands_drives_and_comes_back() {
    let image = entrant(Firmware::Image, &[]);
    for trial in ["stand", "drive", "return"] {
        assert_eq!(misses(&image, trial), NONE);
    }
}

#[test]
fn each_trial_notices_a_robot_that_is_worse_at_it() {
    let cases: [(_, &[_], _); 7] = [
        (
            "stand",
            &[
                (PositionKp, 0.0),
                (StepDither, 0.0),
                (BalancePoint, 0.02),
                (BalanceLearning, 0.0),
            ],
            "wander_mm",
        ),
        ("drive", &[(MaxSpeed, 30.0)], "speed_m_s"),
        ("drive", &[(DriveAccel, 5.0)], "speed_m_s"),
        (
            "return",
            &[(PositionKp, 0.0), (BalanceLearning, 0.0)],
            "return_s",
        ),
        ("slope", &[(BalanceLearning, 0.0)], "slope_mm"),
        ("move", &[(Track, 0.175)], "angle_error_percent"),
        ("move", &[(WheelRadius, 0.041)], "distance_error_percent"),
    ];
    for (trial, changes, key) in cases {
        let missed = misses(&entrant(Firmware::Native, changes), trial);
        assert!(missed.contains(&key), "{changes:?}");
    }
}

#[test]
fn a_robot_that_cannot_stand_has_no_figures() {
    let limp = entrant(Firmware::Native, &[(AngleKp, 0.0), (AngleKd, 0.0)]);
    for trial in lab::bench::TRIALS {
        for value in trial.measure(&limp) {
            let nothing = [Value::Failed, Value::Blank, Value::Number(0.0)];
            let is_share = trial.figures[0].unit == "%";
            assert!(
                nothing[..2 + usize::from(is_share)].contains(&value),
                "{}: {value:?}",
                trial.name
            );
        }
    }
}

#[test]
fn a_verdict_knows_which_way_is_better() {
    let verdicts = |trial, numbers: [f64; 3]| {
        let figure = Trial::by_name(trial).unwrap().figures[0];
        assert_eq!(figure.judge(Value::Failed), Verdict::Missed);
        assert_eq!(figure.judge(Value::Blank), Verdict::NotMeasured);
        numbers.map(|number| figure.judge(Value::Number(number)))
    };
    let rising = [Verdict::Missed, Verdict::Met, Verdict::AimMet];
    assert_eq!(verdicts("push", [0.84, 0.85, 1.0]), rising);
    assert_eq!(verdicts("stand", [5.1, 5.0, 1.0]), rising);
}
