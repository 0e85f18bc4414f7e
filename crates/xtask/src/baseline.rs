//! The search for the baseline's best stable gains, on real builds.

use lab::baseline;
use lab::bench::{Trial, Value};
use measure::batch::{self, QUIET};
use measure::{Entrant, margins, push};
use plant::Rng;
use protocol::settings::Setting;
use twin::Twin;
use twin::scenario::Scenario;

type Gains = [(Setting, f32); 5];

/// The first generation spreads each gain by a factor either way of these.
const MIDDLE: [f32; 5] = [290.0, 50.0, 0.0125, 0.004, 35.0];
const FIRST_SPREAD: f64 = 2.5;
const GENERATIONS: i32 = 6;
const CHILDREN: usize = 16;
/// Each generation searches a narrower span, around the best so far.
const NARROWING: f64 = 0.75;
/// So that 10 mm of wander weighs as much as one step of the push benchmark.
const N_S_PER_M: f64 = 2.0;
/// And as much as 0.1 m/s of top speed. Gains that are chosen for the push alone cannot drive.
const N_S_PER_M_S: f64 = 0.2;
/// And as much as 2 °/s of buzz.
const N_S_PER_DEG_S: f64 = 0.01;
const LEAST_SPEED_M_S: f64 = 1.5;
/// The builds that it is fitted to. They are none of those that the benchmark measures.
const BUILDS: std::ops::Range<u64> = 500..505;

/// The largest push both ways, by halving between what any stable gains take and what none can.
fn largest_push_n_s(twin: &Twin) -> f64 {
    let (mut taken, mut failed) = (0.16, 1.12);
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

fn top_speed_m_s(entrant: &Entrant) -> f64 {
    let driving = Trial::by_name("drive").map(|trial| trial.measure(entrant));
    match driving.as_deref() {
        Some([.., Value::Number(top_m_s)]) => *top_m_s,
        _ => 0.0,
    }
}

/// The push, less a little for wander and buzz, and plus a little for speed. A fall gets nothing.
fn score_of_build(build: &Entrant) -> f64 {
    let Some((calm, twin)) = build.standing() else {
        return 0.0;
    };
    largest_push_n_s(&twin) - N_S_PER_M * calm.wander_m - N_S_PER_DEG_S * calm.buzz_deg_s
        + N_S_PER_M_S * top_speed_m_s(build)
}

/// The mean over some builds. Gains get nothing unless the reference robot is stable with them, and
/// reaches the speed that the benchmark asks of teeter.
fn score(gains: &Gains) -> f64 {
    let mut scenario = baseline::scenario(&Scenario::default());
    scenario.settings.extend(*gains);
    let reference = Entrant::new(&scenario, baseline::firmware());
    if !margins::is_stable(&reference.setup) || top_speed_m_s(&reference) < LEAST_SPEED_M_S {
        return 0.0;
    }
    let scores = BUILDS.map(|index| score_of_build(&reference.build(index)));
    scores.sum::<f64>() / BUILDS.count() as f64
}

/// Prints the best gains of each generation.
pub fn run() {
    let mut rng = Rng::new(1);
    let middle: Gains = std::array::from_fn(|n| (baseline::GAINS[n].0, MIDDLE[n]));
    let mut best = (score(&middle), middle);
    for generation in 0..GENERATIONS {
        let spread = FIRST_SPREAD.ln() * NARROWING.powi(generation);
        let mut vary = |(setting, gain): (Setting, f32)| {
            let gain = gain * rng.between([-spread, spread]).exp() as f32;
            // Three digits, so that what is printed is what was tried.
            (setting, format!("{gain:.2e}").parse().unwrap_or(gain))
        };
        let children: Vec<Gains> = (0..CHILDREN).map(|_| best.1.map(&mut vary)).collect();
        for child in batch::run(&children, QUIET, score)
            .into_iter()
            .zip(children)
        {
            if child.0 > best.0 {
                best = child;
            }
        }
        println!("score {:.3} with {:?}", best.0, best.1);
    }
    println!("Put the last in `GAINS`, in crates/lab/src/baseline.rs.");
}
