//! Whether a design has shown itself to be better than the settings that a robot has.

use plant::Params;
use protocol::settings::Settings;
use serde::Serialize;

use super::design::{self, SIZES};
use super::ensemble::Ensemble;
use super::live::watch::BUZZING_DEG_S;
use super::{uncertainty, values};

/// A robot has lost if it takes less than this share of the push that it took.
pub const LOSS: f64 = 0.9;
/// A smaller change of the push, or of the buzz, may be chance.
const SURE_PUSH_PERCENT: f64 = 2.0;
const SURE_BUZZ_PERCENT: f64 = 10.0;
/// Buzz counts between these. Less is calm enough.
const BUZZ_DEG_S: [f64; 2] = [BUZZING_DEG_S / 2.0, BUZZING_DEG_S * 2.0];
/// How many of the sixteen variants may lose. They are the worst cases, and a few lose by chance.
const MOST_LOSERS: usize = 5;
/// One variant counts for at most this factor, either way.
const LARGEST_RATIO: f64 = 1.5;
/// How many times [`choose`] calls `done`.
pub const STAGES: u64 = 3;

/// One push over another. It is 1 if both are 0.
pub fn ratio(new_n_s: f64, old_n_s: f64) -> f64 {
    if new_n_s == old_n_s {
        1.0
    } else {
        new_n_s / old_n_s
    }
}

fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

/// How the variants do with new settings, each against itself with the old.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Comparison {
    /// The geometric mean of the change in their largest pushes.
    pub gain_percent: f64,
    /// How many lose more than a tenth of theirs.
    pub losers: usize,
    /// The geometric mean of the change in their buzz.
    pub buzz_percent: f64,
}

impl Comparison {
    fn new(new: &Ensemble, old: &Ensemble) -> Self {
        let ratio = |(&new, &old)| ratio(new, old).clamp(1.0 / LARGEST_RATIO, LARGEST_RATIO);
        let ratios = Vec::from_iter(new.pushes_n_s.iter().zip(&old.pushes_n_s).map(ratio));
        let buzz = |ensemble: &Ensemble| {
            let [least, most] = BUZZ_DEG_S;
            let buzzes = ensemble.buzzes_deg_s.iter();
            geometric_mean(&Vec::from_iter(
                buzzes.map(|deg_s| deg_s.clamp(least, most)),
            ))
        };
        Self {
            gain_percent: 100.0 * (geometric_mean(&ratios) - 1.0),
            losers: ratios.iter().filter(|&&ratio| ratio < LOSS).count(),
            buzz_percent: 100.0 * (buzz(new) / buzz(old) - 1.0),
        }
    }

    fn is_no_worse(self) -> bool {
        self.gain_percent > -SURE_PUSH_PERCENT
            && self.losers <= MOST_LOSERS
            && self.buzz_percent < SURE_BUZZ_PERCENT
    }

    fn is_better(self) -> bool {
        self.is_no_worse()
            && (self.gain_percent >= SURE_PUSH_PERCENT || self.buzz_percent <= -SURE_BUZZ_PERCENT)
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
    /// How the last design that was tried did.
    pub design: Comparison,
    /// Its variants with the old settings, and with these.
    pub before: Ensemble,
    pub after: Ensemble,
}

/// For a robot that has the settings `old`, and whose description may be off by the share
/// `uncertainty`. It tries the design, then half of it, and then the sizes alone.
pub fn choose(robot: &Params, old: &Settings, uncertainty: f64, done: &dyn Fn()) -> Choice {
    let variants = uncertainty::variants(robot, uncertainty);
    let before = Ensemble::new(&variants, old);
    done();
    let try_out = |settings: Settings| {
        let after = Ensemble::new(&variants, &settings);
        (settings, Comparison::new(&after, &before), after)
    };
    let (mut settings, mut design, mut after) = try_out(design::all(robot, uncertainty, old));
    if !design.is_better() {
        (settings, design, after) = try_out(design::halfway(old, &settings));
    }
    done();
    let mut taken = Taken::All;
    if design.is_better() {
        after.keep_speed_in_reserve(&mut settings);
    } else {
        let sized;
        (settings, sized, after) = try_out(old.with(&values(&settings, SIZES)));
        taken = Taken::Sizes;
        if !sized.is_no_worse() {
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
