//! The tuner's targets, on random robots.

use lab::tuning::{self, Summary, Wrong};
use measure::batch::{self, QUIET};
use miette::{Result, ensure};
use population::family::{self, describe};
use protocol::settings::{Setting, Settings};
use tune::rig;
use twin::Firmware;

use super::robust::tally;

const DESCRIBED: u64 = 150;
/// Of each kind.
const IDENTIFIED: u64 = 10;

fn buzz(deg_s: Option<f64>) -> String {
    deg_s.map_or("a fall".into(), |deg_s| format!("{deg_s:.1} °/s"))
}

pub fn from_descriptions(wrong: Wrong) -> Result<()> {
    let outcomes = batch::run(&Vec::from_iter(0..DESCRIBED), QUIET, |&seed| {
        let outcome = tuning::from_description(seed, wrong);
        println!(
            "  seed {seed}: {}: {:.2} to {:.2} N·s, {}{}",
            describe(&outcome.robot),
            outcome.defaults.largest_push_n_s,
            outcome.tuned.largest_push_n_s,
            buzz(outcome.buzz_deg_s),
            if outcome.kept { ", gains kept" } else { "" },
        );
        outcome
    });
    let summary = Summary::new(&outcomes);
    println!(
        "  the median robot gains {:.1}%; {} of {} lose more than 10%, and the worst change is {:+.0}%",
        summary.median_gain_percent, summary.losers, summary.robots, summary.least_gain_percent,
    );
    println!(
        "  the worst buzz is {:.1} °/s; {} keep their gains",
        summary.worst_buzz_deg_s, summary.kept,
    );
    let misses = summary.misses();
    ensure!(misses.is_empty(), "{}", misses.join("; "));
    Ok(())
}

pub fn from_robots() -> Result<()> {
    let draw = |seed| {
        [
            ("ideal", seed, family::robot(seed)),
            ("build", seed, population::any_body(seed)),
        ]
    };
    let robots = Vec::from_iter((0..IDENTIFIED).flat_map(draw));
    tally(batch::run(&robots, QUIET, |(kind, seed, robot)| {
        let outcome = match tuning::from_robot(robot.clone(), Firmware::Image) {
            Ok(outcome) => outcome,
            Err(error) => return Some(format!("{kind} {seed}: {error}")),
        };
        let [a, b] = outcome.errors.map(|error| 100.0 * error);
        let describe_with = |settings: &Settings, buzz_deg_s| {
            let push_n_s = tuning::largest_push(robot, settings).largest_push_n_s;
            format!("{push_n_s:.2} N·s and {}", buzz(buzz_deg_s))
        };
        let defaults = Settings::default();
        let before = describe_with(&defaults, rig::buzz_deg_s(robot, &defaults));
        let after = describe_with(&outcome.settings, outcome.buzz_deg_s);
        println!(
            "  {kind} {seed}: {}: A {a:+.1}%, B {b:+.1}%, leans {:.1}°, rings at {:.1} Hz ({:.2} of tight), damper {} s; {before} to {after}",
            describe(robot),
            outcome.found.largest_lean_deg,
            outcome.found.resonance_hz,
            outcome.ringing_share,
            outcome.settings[Setting::Damper],
        );
        let misses = outcome.misses();
        (!misses.is_empty()).then(|| format!("{kind} {seed}: {}", misses.join("; ")))
    }))
}
