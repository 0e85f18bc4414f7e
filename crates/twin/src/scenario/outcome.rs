//! How a run came out.

use std::fmt;

pub use records::Verdict;
use serde::Serialize;

use super::Expect;
use super::expect::Want;
use super::measure::{Measure, Source};
use super::window::Window;
use crate::{Violation, seconds};

/// What was measured.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Reading {
    Number(f64),
    Flag(bool),
    Word(&'static str),
}

impl From<f64> for Reading {
    fn from(value: f64) -> Self {
        Self::Number(value)
    }
}

impl From<bool> for Reading {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}

impl From<&'static str> for Reading {
    fn from(word: &'static str) -> Self {
        Self::Word(word)
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Number(value) if value == 0.0 || value.abs() < 1e-6 => f.write_str("0"),
            // Three digits, and enough of a step rate to show a tenth of a percent.
            Self::Number(value) => {
                let decimals = (2.0 - value.abs().log10().floor())
                    .clamp(if value.abs() < 10.0 { 0.0 } else { 2.0 }, 6.0);
                let scale = 10f64.powf(decimals);
                f.write_str(&number((value * scale).round() / scale))
            }
            Self::Flag(flag) => f.write_str(if flag { "yes" } else { "no" }),
            Self::Word(word) => f.write_str(word),
        }
    }
}

/// In full, unless that would run to dozens of digits.
pub fn number(value: f64) -> String {
    if value == 0.0 || (1e-9..1e12).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// One measure, against what was wanted of it.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Finding {
    /// Its key in a scenario file.
    pub measure: &'static str,
    /// `None` if it never happened, or was skipped.
    pub value: Option<Reading>,
    pub verdict: Verdict,
    /// All of it in words.
    pub text: String,
}

impl Finding {
    fn new(measure: &Measure, want: &Want, window: &Window, ours: bool) -> Self {
        let Measure { label, unit, .. } = measure;
        let (value, wanted) = ((measure.read)(window), want.describe());
        let (verdict, text) = match (measure.source, &value) {
            (Source::Chip, _) if window.chip_at_end.is_none() => (
                Verdict::Skipped,
                format!("{label}: not measured on the native tier"),
            ),
            (Source::Status, _) if !ours => (
                Verdict::Skipped,
                format!("{label}: only teeter's firmware tells"),
            ),
            (Source::Status, None) => (
                Verdict::Failed,
                format!("{label}: the robot did not answer"),
            ),
            (_, None) => (Verdict::Failed, format!("{label}: never (wanted {wanted})")),
            (_, Some(value)) => {
                let passed = want.is_met_by(value);
                let wanted = if passed {
                    wanted
                } else {
                    format!("wanted {wanted}")
                };
                let worded = match (measure.words, value) {
                    (Some(words), &Reading::Number(number)) => words(window, number, &wanted),
                    _ => None,
                };
                let text = worded.unwrap_or_else(|| match value {
                    Reading::Flag(true) if passed => (*label).to_owned(),
                    _ if wanted == value.to_string() => format!("{label} {value}"),
                    _ => format!("{label} {value}{unit} ({wanted})"),
                });
                (Verdict::of(passed), text)
            }
        };
        Self {
            measure: measure.key,
            value,
            verdict,
            text,
        }
    }
}

/// How one [`Expect`] came out.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Check {
    pub name: String,
    pub from_s: f64,
    pub to_s: f64,
    /// The worst of its findings'.
    pub verdict: Verdict,
    pub findings: Vec<Finding>,
}

impl Check {
    pub(super) fn new(expect: &Expect, window: &Window, ours: bool) -> Self {
        let finding =
            |(measure, want): &(&Measure, Want)| Finding::new(measure, want, window, ours);
        let findings: Vec<_> = expect.wants().iter().map(finding).collect();
        let (from_s, to_s) = (seconds(window.from_ns), seconds(window.to_ns));
        Self {
            name: match expect.name.as_str() {
                "" => format!("From {from_s} to {to_s} s"),
                name => name.to_owned(),
            },
            from_s,
            to_s,
            verdict: findings
                .iter()
                .map(|finding| finding.verdict)
                .max()
                .unwrap_or(Verdict::Skipped),
            findings,
        }
    }

    /// Its findings on one line.
    pub fn summary(&self) -> String {
        let texts: Vec<_> = self
            .findings
            .iter()
            .map(|finding| finding.text.as_str())
            .collect();
        texts.join(", ")
    }
}

/// How a whole run came out. It displays as a line for each result.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Outcome {
    /// No check failed, and our firmware broke no rule.
    pub passed: bool,
    pub checks: Vec<Check>,
    /// They only warn when the firmware is another's.
    pub violations: Vec<Violation>,
    /// If another's firmware never moved the wheels: what it was last seen waiting for.
    pub waiting_for: Option<String>,
    /// If another's firmware was sent commands that it could not hear: why.
    pub deaf: Option<String>,
}

impl Outcome {
    /// The first number that was measured under this key.
    pub fn number(&self, measure: &str) -> Option<f64> {
        let mut findings = self.checks.iter().flat_map(|check| &check.findings);
        match findings.find(|finding| finding.measure == measure)?.value {
            Some(Reading::Number(value)) => Some(value),
            _ => None,
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self
            .checks
            .iter()
            .map(|check| check.name.chars().count().min(40))
            .max()
            .unwrap_or(0);
        let verdicts = self
            .checks
            .iter()
            .map(|check| check.verdict.to_string().len());
        let margin = verdicts.max().unwrap_or(0);
        for check in &self.checks {
            let Check { verdict, name, .. } = check;
            writeln!(f, "{verdict:margin$}  {name:width$}  {}", check.summary())?;
        }
        for violation in &self.violations {
            writeln!(f, "{violation}")?;
        }
        if let Some(deaf) = &self.deaf {
            writeln!(f, "{deaf}")?;
        }
        if let Some(waiting_for) = &self.waiting_for {
            writeln!(f, "The image never moved the wheels. {waiting_for}")?;
        }
        Ok(())
    }
}
