//! What a procedure found. Its field names are those of `--json`.

use std::collections::BTreeMap;
use std::fmt;

use protocol::settings::Setting;
use records::Verdict;
use serde::{Serialize, Serializer};

use crate::Fault;

/// One check.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Check {
    pub name: &'static str,
    pub verdict: Verdict,
    /// What is wrong, if it failed.
    pub fault: Option<Fault>,
    /// What was seen.
    pub detail: String,
    pub remedy: Option<&'static str>,
}

/// All the checks of a procedure. It displays as a conclusion: what is wrong, and what to do.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Report {
    /// Whether every check was made, and passed.
    pub passed: bool,
    pub checks: Vec<Check>,
    /// The settings that were changed and saved.
    #[serde(serialize_with = "by_name")]
    pub stored: BTreeMap<Setting, f32>,
    /// What does not fail a check, but should be known: above all, what is left unprotected.
    pub warnings: Vec<String>,
    /// Measurements, with units in their names.
    #[serde(flatten)]
    pub figures: BTreeMap<&'static str, serde_json::Value>,
}

fn by_name<S: Serializer>(stored: &BTreeMap<Setting, f32>, to: S) -> Result<S::Ok, S::Error> {
    records::value::json_by_name(stored.clone()).serialize(to)
}

impl Report {
    pub(crate) fn add(&mut self, check: Check) {
        self.checks.push(check);
        self.passed = self.with(Verdict::Passed).count() == self.checks.len();
    }

    fn with(&self, verdict: Verdict) -> impl Iterator<Item = &Check> {
        self.checks.iter().filter(move |c| c.verdict == verdict)
    }

    /// Whether the check of this name was made, and passed.
    pub fn has_passed(&self, name: &str) -> bool {
        self.with(Verdict::Passed).any(|check| check.name == name)
    }

    /// What is wrong, in the order in which it was found.
    pub fn faults(&self) -> Vec<Fault> {
        self.checks.iter().filter_map(|check| check.fault).collect()
    }
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:7} {}: {}", self.verdict, self.name, self.detail)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (&setting, &value) in &self.stored {
            let shown = records::value::show(setting, value);
            writeln!(f, "Stored {} = {shown}", setting.definition().name)?;
        }
        for warning in &self.warnings {
            writeln!(f, "Note: {warning}")?;
        }
        for check in self.with(Verdict::Failed) {
            let (title, remedy) = check.fault.map_or(("", ""), |f| (f.title(), f.remedy()));
            writeln!(f, "\nWhat is wrong: {title}")?;
            writeln!(f, "What was seen: {}", check.detail)?;
            writeln!(f, "What to do: {remedy}")?;
        }
        let skipped: Vec<_> = self.with(Verdict::Skipped).map(|c| c.name).collect();
        if !skipped.is_empty() {
            writeln!(f, "\nNot checked: {}.", skipped.join(", "))?;
        }
        let passed = self.with(Verdict::Passed).count();
        write!(f, "\n{passed} of {} checks passed.", self.checks.len())
    }
}
