//! The shipped scenarios of faults, on the robot as the paper wired it.

use measure::batch::{self, QUIET};
use twin::scenario::{Bound, Expect, Outcome};
use twin::{Firmware, files};

use super::judge::MAX_SUPPLY_V;

/// Each scenario's name and outcome. In each, the drivers' supply must also stay under 35 V.
pub fn on_the_papers_robot(
    firmware: &Firmware,
) -> Result<Vec<(&'static str, Outcome)>, files::Error> {
    let paper = files::robot("paper")?;
    let mut jobs = Vec::new();
    for &(name, _) in files::SCENARIOS {
        if name.starts_with("fault-") || name == "nonsense" {
            let mut scenario = files::scenario(name, Some(&paper))?;
            scenario.expectations.push(Expect {
                name: "Spares its drivers".into(),
                supply_peak_v: Some(Bound::max(MAX_SUPPLY_V)),
                ..Expect::default()
            });
            jobs.push((name, scenario));
        }
    }
    Ok(batch::run(&jobs, QUIET, |(name, scenario)| {
        (*name, scenario.run(firmware.clone()))
    }))
}
