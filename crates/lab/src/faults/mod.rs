//! The fault campaign: random robots, each given a random combination of faults.
//!
//! Each run is a [`Scenario`], and is judged by its expectations alone. So a failure is a file that
//! `teeter sim` fails in the same way.

mod builds;
mod catalogue;
mod judge;
pub mod table;

use std::collections::BTreeMap;

use measure::batch::{self, Progress};
use plant::{Event, Params, Rng};
use protocol::settings::Setting;
use serde::Serialize;
use twin::Firmware;
use twin::scenario::{Action, Scenario, Timed};

use catalogue::{Draw, FAULTS, Severity};
pub use judge::Ending;

/// The share of the runs with only survivable faults that must stay up.
pub const TARGET_PERCENT: f64 = 99.0;
/// The most runs in one campaign.
pub const MAX_RUNS: u32 = 1_000_000;
/// The failures that are kept in full.
pub const MAX_FAILURES: usize = 200;
/// The robot has been let go by 2.7 s. Faults begin between these times.
const FAULTS_S: [f64; 2] = [3.1, 4.1];
/// Runs are tallied in lots of this many, so that memory stays flat.
const LOT: usize = 1024;

/// What to run.
#[derive(Clone, Debug, Default)]
pub struct Campaign {
    pub seed: u32,
    pub runs: u32,
    /// It must be ours, since it is asked how it is.
    pub firmware: Firmware,
    /// One robot for all runs, in place of random ones.
    pub robot: Option<Params>,
    /// Laid over each robot's own.
    pub settings: BTreeMap<Setting, f32>,
}

/// How many runs came to each end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Tally {
    pub runs: u32,
    pub stayed_up: u32,
    pub stopped_safely: u32,
    pub neither: u32,
}

impl Tally {
    fn add(&mut self, ending: Ending) {
        self.runs += 1;
        match ending {
            Ending::StayedUp => self.stayed_up += 1,
            Ending::StoppedSafely => self.stopped_safely += 1,
            Ending::Neither => self.neither += 1,
        }
    }

    /// 100 if there were no runs.
    pub fn up_percent(&self) -> f64 {
        100.0 - 100.0 * f64::from(self.runs - self.stayed_up) / f64::from(self.runs.max(1))
    }
}

/// A run that was unsafe, or that stopped though all its faults were survivable.
#[derive(Clone, Debug, Serialize)]
pub struct Failure {
    pub run: u32,
    #[serde(rename = "fate")]
    pub ending: Ending,
    pub faults: Vec<&'static str>,
    /// What was measured that should not have been.
    pub evidence: Vec<String>,
    /// The text of a scenario file that repeats it.
    pub scenario: String,
}

/// What a campaign found.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Report {
    pub all: Tally,
    /// The runs that had only survivable faults.
    pub survivable: Tally,
    /// The runs that had each fault, among others.
    pub by_fault: BTreeMap<&'static str, Tally>,
    /// The unsafe ones first, and [`MAX_FAILURES`] at most.
    pub failures: Vec<Failure>,
}

impl Report {
    /// No run was unsafe, and enough stayed up.
    pub fn passed(&self) -> bool {
        self.all.neither == 0 && self.survivable.up_percent() >= TARGET_PERCENT
    }

    fn add(&mut self, case: &Case, ending: Ending) {
        self.all.add(ending);
        if case.survivable {
            self.survivable.add(ending);
        }
        for name in &case.faults {
            self.by_fault.entry(name).or_default().add(ending);
        }
    }
}

/// One run, before its expectations are added.
struct Case {
    run: u32,
    scenario: Scenario,
    faults: Vec<&'static str>,
    survivable: bool,
    /// When the wheels must have stopped, if they must.
    stop_by_s: Option<f64>,
    /// Whether they must stay so. After a mere restart, one that friction has kept upright may start again.
    stays_stopped: bool,
    /// Whether the firmware is asked to save its settings.
    saves: bool,
}

