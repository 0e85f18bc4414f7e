//! A robot that keeps the first release's saved gains is no worse off with today's firmware.

use measure::Entrant;
use protocol::settings::DEFINITIONS;
use twin::Firmware;
use twin::scenario::Scenario;

/// A robot that the release stood.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stood {
    /// Whether it is of any body, and not a build of the reference robot.
    pub any_body: bool,
    pub index: u64,
    /// The most that it buzzed.
    pub buzz_deg_s: f64,
}

/// The release's results. Their file says how they were measured.
pub fn stood() -> Vec<Stood> {
    let row = |line: &str| {
        let mut cells = line.split(',');
        Some(Stood {
            any_body: cells.next()? == "any_body",
            index: cells.next()?.parse().ok()?,
            buzz_deg_s: cells.next()?.parse().ok()?,
        })
    };
    // Comments, the header and robots that fell lack one of the numbers.
    include_str!("released.csv")
        .lines()
        .filter_map(row)
        .collect()
}

/// The robot, with today's firmware and the settings that the release saved.
pub fn entrant(any_body: bool, index: u64, firmware: Firmware) -> Entrant {
    let saved = records::released::defaults();
    let scenario = Scenario {
        settings: DEFINITIONS
            .iter()
            .map(|row| (row.setting, saved[row.setting]))
            .collect(),
        ..Scenario::default()
    };
    let reference = Entrant::new(&scenario, firmware);
    match any_body {
        true => reference.any_body(index),
        false => reference.build(index),
    }
}

impl Stood {
    /// Its buzz today. An error says in which way it is worse off.
    pub fn today(&self) -> Result<f64, String> {
        let kind = if self.any_body { "any body" } else { "build" };
        let (index, before) = (self.index, self.buzz_deg_s);
        match entrant(self.any_body, index, Firmware::Native).standing() {
            None => Err(format!("{kind} {index} falls; it buzzed at {before} °/s")),
            Some((calm, _)) if calm.buzz_deg_s > before => Err(format!(
                "{kind} {index} buzzes at {:.2} °/s, and did at {before}",
                calm.buzz_deg_s
            )),
            Some((calm, _)) => Ok(calm.buzz_deg_s),
        }
    }
}
