//! How often `diagnose` is right.

use std::fmt;

use diagnose::{Cause, Fall, Finder, diagnose};
use measure::batch;
use twin::Firmware;

use super::{Fallen, provoke};

/// One fall, and what was made of it. `None` is "not sure", or nothing to read.
#[derive(Clone, Debug)]
pub struct Score {
    pub cause: Cause,
    pub seed: u64,
    pub about: String,
    pub battery_wire: bool,
    pub from_record: Option<Cause>,
    pub from_recording: Option<Cause>,
}

impl Score {
    /// `count` falls, with the causes in turn, and the seeds rising from `first_seed`.
    pub fn measure(first_seed: u64, count: usize, firmware: &Firmware) -> Vec<Self> {
        let cases = (first_seed..).flat_map(|seed| Cause::PHYSICAL.map(|cause| (cause, seed)));
        let cases: Vec<_> = cases.take(count).collect();
        let score = |&(cause, seed): &_| Some(Self::of(seed, provoke(cause, seed, firmware)?));
        let scores = batch::run(&cases, batch::QUIET, score);
        scores.into_iter().flatten().collect()
    }

    fn of(seed: u64, fallen: Fallen) -> Self {
        let mut finder = Finder::default();
        fallen.rows.iter().for_each(|&row| finder.push(row));
        let kept = Fall::from_record(&fallen.saved).ok();
        Self {
            cause: fallen.cause,
            seed,
            about: fallen.about,
            battery_wire: fallen.battery_wire,
            from_record: kept.and_then(|fall| diagnose(&fall).cause),
            from_recording: finder.last.and_then(|(_, fall)| diagnose(&fall).cause),
        }
    }
}

/// Pairs of what was injected and what was named. It prints as a confusion table in Markdown.
#[derive(Clone, Debug)]
pub struct Table(pub Vec<(Cause, Option<Cause>)>);

impl Table {
    /// How many were named rightly.
    pub fn right(&self) -> usize {
        let right = self
            .0
            .iter()
            .filter(|(cause, named)| Some(*cause) == *named);
        right.count()
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = Cause::PHYSICAL.map(|cause| cause.name().replace('_', " "));
        writeln!(
            f,
            "| Injected | {} | not sure, or other |",
            names.join(" | ")
        )?;
        writeln!(f, "|---|{}", "--:|".repeat(names.len() + 1))?;
        let physical = |named: Option<Cause>| named.filter(|c| Cause::PHYSICAL.contains(c));
        for (cause, name) in Cause::PHYSICAL.into_iter().zip(&names) {
            write!(f, "| {name} |")?;
            for column in Cause::PHYSICAL.map(Some).into_iter().chain([None]) {
                let here = |(c, named): &&(Cause, _)| *c == cause && physical(*named) == column;
                match self.0.iter().filter(here).count() {
                    0 => write!(f, " |")?,
                    count if column == Some(cause) => write!(f, " **{count}** |")?,
                    count => write!(f, " {count} |")?,
                }
            }
            writeln!(f)?;
        }
        Ok(())
    }
}
