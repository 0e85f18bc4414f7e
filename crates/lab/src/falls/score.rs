//! How often `diagnose` is right, and how often it is confidently wrong.

use std::fmt;

use diagnose::{Cause, Fall, Finder, diagnose};
use measure::batch;
use twin::Firmware;

use super::{Fallen, Kind, provoke};

/// One fall, and what was made of it. `None` is "not sure", or nothing to read.
#[derive(Clone, Debug)]
pub struct Score {
    pub kind: Kind,
    pub seed: u64,
    pub about: String,
    pub battery_wire: bool,
    pub from_record: Option<Cause>,
    pub from_recording: Option<Cause>,
}

impl Score {
    /// `count` falls, with the `kinds` in turn, and the seeds rising from `first_seed`.
    pub fn measure(
        kinds: &[Kind],
        first_seed: u64,
        count: usize,
        firmware: &Firmware,
    ) -> Vec<Self> {
        let cases = (first_seed..).flat_map(|seed| kinds.iter().map(move |&kind| (kind, seed)));
        let cases: Vec<_> = cases.take(count).collect();
        let score =
            |&(kind, seed): &(Kind, u64)| Some(Self::of(seed, provoke(kind, seed, firmware)?));
        let scores = batch::run(&cases, batch::QUIET, score);
        scores.into_iter().flatten().collect()
    }

    fn of(seed: u64, fallen: Fallen) -> Self {
        let mut finder = Finder::default();
        fallen.rows.iter().for_each(|&row| finder.push(row));
        let kept = Fall::from_record(&fallen.saved).ok();
        Self {
            kind: fallen.kind,
            seed,
            about: fallen.about,
            battery_wire: fallen.battery_wire,
            from_record: kept.and_then(|fall| diagnose(&fall).cause),
            from_recording: finder.last.and_then(|(_, fall)| diagnose(&fall).cause),
        }
    }
}

/// Pairs of what was injected and what was named. It prints as a table in Markdown.
#[derive(Clone, Debug)]
pub struct Table(pub Vec<(Kind, Option<Cause>)>);

impl Table {
    /// The share of the falls of known kinds that were named rightly. "Not sure" is a miss.
    pub fn right(&self) -> f64 {
        let known = Vec::from_iter(self.0.iter().filter(|(kind, _)| kind.cause().is_some()));
        known
            .iter()
            .filter(|(kind, named)| kind.cause() == *named)
            .count() as f64
            / known.len() as f64
    }

    /// The share of all falls for which a wrong cause was named.
    pub fn confidently_wrong(&self) -> f64 {
        let wrong = self
            .0
            .iter()
            .filter(|(kind, named)| named.is_some() && kind.cause() != *named);
        wrong.count() as f64 / self.0.len() as f64
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "| Injected | Named rightly | Not sure | Named wrongly |\n|---|--:|--:|---|"
        )?;
        for kind in Kind::all().filter(|kind| self.0.iter().any(|pair| pair.0 == *kind)) {
            let count = |named| self.0.iter().filter(|&&pair| pair == (kind, named)).count();
            let others = Cause::PHYSICAL
                .into_iter()
                .filter(|&cause| Some(cause) != kind.cause() && count(Some(cause)) > 0);
            let wrong = Vec::from_iter(
                others.map(|cause| format!("{} `{}`", count(Some(cause)), cause.name())),
            );
            let right = kind
                .cause()
                .map_or(String::new(), |cause| count(Some(cause)).to_string());
            writeln!(
                f,
                "| `{}` | {right} | {} | {} |",
                kind.name(),
                count(None),
                wrong.join(", ")
            )?;
        }
        writeln!(
            f,
            "\nRight in {:.1}% of the known kinds, and confidently wrong in {:.1}% of all {}.",
            100.0 * self.right(),
            100.0 * self.confidently_wrong(),
            self.0.len()
        )
    }
}
