//! What a scenario expects.

use plant::Invalid;
use protocol::codes::{Fault, Meaning, Mode, Restart};
use serde::{Deserialize, Serialize};

pub use super::measure::Expect;
use super::outcome::{Reading, number};
use super::{IN_THE_RUN, require, within};

/// The numbers that will do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Bound {
    pub min: Option<f64>,
    pub max: Option<f64>,
    /// Within `percent` of this.
    pub near: Option<f64>,
    pub percent: Option<f64>,
}

impl Bound {
    /// At most `max`.
    pub fn max(max: f64) -> Self {
        Self {
            max: Some(max),
            ..Self::default()
        }
    }

    /// Within `percent` of `near`.
    pub fn near(near: f64, percent: f64) -> Self {
        Self {
            near: Some(near),
            percent: Some(percent),
            ..Self::default()
        }
    }

    fn allows(&self, value: f64) -> bool {
        let close =
            |(near, percent): (f64, f64)| (value - near).abs() <= near.abs() * percent / 100.0;
        self.min.is_none_or(|min| value >= min)
            && self.max.is_none_or(|max| value <= max)
            && self.near.zip(self.percent).is_none_or(close)
    }

    fn is_sound(&self) -> bool {
        let finite = [self.min, self.max, self.near, self.percent]
            .into_iter()
            .flatten()
            .all(f64::is_finite);
        finite
            && match (self.min, self.max, self.near, self.percent) {
                (Some(min), Some(max), None, None) => min <= max,
                (min, max, None, None) => min.or(max).is_some(),
                (None, None, Some(_), Some(percent)) => percent >= 0.0,
                _ => false,
            }
    }
}

/// One thing that is wanted of a measure.
#[derive(Clone, Debug)]
pub enum Want {
    Number(Bound),
    Flag(bool),
    Word(String),
}

impl From<Bound> for Want {
    fn from(bound: Bound) -> Self {
        Self::Number(bound)
    }
}

impl From<bool> for Want {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}

impl From<String> for Want {
    fn from(word: String) -> Self {
        Self::Word(word)
    }
}

impl Want {
    pub fn is_met_by(&self, reading: &Reading) -> bool {
        match (self, reading) {
            (Self::Number(bound), Reading::Number(value)) => bound.allows(*value),
            (Self::Flag(wanted), Reading::Flag(flag)) => wanted == flag,
            (Self::Word(wanted), Reading::Word(word)) => wanted == word,
            _ => false,
        }
    }

    /// In words, without the unit.
    pub fn describe(&self) -> String {
        match self {
            Self::Flag(flag) => Reading::Flag(*flag).to_string(),
            Self::Word(word) => word.clone(),
            Self::Number(Bound {
                min,
                max,
                near,
                percent,
            }) => match [min, max, near, percent].map(|n| n.map(number)) {
                [_, _, Some(near), Some(percent)] => format!("{near} ± {percent}%"),
                [Some(min), Some(max), ..] if min == max => min,
                [Some(min), Some(max), ..] => format!("{min} to {max}"),
                [Some(min), ..] => format!("at least {min}"),
                [_, max, ..] => format!("at most {}", max.unwrap_or_default()),
            },
        }
    }
}

impl Expect {
    pub(crate) fn check(&self, duration_s: f64) -> Result<(), Invalid> {
        within("from_s", self.from_s, 0.0..=duration_s, IN_THE_RUN)?;
        within(
            "to_s",
            self.to_s.unwrap_or(duration_s),
            self.from_s..=duration_s,
            IN_THE_RUN,
        )?;
        let wants = self.wants();
        require("[[expect]]", !wants.is_empty(), || {
            "expects nothing. Add a line such as `upright = true`.".into()
        })?;
        for (measure, want) in wants {
            require(
                measure.key,
                !matches!(want, Want::Number(bound) if !bound.is_sound()),
                || {
                    "has no bound that makes sense. Give `min`, `max` or both, or else `near` and `percent`.".into()
                },
            )?;
        }
        word("mode", self.mode.as_deref(), Mode::MEANINGS)?;
        word("fault", self.fault.as_deref(), Fault::MEANINGS)?;
        word("restart", self.restart.as_deref(), Restart::MEANINGS)
    }
}

fn word(key: &'static str, word: Option<&str>, meanings: &[Meaning]) -> Result<(), Invalid> {
    let names: Vec<_> = meanings.iter().map(|meaning| meaning.name).collect();
    require(key, word.is_none_or(|word| names.contains(&word)), || {
        format!(
            "is none that the firmware has. The choices are: {}.",
            names.join(", ")
        )
    })
}
