//! The search for the baseline's best stable gains.

use lab::batch::{self, QUIET};
use lab::family::Dice;
use lab::{baseline, margins, push};
use protocol::settings::Setting;
use twin::Twin;
use twin::scenario::Scenario;

type Gains = [(Setting, f32); 4];

/// The span of each gain in the first generation, as a factor either way of its middle.
const MIDDLE: [f32; 4] = [900.0, 95.0, 0.007, 0.002];
const FIRST_SPREAD: f64 = 2.5;
const GENERATIONS: i32 = 8;
const CHILDREN: usize = 16;
/// Each generation searches a narrower span, around the best so far.
const NARROWING: f64 = 0.75;
/// So that 10 mm of wander weighs as much as one step of the push benchmark.
const N_S_PER_M: f64 = 2.0;

/// The largest push both ways, by halving.
fn largest_push_n_s(twin: &Twin) -> f64 {
    let (mut taken, mut failed) = (0.16, 0.8);
    for _ in 0..6 {
        let middle = (taken + failed) / 2.0;
        let survives = |way: &f64| push::survives(twin.clone(), way * middle, 0.17);
        match [1.0, -1.0].iter().all(survives) {
            true => taken = middle,
            false => failed = middle,
        }
    }
    taken
}

/// The push, less a little for wander. Gains that are not stable get nothing.
fn score(gains: &Gains) -> f64 {
    let mut scenario = baseline::scenario(&Scenario::default());
    scenario.settings.extend(*gains);
    let setup = scenario.setup(baseline::firmware());
    if !margins::is_stable(&setup) {
        return 0.0;
    }
    let mut twin = push::settled(&setup);
    let first_n_s = largest_push_n_s(&twin);
    let (mut back_m, mut forward_m) = (f64::MAX, f64::MIN);
    for _ in 0..100 {
        twin.advance(0.1003);
        back_m = back_m.min(twin.state().travel_m);
        forward_m = forward_m.max(twin.state().travel_m);
    }
    first_n_s.min(largest_push_n_s(&twin)) - N_S_PER_M * (forward_m - back_m)
}

/// Prints the best gains of each generation.
pub fn run() {
    let mut dice = Dice::new(1);
    let middle: Gains = std::array::from_fn(|n| (baseline::GAINS[n].0, MIDDLE[n]));
    let mut best = (score(&middle), middle);
    for generation in 0..GENERATIONS {
        let spread = FIRST_SPREAD.ln() * NARROWING.powi(generation);
        let mut vary = |(setting, gain): (Setting, f32)| {
            let gain = gain * dice.between([-spread, spread]).exp() as f32;
            // Three digits, so that what is printed is what was tried.
            (setting, format!("{gain:.2e}").parse().unwrap_or(gain))
        };
        let children: Vec<Gains> = (0..CHILDREN).map(|_| best.1.map(&mut vary)).collect();
        for child in batch::run(&children, QUIET, score).into_iter().zip(children) {
            if child.0 > best.0 {
                best = child;
            }
        }
        println!("score {:.3} with {:?}", best.0, best.1);
    }
    println!("Put the last in `GAINS`, in crates/lab/src/baseline.rs.");
}
