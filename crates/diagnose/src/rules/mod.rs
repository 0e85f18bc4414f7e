//! The rules. The first that fits gives the answer, so the surest signs come first: what the
//! firmware measured, then what only one cause can do, and last the stall that ends most falls.

mod body;
mod gains;
mod motors;
mod reported;
mod sensing;

use protocol::fall::events;

use crate::fall::{Fall, MOMENT_S};
use crate::{Cause, Diagnosis};

type Rule = fn(&Fall) -> Option<Diagnosis>;

const RULES: [Rule; 17] = [
    reported::restart,
    reported::sensor,
    reported::battery,
    too_little_to_go_on,
    sensing::dead_axis,
    body::shaking,
    body::push,
    gains::out_of_range,
    body::loose_sensor,
    body::topples_from_rest,
    body::runs_away,
    motors::fights_itself,
    motors::cancel_out,
    sensing::false_tilt,
    motors::limp,
    gains::rocking,
    motors::stall,
];

/// Names the likely cause of a fall.
pub fn diagnose(fall: &Fall) -> Diagnosis {
    let found = RULES.iter().find_map(|rule| rule(fall));
    found.unwrap_or_else(|| {
        let stalls = fall.count(events::STALL);
        Diagnosis::unsure(format!(
            "Its last moments show no blow, shaking, sensor fault or steady run, and the gains \
             suit its model. Moments with a stall: {stalls}."
        ))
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
        }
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
