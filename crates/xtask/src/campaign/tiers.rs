//! The two tiers against each other, and the scenarios over many seeds.

use measure::batch::{self, QUIET};
use measure::push::{self, Method};
use miette::{Result, ensure};
use twin::scenario::Scenario;
use twin::{Firmware, Setup, files};

const SEEDS: u64 = 20;

/// The whole push benchmark on both tiers, and on the image again with the time step halved.
pub fn push() -> Result<()> {
    let measure = |name: &str, firmware, step_ns| {
        let figure = push::largest(
            &Setup {
                firmware,
                step_ns,
                ..Setup::default()
            },
            &Method::default(),
            QUIET,
        );
        println!(
            "  {name}: {} N·s, of {:?}",
            figure.largest_push_n_s, figure.climbs_n_s
        );
        figure.largest_push_n_s
    };
    let step_ns = Setup::default().step_ns;
    let native = measure("native", Firmware::Native, step_ns);
    let image = measure("image", Firmware::Image, step_ns);
    let finer = measure("image, half the time step", Firmware::Image, step_ns / 2);
    ensure!(
        (native / image - 1.0).abs() <= 0.05,
        "the tiers differ by more than 5%"
    );
    ensure!(
        (finer - image).abs() < 0.021,
        "halving the time step moved the figure by more than one step"
    );
    Ok(())
}

/// Shows that no shipped scenario passes by the luck of its seed.
pub fn seeds() -> Result<()> {
    let mut jobs = Vec::new();
    for (name, _) in files::SCENARIOS {
        let scenario = files::scenario(name, None)?;
        jobs.extend((1..=SEEDS).map(|seed| Scenario {
            seed,
            ..scenario.clone()
        }));
    }
    let outcomes = batch::run(&jobs, QUIET, |scenario| scenario.run(Firmware::Native));
    let failures: Vec<_> = jobs
        .iter()
        .zip(outcomes)
        .filter(|(_, outcome)| !outcome.passed)
        .collect();
    for (scenario, outcome) in &failures {
        println!(
            "  teeter sim {} --native --seed {}",
            scenario.name, scenario.seed
        );
        outcome
            .to_string()
            .lines()
            .filter(|line| !line.starts_with("ok"))
            .for_each(|line| println!("    {line}"));
    }
    println!(
        "  {} of {} runs passed",
        jobs.len() - failures.len(),
        jobs.len()
    );
    ensure!(failures.is_empty(), "some runs failed");
    Ok(())
}
