//! Tuning from a description: design, compare on what is uncertain, and confirm on the image.

use std::cell::Cell;

use measure::batch::{self, Progress, QUIET, median};
use measure::margins;
use measure::push::Push;
use plant::Params;
use protocol::settings::{Setting, Settings};
use serde::Serialize;
use twin::{Firmware, Violation};

use super::choice::{self, Comparison, STAGES, Taken};
use super::design::{BALANCING, SIZES, SPEEDS};
use super::ensemble::Ensemble;
use super::rig::{Rig, as_set_up, pin_settings, set_up};
use super::values;
use super::weakness::{self, Remedy};
use crate::linear::{Loop, Margins, Physics, Step};

/// How a robot does with some settings.
#[derive(Clone, Debug, Serialize)]
pub struct Performance {
    #[serde(skip)]
    pub settings: Settings,
    /// Of the linear model, as described. `None` if it is unstable.
    pub margins: Option<Margins>,
    pub step: Option<Step>,
    /// Measured in the native twin, as described.
    pub twin_margins: margins::Margins,
    /// Its largest standard push there, in N·s.
    #[serde(rename = "described_push_ns")]
    pub described_push_n_s: f64,
    /// How many of the variants stand in the native twin.
    pub variants_standing: usize,
    /// How many of those do so without buzzing.
    pub variants_calm: usize,
    /// The largest standard push of each variant, in N·s.
    #[serde(rename = "variant_pushes_ns")]
    pub variant_pushes_n_s: Vec<f64>,
    /// Their median.
    #[serde(rename = "median_push_ns")]
    pub median_push_n_s: f64,
}

/// The new settings on the robot as described, with the firmware that was asked for.
#[derive(Clone, Debug, Serialize)]
pub struct Confirmation {
    pub tier: &'static str,
    pub stands: bool,
    /// Whether it takes the push that suits its size, both ways.
    pub takes_push: bool,
    /// Whether it stays up through full stick forward, back, and letting go.
    pub drives: bool,
    pub violations: Vec<Violation>,
}

/// What tuning came to.
#[derive(Clone, Debug, Serialize)]
pub struct Tuned {
    pub before: Performance,
    pub after: Performance,
    /// Whether it keeps the gains and limits that it had, since the design showed no gain.
    pub kept_gains: bool,
    /// Whether it keeps its sizes too, since its variants did worse with those described.
    pub kept_sizes: bool,
    /// How the design did on the variants, whether or not it was taken.
    pub design: Comparison,
    pub confirmation: Confirmation,
    /// The largest push as described, over the one that suits its size. Below 1 is too weak.
    pub strength: f64,
    /// What to change, if it is too weak.
    pub remedies: Vec<Remedy>,
    /// The motors' pins, if the description has its own.
    #[serde(skip)]
    pub pins: Vec<(Setting, f32)>,
}

impl Tuned {
    /// The settings to give the robot.
    pub fn changes(&self) -> Vec<(Setting, f32)> {
        let mut changes = values(&self.after.settings, &[BALANCING, SPEEDS, SIZES].concat());
        changes.extend(&self.pins);
        changes.sort_by_key(|&(setting, _)| setting);
        changes
    }

    pub fn is_too_weak(&self) -> bool {
        self.strength < 1.0
    }

    pub fn is_confirmed(&self) -> bool {
        let seen = &self.confirmation;
        seen.stands && seen.takes_push && seen.drives && seen.violations.is_empty()
    }
}

/// Tunes a robot that has the settings `before`, and whose description may be off by the share
/// `uncertainty`. The result depends on nothing else, not even the number of cores.
pub fn tune(
    robot: &Params,
    before: &Settings,
    uncertainty: f64,
    confirm_on: Firmware,
    progress: Progress<'_>,
) -> Tuned {
    let stages = Cell::new(0);
    let done = || {
        stages.set(stages.get() + 1);
        progress(stages.get(), Some(STAGES + 1));
    };
    let choice = choice::choose(robot, before, uncertainty, &done);
    let after = choice.settings;

    let confirmation = confirm(robot, &after, confirm_on);
    let strength = weakness::strength(robot, &after);
    let remedies = (strength < 1.0).then(|| weakness::remedies(robot, strength));
    let tuned = Tuned {
        before: performance(robot, before, &choice.before),
        after: performance(robot, &after, &choice.after),
        kept_gains: choice.taken != Taken::All,
        kept_sizes: choice.taken == Taken::Nothing,
        design: choice.design,
        confirmation,
        strength,
        remedies: remedies.unwrap_or_default(),
        pins: pin_settings(robot),
    };
    done();
    tuned
}

fn performance(robot: &Params, settings: &Settings, ensemble: &Ensemble) -> Performance {
    let physics = &Physics::new(robot);
    let setup = set_up(robot, settings, Firmware::Native);
    Performance {
        settings: *settings,
        margins: Loop::new(physics, settings).margins(),
        step: Step::new(physics, settings),
        twin_margins: margins::measure(&setup, &as_set_up(robot, settings)),
        described_push_n_s: Ensemble::new(std::slice::from_ref(robot), settings).pushes_n_s[0],
        variants_standing: ensemble.standing,
        variants_calm: ensemble.calm(),
        variant_pushes_n_s: ensemble.pushes_n_s.clone(),
        median_push_n_s: median(&ensemble.pushes_n_s),
    }
}

fn confirm(robot: &Params, settings: &Settings, firmware: Firmware) -> Confirmation {
    let tier = firmware.tier();
    let rig = Rig::new(robot, settings, firmware);
    let (stands, violations) = (rig.stands(), rig.twin.violations().to_vec());
    let pushed = rig.twin.clone();
    let (takes_push, drives) = rayon::join(
        move || Push::of(robot).is_taken_by(&pushed),
        move || rig.drives(),
    );
    Confirmation {
        tier,
        stands,
        takes_push,
        drives,
        violations,
    }
}

/// The twin's answer to the push that suits its size: seconds, pitch in rad and travel in metres,
/// for each of `settings`.
pub fn push_responses(robot: &Params, settings: &[Settings]) -> Vec<Vec<[f64; 3]>> {
    batch::run(settings, QUIET, |settings| {
        let mut twin = Rig::new(robot, settings, Firmware::Native).twin;
        let (from_s, from_m) = (twin.now_s(), twin.state().travel_m);
        let push = Push::of(robot);
        twin.apply(&plant::Event::Push {
            impulse_n_s: push.impulse_n_s,
            height_m: push.height_m,
        });
        let look = |_| {
            let (state, time_s) = (twin.state(), twin.now_s() - from_s);
            twin.advance(0.01);
            [time_s, state.pitch_rad, state.travel_m - from_m]
        };
        (0..500).map(look).collect()
    })
}
