//! The misbuilt robots, on the image.

use lab::misbuilt::{POPULATION, bring_up};
use measure::batch;
use miette::{Result, ensure};
use twin::Firmware;

pub fn run() -> Result<()> {
    let seeds: Vec<u64> = (0..POPULATION).collect();
    let outcomes = batch::run(&seeds, batch::QUIET, |&seed| {
        let outcome = bring_up(seed, Firmware::Image);
        println!(
            "seed {seed}: {}",
            outcome.as_ref().err().map_or("drives", String::as_str)
        );
        outcome
    });
    let driving = outcomes.iter().flatten().count();
    println!("{driving} of {POPULATION} stand and drive the right way");
    ensure!(driving == seeds.len(), "some do not");
    Ok(())
}