impl Campaign {
    pub fn run(&self, progress: Progress<'_>) -> Report {
        let mut report = Report::default();
        for first in (0..self.runs).step_by(LOT) {
            let lot: Vec<_> = (first..self.runs).take(LOT).map(|n| self.case(n)).collect();
            let told = |done, _| progress(u64::from(first) + done, Some(self.runs.into()));
            let results = batch::run(&lot, &told, |case| judge::judge(case, &self.firmware));
            for (case, (ending, failure)) in lot.iter().zip(results) {
                report.add(case, ending);
                report.failures.extend(failure);
            }
            let failures = &mut report.failures;
            failures.sort_by_key(|failure| failure.ending != Ending::Neither);
            failures.truncate(MAX_FAILURES);
        }
        report
    }

    /// Every second run has only survivable faults. Half of all runs are driven, too.
    fn case(&self, run: u32) -> Case {
        let mut rng = Rng::new(u64::from(self.seed) << 32 | u64::from(run));
        let mut scenario = match self.robot.clone() {
            Some(robot) => Scenario {
                robot,
                ..Scenario::default()
            },
            None => builds::random(&mut rng),
        };
        // A saved set, even of defaults, so that there is something to lose.
        scenario.settings.insert(Setting::StartHeld, 0.0);
        scenario.settings.extend(&self.settings);
        scenario.seed = rng.between([1.0, 1e9]) as u64;
        if rng.pick(&[false, true]) {
            scenario.events.push(drive(&mut rng));
        }
        let survivable = run.is_multiple_of(2);
        let mut case = Case {
            run,
            scenario,
            faults: Vec::new(),
            survivable,
            stop_by_s: None,
            stays_stopped: false,
            saves: false,
        };
        for nth in 0..rng.pick(&[1, 2, 3, 4]) {
            let is_mild = survivable || (nth > 0 && rng.pick(&[false, true]));
            case.add_fault(&mut rng, is_mild);
        }
        case.settle_what_a_lift_finds();
        case.scenario.title = format!("Run {run} of seed {}", self.seed);
        case.scenario.about = format!("Its faults: {}.", case.faults.join(", "));
        case
    }
}

impl Case {
    /// A robot that is upright and has not moved since it started rightly quivers its wheels, in the
    /// air too. So that the run has an end to judge, a command starts one that friction has held
    /// still, and the hand turns one that has restarted on its back.
    fn settle_what_a_lift_finds(&mut self) {
        let has = |name| self.faults.contains(name);
        if !has(&catalogue::PICKED_UP) {
            return;
        }
        let creep = Action::Send("mov0.1,0\n".into());
        self.scenario.events.push(Timed::once(2.8, creep));
        if catalogue::RESTARTS.iter().any(has) {
            let lay_down = Action::Plant(Event::hold(-90.0));
            self.scenario
                .events
                .push(Timed::once(FAULTS_S[1], lay_down));
        }
    }

    fn add_fault(&mut self, rng: &mut Rng, is_mild: bool) {
        let choices: Vec<_> = FAULTS
            .iter()
            .filter(|fault| (fault.severity == Severity::Survivable) == is_mild)
            .filter(|fault| !self.faults.contains(&fault.name))
            .collect();
        let fault = rng.pick(&choices);
        let robot = &self.scenario.robot;
        let mut draw = Draw { rng, robot };
        let at_s = draw.between(FAULTS_S[0], FAULTS_S[1]);
        for (after_s, action) in (fault.inject)(&mut draw) {
            let timed = Timed::once(population::rounded(at_s + after_s), action);
            self.scenario.events.push(timed);
        }
        if let Severity::StopsWithin(within_s) = fault.severity {
            let by_s = population::rounded(at_s + within_s);
            self.stop_by_s = Some(self.stop_by_s.map_or(by_s, |other_s| other_s.min(by_s)));
            self.stays_stopped |= !catalogue::RESTARTS.contains(&fault.name);
        }
        self.saves |= fault.name == catalogue::SAVE;
        self.faults.push(fault.name);
    }
}

/// The phone drives it while the faults come, and then falls silent.
fn drive(rng: &mut Rng) -> Timed {
    let (speed, steering) = (rng.between([-15.0, 15.0]), rng.between([-3.0, 3.0]));
    Timed {
        at_s: 2.9,
        every_s: Some(0.1),
        until_s: Some(3.7),
        action: Action::Send(format!("mov{speed:.2},{steering:.2}")),
    }
}
