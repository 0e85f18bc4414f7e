//! Faults: the random campaign, the shipped scenarios on the paper's robot, and an hour's soak.

use std::path::Path;

use lab::faults::{Campaign, table};
use measure::batch::QUIET;
use miette::{Result, ensure};
use twin::Firmware;
use twin::scenario::Scenario;

pub fn native() -> Result<()> {
    random(Firmware::Native, 1, 10_000)
}

pub fn image() -> Result<()> {
    random(Firmware::Image, 2, 300)
}

fn random(firmware: Firmware, seed: u32, runs: u32) -> Result<()> {
    let campaign = Campaign {
        seed,
        runs,
        firmware,
        ..Campaign::default()
    };
    let report = campaign.run(QUIET);
    for failure in &report.failures {
        let (run, ending, faults) = (failure.run, failure.ending, &failure.faults);
        println!(
            "  run {run}, {ending:?}: {faults:?}: {:?}",
            failure.evidence
        );
    }
    println!("  all: {:?}", report.all);
    println!("  survivable: {:?}", report.survivable);
    ensure!(
        report.passed(),
        "`teeter bench faults --seed {seed} --runs {runs}`, on the same tier, prints the files"
    );
    Ok(())
}

pub fn paper() -> Result<()> {
    let outcomes = table::on_the_papers_robot(&Firmware::Image)?;
    for (name, outcome) in &outcomes {
        let peak_v = outcome.number("supply_peak_v").unwrap_or(f64::NAN);
        println!("  {name}: {peak_v:.1} V");
        if !outcome.passed {
            print!("{outcome}");
        }
    }
    let passed = outcomes.iter().all(|(_, outcome)| outcome.passed);
    ensure!(passed, "some failed");
    Ok(())
}

pub fn hour() -> Result<()> {
    let scenario = Scenario::parse(Path::new("hour"), include_str!("hour.toml"), None)?;
    let outcome = scenario.run(Firmware::Image);
    print!("{outcome}");
    ensure!(outcome.passed, "it did not last");
    Ok(())
}
