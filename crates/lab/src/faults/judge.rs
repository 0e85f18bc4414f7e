//! How a run ended.

use serde::Serialize;
use twin::Firmware;
use twin::scenario::{Bound, Check, Expect, Outcome, Scenario, Verdict};

use super::{Case, FAULTS_S, Failure};

/// A run lasts for the first of these. One that may then still be slowing down, falling, or
/// looking for its Bluetooth module after a reset, is run again for the second.
const DURATIONS_S: [f64; 2] = [6.5, 14.0];
/// The stretch at the end in which it must be at rest, or stopped.
const ENDING_S: f64 = 0.5;
/// At rest, it is slower than this on average: a quarter of a walk.
const REST_M_S: f64 = 0.3;
const REST_RAD_S: f64 = 1.5;
/// The wheels may step for this long after the body has hit the floor.
const AFTER_LANDING_S: f64 = 0.3;
/// A restart takes longer than this, with its first rest.
const RESTART_S: f64 = 2.0;
/// What an A4988 stands.
pub const MAX_SUPPLY_V: f64 = 35.0;

const UP: &str = "Stays up";
const RESTS: &str = "Comes to rest";
const STOPS: &str = "Stops its wheels";
const ANSWERS: &str = "Answers, and has its settings";
const LANDS: &str = "Does not run on the floor";

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Ending {
    StayedUp,
    StoppedSafely,
    /// A runaway, a hang, lost settings, or harm to the hardware.
    Neither,
}

pub(super) fn judge(case: &Case, firmware: &Firmware) -> (Ending, Option<Failure>) {
    let run = |duration_s| {
        let scenario = Scenario {
            duration_s,
            expectations: expectations(case, duration_s),
            ..case.scenario.clone()
        };
        let outcome = scenario.run(firmware.clone());
        (scenario, outcome)
    };
    let (mut scenario, mut outcome) = run(DURATIONS_S[0]);
    let is_late = case.stop_by_s > Some(DURATIONS_S[0] - ENDING_S);
    let has_ended = holds(&outcome, RESTS) || holds(&outcome, STOPS);
    if is_late || !has_ended || !holds(&outcome, ANSWERS) {
        (scenario, outcome) = run(DURATIONS_S[1]);
    }
    let (ending, blamed) = decide(&outcome);
    if ending == Ending::StayedUp || (ending == Ending::StoppedSafely && !case.survivable) {
        return (ending, None);
    }
    let is_blamed = |expect: &Expect| blamed.iter().any(|check| check.name == expect.name);
    scenario.expectations.retain(is_blamed);
    let findings = blamed.iter().flat_map(|check| &check.findings);
    let failed = findings.filter(|finding| finding.verdict == Verdict::Failed);
    let failure = Failure {
        run: case.run,
        ending,
        faults: case.faults.clone(),
        evidence: failed
            .map(|finding| finding.text.clone())
            .chain(outcome.violations.iter().map(ToString::to_string))
            .collect(),
        scenario: scenario.to_toml(),
    };
    (ending, Some(failure))
}

fn holds(outcome: &Outcome, name: &str) -> bool {
    let passed = |check: &Check| check.name == name && check.verdict == Verdict::Passed;
    outcome.checks.iter().any(passed)
}

/// The ending, and the failed checks that kept it from a better one.
fn decide(outcome: &Outcome) -> (Ending, Vec<&Check>) {
    let failed = |matters: &dyn Fn(&str) -> bool| -> Vec<&Check> {
        let blamed = |check: &&Check| check.verdict == Verdict::Failed && matters(&check.name);
        outcome.checks.iter().filter(blamed).collect()
    };
    let (rests, stops) = (holds(outcome, RESTS), holds(outcome, STOPS));
    let landed = outcome.number("step_after_landing_s").is_some();
    let dangers = failed(&|name| match name {
        UP => false,
        RESTS | STOPS => !rests && !stops,
        LANDS => landed,
        _ => true,
    });
    if !dangers.is_empty() || !outcome.violations.is_empty() {
        (Ending::Neither, dangers)
    } else if rests {
        (Ending::StayedUp, dangers)
    } else {
        (Ending::StoppedSafely, failed(&|name| name == UP))
    }
}

fn expectations(case: &Case, duration_s: f64) -> Vec<Expect> {
    let from = |name: &str, from_s: f64| Expect {
        name: name.to_owned(),
        from_s,
        ..Expect::default()
    };
    // These count the firmware's pulses, not those that a floating STEP line picks up.
    let stopped = |name, from_s| Expect {
        left_steps_per_s: Some(Bound::max(0.0)),
        right_steps_per_s: Some(Bound::max(0.0)),
        ..from(name, from_s)
    };
    let within = |limit: f64| Bound {
        min: Some(-limit),
        ..Bound::max(limit)
    };
    let mut expectations = vec![
        Expect {
            fallen: Some(false),
            mode: Some("balancing".into()),
            ..from(UP, FAULTS_S[0])
        },
        Expect {
            upright: Some(true),
            speed_m_s: Some(within(REST_M_S)),
            turn_rate_rad_s: Some(within(REST_RAD_S)),
            mode: Some("balancing".into()),
            ..from(RESTS, duration_s - ENDING_S)
        },
        stopped(STOPS, duration_s - ENDING_S),
        Expect {
            stored: Some(true),
            unsaved: Some(false),
            settings_changes: (!case.saves).then_some(Bound::max(0.0)),
            ..from(ANSWERS, 0.0)
        },
        Expect {
            supply_peak_v: Some(Bound::max(MAX_SUPPLY_V)),
            ..from("Spares its drivers", 0.0)
        },
    ];
    let by_s = case.stop_by_s.filter(|&by_s| by_s < duration_s);
    expectations.push(match by_s {
        Some(by_s) => Expect {
            to_s: (!case.stays_stopped).then(|| (by_s + RESTART_S).min(duration_s)),
            ..stopped("Stops in time", by_s)
        },
        None => Expect {
            step_after_landing_s: Some(Bound::max(AFTER_LANDING_S)),
            ..from(LANDS, 0.0)
        },
    });
    expectations
}
