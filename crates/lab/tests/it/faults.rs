//! A slice of the fault campaign, and that it can tell a failure.

use std::path::Path;

use bringup::{Supply, limits};
use lab::faults::{Campaign, Ending, Report, table};
use measure::batch::QUIET;
use protocol::settings::Setting;
use twin::scenario::Scenario;
use twin::{Firmware, files};

fn native(runs: u32, settings: &[(Setting, f32)]) -> Report {
    let campaign = Campaign {
        seed: 7,
        runs,
        firmware: Firmware::Native,
        robot: None,
        settings: settings.iter().copied().collect(),
    };
    campaign.run(QUIET)
}

#[test]
fn none_of_400_native_runs_is_unsafe() {
    let report = native(400, &[]);
    assert!(report.passed(), "{report:#?}");
    assert_eq!((report.all.runs, report.survivable.runs), (400, 200));
    assert!(report.all.stopped_safely > 100);
}

#[test]
fn nor_of_six_on_the_image() {
    let campaign = Campaign {
        seed: 7,
        runs: 6,
        ..Campaign::default()
    };
    let report = campaign.run(QUIET);
    assert!(report.passed(), "{report:#?}");
}

/// The first failure of this ending is a file that fails with the same evidence.
fn fails_again(report: &Report, ending: Ending) {
    assert!(!report.passed());
    let mut failures = report.failures.iter();
    let failure = failures.find(|failure| failure.ending == ending).unwrap();
    let scenario = Scenario::parse(Path::new("again"), &failure.scenario, None).unwrap();
    let outcome = scenario.run(Firmware::Native);
    assert!(!outcome.passed);
    for text in &failure.evidence {
        assert!(outcome.to_string().contains(text), "{text}\n{outcome}");
    }
}

#[test]
fn stopping_is_no_way_out() {
    let report = native(4, &[(Setting::StartHeld, 1.0)]);
    assert_eq!(report.all.stopped_safely, 4);
    fails_again(&report, Ending::StoppedSafely);
}

#[test]
fn a_robot_that_drives_on_in_silence_is_unsafe() {
    fails_again(
        &native(30, &[(Setting::SilenceTimeout, 60.0)]),
        Ending::Neither,
    );
}

#[test]
fn the_papers_robot_has_doctors_limits_and_survives_the_scenarios() {
    let paper = files::robot("paper").unwrap();
    for limit in limits(Supply::Buck, 8.0, 0.04) {
        assert!(paper.settings.contains(&limit), "{limit:?}");
    }
    let outcomes = table::on_the_papers_robot(&Firmware::Native).unwrap();
    assert!(outcomes.len() > 12);
    for (name, outcome) in outcomes {
        assert!(outcome.passed, "{name}\n{outcome}");
    }
}
