//! The verdict that every report shares.

use std::fmt;

use serde::Serialize;

/// How a check came out, in any command. The worst sorts last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// There is no telling: nobody did or saw what it needs, or an earlier check did not pass.
    Skipped,
    Passed,
    Failed,
}

impl Verdict {
    /// `Passed` if `passed`, else `Failed`.
    pub fn of(passed: bool) -> Self {
        if passed { Self::Passed } else { Self::Failed }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Skipped => "skipped",
            Self::Passed => "ok",
            Self::Failed => "FAILED",
        })
    }
}
