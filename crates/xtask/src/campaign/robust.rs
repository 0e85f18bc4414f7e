//! The benchmark in full, and the default settings against large populations.

use lab::bench::{self, TRIALS, Trial, Value, Verdict};
use lab::sticks::{self, FULL_RAD_S};
use measure::Entrant;
use measure::batch::{self, QUIET};
use miette::{Result, ensure};
use population::family;
use twin::scenario::Scenario;
use twin::{Firmware, Setup};

const ROBOTS: u64 = 500;
const RANDOM_DRIVERS: u64 = 200;

/// Prints the failures, and how many there were.
pub fn tally(failures: Vec<Option<String>>) -> Result<()> {
    let all = failures.len();
    let failures: Vec<_> = failures.into_iter().flatten().collect();
    failures.iter().for_each(|failure| println!("  {failure}"));
    println!("  {} of {all} passed", all - failures.len());
    ensure!(failures.is_empty(), "some failed");
    Ok(())
}

pub fn bench() -> Result<()> {
    let entrant = Entrant::new(&Scenario::default(), Firmware::Image);
    let values = bench::run(&[&entrant], &Vec::from_iter(TRIALS), QUIET).concat();
    judge(TRIALS, values)
}

/// Prints these trials' figures, and those that miss their targets.
pub fn judge<'a>(trials: impl IntoIterator<Item = &'a Trial>, values: Vec<Value>) -> Result<()> {
    let figures = trials.into_iter().flat_map(|trial| trial.figures);
    let judged = figures.zip(values).map(|(figure, value)| {
        println!("  {}: {}", figure.label, figure.show(value));
        (figure.judge(value) == Verdict::Missed).then(|| format!("missed: {}", figure.label))
    });
    tally(judged.collect())
}

pub fn family() -> Result<()> {
    let seeds: Vec<u64> = (0..ROBOTS).collect();
    tally(batch::run(&seeds, QUIET, |&seed| {
        let setup = Setup {
            robot: family::robot(seed),
            firmware: Firmware::Native,
            seed,
            ..Setup::default()
        };
        (!measure::push::stands_and_takes_its_own(&setup))
            .then(|| format!("seed {seed}: {}", family::describe(&setup.robot)))
    }))
}

pub fn sticks() -> Result<()> {
    let intervals_s: Vec<f64> = (0..18)
        .map(|n| (5.0 * 1.3f64.powi(n)).round() / 100.0)
        .collect();
    let mut drivers = sticks::slammers(&intervals_s, FULL_RAD_S);
    for size_rad_s in [FULL_RAD_S, f64::from(f32::MAX)] {
        drivers.extend((0..RANDOM_DRIVERS).map(|seed| sticks::random(seed, size_rad_s)));
    }
    let entrant = Entrant::new(&Scenario::default(), Firmware::Native);
    tally(batch::run(&drivers, QUIET, |driver| {
        let fell_s = driver.drive(entrant.settled()).err()?;
        Some(format!("{}: fell at {fell_s:.1} s", driver.name))
    }))
}
