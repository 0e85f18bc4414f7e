//! Whether a design has shown itself to be better than the settings that a robot has.

use plant::Params;
use protocol::settings::Settings;
use serde::Serialize;

use super::design::{self, SIZES};
use super::ensemble::Ensemble;
use super::{uncertainty, values};

/// A robot has lost if it takes less than this share of the push that it took.
pub const LOSS: f64 = 0.9;
/// A design must gain this much. Less may be chance.
const LEAST_GAIN_PERCENT: f64 = 3.0;
/// How many of the sixteen variants may lose. They are the worst cases, and one or two lose by chance.
const MOST_LOSERS: usize = 3;
/// One variant counts for at most this factor, either way.
const LARGEST_RATIO: f64 = 1.5;
/// How many times [`choose`] calls `done`.
pub const STAGES: u64 = 3;

/// One push over another. It is 1 if both are 0.
pub(super) fn ratio(new_n_s: f64, old_n_s: f64) -> f64 {
    if new_n_s == old_n_s {
        1.0
    } else {
        new_n_s / old_n_s
    }
}

/// How the variants do with new settings, each against itself with the old.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Comparison {
    /// The geometric mean of the change in their largest pushes.
    pub gain_percent: f64,
    /// How many lose more than a tenth of theirs.
    pub losers: usize,
    /// How many more of them stand without buzzing.
    pub more_calm: isize,
}

impl Comparison {
    fn new(new: &Ensemble, old: &Ensemble) -> Self {
        let ratio = |(&new, &old)| ratio(new, old).clamp(1.0 / LARGEST_RATIO, LARGEST_RATIO);
        let ratios = Vec::from_iter(new.pushes_n_s.iter().zip(&old.pushes_n_s).map(ratio));
        let mean_log = ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64;
        Self {
            gain_percent: 100.0 * mean_log.exp_m1(),
            losers: ratios.iter().filter(|&&ratio| ratio < LOSS).count(),
            more_calm: new.calm.cast_signed() - old.calm.cast_signed(),
        }
    }

    fn is_no_worse(self) -> bool {
        self.gain_percent > -LEAST_GAIN_PERCENT && self.losers <= MOST_LOSERS && self.more_calm >= 0
    }

    fn is_better(self) -> bool {
        self.is_no_worse() && (self.gain_percent >= LEAST_GAIN_PERCENT || self.more_calm > 0)
    }
}

/// How much of a design a robot gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Taken {
    All,
    Sizes,
    Nothing,
}

/// The settings that a robot is to have.
pub struct Choice {
    pub settings: Settings,
    pub taken: Taken,
    /// How the whole design did.
    pub design: Comparison,
    /// Its variants with the old settings, and with these.
    pub before: Ensemble,
    pub after: Ensemble,
}

/// For a robot that has the settings `old`, and whose description may be off by the share
/// `uncertainty`.
pub fn choose(robot: &Params, old: &Settings, uncertainty: f64, done: &dyn Fn()) -> Choice {
    let variants = uncertainty::variants(robot, uncertainty);
    let before = Ensemble::new(&variants, old);
    done();
    let mut settings = design::all(robot, uncertainty, old);
    let (mut taken, mut after) = (Taken::All, Ensemble::new(&variants, &settings));
    let design = Comparison::new(&after, &before);
    done();
    if design.is_better() {
        after.keep_speed_in_reserve(&mut settings);
    } else {
        settings = old.with(&values(&settings, SIZES));
        (taken, after) = (Taken::Sizes, Ensemble::new(&variants, &settings));
        if !Comparison::new(&after, &before).is_no_worse() {
            (taken, settings, after) = (Taken::Nothing, *old, before.clone());
        }
        Ensemble::new(std::slice::from_ref(robot), &settings).keep_speed_in_reserve(&mut settings);
    }
    done();
    Choice {
        settings,
        taken,
        design,
        before,
        after,
    }
}
