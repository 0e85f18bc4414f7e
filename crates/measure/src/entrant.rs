//! What is measured: a firmware on a robot, on which scripts are performed.

use std::sync::{Mutex, OnceLock, PoisonError};

use protocol::settings::Settings;
use twin::scenario::{Expect, Outcome, Reading, Run, Scenario, Timed};
use twin::{Firmware, Link, Setup, Twin};

use crate::push;

/// A firmware, with the robot and the settings that it is measured with.
pub struct Entrant {
    pub scenario: Scenario,
    pub setup: Setup,
    /// It settles once, and every trial that can goes on from a copy.
    settled: OnceLock<Mutex<Twin>>,
    pub(crate) builds: OnceLock<Vec<Entrant>>,
}

impl Entrant {
    /// Only the scenario's robot, settings, hand and seed count.
    pub fn new(scenario: &Scenario, firmware: Firmware) -> Self {
        let scenario = Scenario {
            link: Link::Bluetooth,
            ..scenario.clone()
        };
        Self {
            setup: scenario.setup(firmware),
            scenario,
            settled: OnceLock::new(),
            builds: OnceLock::new(),
        }
    }

    /// A copy of the robot, some seconds after it was let go.
    pub fn settled(&self) -> Twin {
        let twin = self
            .settled
            .get_or_init(|| Mutex::new(push::settled(&self.setup)));
        twin.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// The same firmware, with something changed.
    pub fn changed(&self, change: impl FnOnce(&mut Scenario)) -> Self {
        let mut scenario = self.scenario.clone();
        change(&mut scenario);
        Self::new(&scenario, self.setup.firmware.clone())
    }

    /// `None` for a firmware that does not read our settings.
    pub fn settings(&self) -> Option<Settings> {
        let firmware = &self.setup.firmware;
        let changes: Vec<_> = self.scenario.settings.clone().into_iter().collect();
        (firmware.is_ours() || matches!(firmware, Firmware::Hosted(_)))
            .then(|| Settings::default().with(&changes))
    }

    /// Performs a script on `twin`, to the end of its last window. Its times count from now.
    pub fn perform(&self, twin: Twin, events: Vec<Timed>, windows: Vec<Expect>) -> Outcome {
        self.perform_and_keep(twin, events, windows).0
    }

    /// The same, with the robot as it is at the end.
    pub fn perform_and_keep(
        &self,
        twin: Twin,
        mut events: Vec<Timed>,
        mut windows: Vec<Expect>,
    ) -> (Outcome, Twin) {
        let now_s = twin.now_s();
        for event in &mut events {
            event.at_s += now_s;
            event.until_s = event.until_s.map(|until_s| now_s + until_s);
        }
        for window in &mut windows {
            window.from_s += now_s;
            window.to_s = window.to_s.map(|to_s| now_s + to_s);
        }
        let ends = windows.iter().filter_map(|window| window.to_s);
        let scenario = Scenario {
            duration_s: ends.fold(now_s, f64::max),
            events,
            expectations: windows,
            ..self.scenario.clone()
        };
        let mut run = Run::resume(&scenario, &self.setup, twin);
        run.advance_to(scenario.duration_s);
        let twin = run.twin().clone();
        (run.finish(), twin)
    }
}

/// A stretch of time in which nothing is measured yet.
pub fn window(from_s: f64, to_s: f64) -> Expect {
    Expect {
        from_s,
        to_s: Some(to_s),
        ..Expect::default()
    }
}

/// Asks for a measure without judging it.
pub const ANY: Option<twin::scenario::Bound> = Some(twin::scenario::Bound {
    min: Some(f64::MIN),
    max: None,
    near: None,
    percent: None,
});

/// Whether the robot never fell, and met every bound. A broken rule is the scenarios' business.
pub fn went_well(outcome: &Outcome) -> bool {
    let mut findings = outcome.checks.iter().flat_map(|check| &check.findings);
    !findings.any(|finding| {
        finding.verdict == twin::scenario::Verdict::Failed
            && matches!(finding.value, Some(Reading::Number(_) | Reading::Flag(_)))
    })
}
