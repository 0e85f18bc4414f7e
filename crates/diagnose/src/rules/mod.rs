//! The rules. The first that fits gives the answer, so the surest signs come first. Nearly every fall
//! ends in a stall, so no rule takes that for enough: a cause needs a sign of its own, and a wrong
//! one costs the builder more than "not sure".

mod body;
mod forces;
mod gains;
mod motors;
mod reported;
mod sensing;
mod wheels;

use protocol::fall::events;

use crate::fall::{Fall, MOMENT_S};
use crate::{Cause, Diagnosis};

type Rule = fn(&Fall) -> Option<Diagnosis>;

const RULES: &[Rule] = &[
    reported::restart,
    reported::sensor,
    reported::battery,
    reported::not_up,
    too_little_to_go_on,
    sensing::dead_axis,
    gains::out_of_range,
    forces::push,
    forces::held,
    body::loose_sensor,
    body::topples_from_rest,
    body::leans_when_let_go,
    sensing::false_tilt,
    body::runs_away,
    wheels::geared_wrongly,
    wheels::coarse_steps,
    motors::fights_itself,
    motors::cancel_out,
    forces::obstacle,
    motors::limp,
    gains::chatter,
    gains::rocking,
    wheels::skid,
    motors::stall,
];

/// Names the likely cause of a fall.
pub fn diagnose(fall: &Fall) -> Diagnosis {
    let found = RULES.iter().find_map(|rule| rule(fall));
    found.unwrap_or_else(|| {
        let stalls = fall.count(events::STALL);
        let found = Diagnosis::unsure(format!(
            "Its last moments fit no cause that teeter knows, and the gains suit its model. Moments \
             with a stall: {stalls}."
        ));
        if fall.is_felt() {
            return found;
        }
        found.check("Connect the robot and run `teeter diagnose`: its black box has the accelerometer, which a recording lacks.")
    })
}

fn too_little_to_go_on(fall: &Fall) -> Option<Diagnosis> {
    let (first, count) = (fall.moments.first(), fall.moments.len());
    if count < 3 {
        let words = "It balanced too briefly for the record to show how it moved.";
        return Some(Diagnosis::unsure(words));
    }
    let apart_s = -first?.time_s / (count - 1) as f64;
    (apart_s > 1.8 * MOMENT_S).then(|| {
        Diagnosis::unsure(format!(
            "The rows are {apart_s:.2} s apart, too far to show a fall. Record with `--rate 50`."
        ))
    })
}

impl Diagnosis {
    fn of(cause: Cause, evidence: impl Into<String>) -> Self {
        Self {
            cause: Some(cause),
            ..Self::unsure(evidence)
        }
    }

    fn unsure(evidence: impl Into<String>) -> Self {
        Self {
            cause: None,
            others: Vec::new(),
            evidence: vec![evidence.into()],
            next_check: None,
        }
    }

    /// For "not sure": what to do that would tell.
    fn check(mut self, next: &'static str) -> Self {
        self.next_check = Some(next);
        self
    }

    fn and(mut self, evidence: impl Into<String>) -> Self {
        self.evidence.push(evidence.into());
        self
    }

    /// Adds a cause that would look the same, and how to tell.
    fn or(mut self, other: Cause, how_to_tell: impl Into<String>) -> Self {
        self.others.push(other);
        self.and(how_to_tell)
    }
}
