//! The largest push that a robot survives.
//!
//! A climb raises the push step by step, both ways, to the last one before the first failure. The
//! robot settles once, and every push is given to a fresh copy of it.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64};
use std::sync::{Mutex, PoisonError};

use plant::{Event, Params};
use rayon::prelude::*;
use serde::Serialize;
use twin::scenario::UPRIGHT_DEG;
use twin::{Release, Setup, Twin, Violation};

use crate::batch::{Progress, median};

/// A push has failed if the robot is not upright this long after it.
pub const JUDGED_AFTER_S: f64 = 2.5;
/// The largest that the plant takes.
const LARGEST_N_S: f64 = 20.0;
/// A firmware that has not moved its wheels by then is not going to.
const PATIENCE_S: f64 = 30.0;
/// From being let go to the first climb's push.
const SETTLING_S: f64 = 4.5;
/// From one climb's push to the next's. It is no multiple of any usual control period, so each
/// meets the firmware in another phase.
pub const BETWEEN_CLIMBS_S: f64 = 0.4137;
/// The push that suits a robot, for each of its kilograms.
pub const PUSH_N_S_PER_KG: f64 = 0.15;

/// How to measure. The default is the published method.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Method {
    pub step_n_s: f64,
    /// Above the axle.
    pub height_m: f64,
    pub climbs: usize,
    /// Takes smaller pushes on trust, which saves a search time. If this one fails too, the climbs
    /// start again from the bottom.
    pub from_n_s: f64,
}

impl Default for Method {
    fn default() -> Self {
        Self {
            step_n_s: 0.02,
            height_m: 0.17,
            climbs: 5,
            from_n_s: 0.0,
        }
    }
}

/// What was measured. The released JSON keys write N·s as `_ns`.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Figure {
    /// The climbs' median.
    #[serde(rename = "largest_push_ns")]
    pub largest_push_n_s: f64,
    /// The lowest and the highest climb.
    #[serde(rename = "range_ns")]
    pub range_n_s: [f64; 2],
    #[serde(rename = "climbs_ns")]
    pub climbs_n_s: Vec<f64>,
    /// Whether it was standing by itself at the moment of each climb. If not, all figures are 0.
    pub stood: bool,
    /// The rules that it broke before it was pushed.
    pub violations: Vec<Violation>,
    /// If the image never moved the wheels: what it was last seen waiting for.
    pub waiting_for: Option<String>,
}

/// A robot that has been let go and has had time to settle, whether or not it still stands.
pub fn settled(setup: &Setup) -> Twin {
    let mut twin = Twin::new(setup);
    let patience_s = PATIENCE_S
        + if let Release::At(at_s) = setup.release {
            at_s
        } else {
            0.0
        };
    while twin.state().held && twin.now_s() < patience_s {
        twin.advance(0.01);
    }
    twin.advance(SETTLING_S);
    twin
}

/// Whether it stands by itself.
pub fn is_upright(twin: &Twin) -> bool {
    let state = twin.state();
    !state.held && state.pitch_rad.to_degrees().abs() < UPRIGHT_DEG
}

/// Gives one push, and judges it.
pub fn survives(mut twin: Twin, impulse_n_s: f64, height_m: f64) -> bool {
    const LOOKS: u32 = 25;
    twin.apply(&Event::Push {
        impulse_n_s,
        height_m,
    });
    for _ in 0..LOOKS {
        twin.advance(JUDGED_AFTER_S / f64::from(LOOKS));
        if twin.state().lying {
            return false;
        }
    }
    is_upright(&twin)
}

/// Measures, on all cores. The result does not depend on how many there are.
pub fn largest(setup: &Setup, method: &Method, progress: Progress<'_>) -> Figure {
    let mut twin = settled(setup);
    let mut moments = Vec::new();
    for _ in 0..method.climbs {
        twin.advance(BETWEEN_CLIMBS_S);
        moments.push(twin.clone());
    }
    let stood = moments.iter().all(is_upright);
    let climbs_n_s = match stood {
        true => climbs(moments, method, progress),
        false => vec![0.0; method.climbs],
    };
    Figure {
        largest_push_n_s: median(&climbs_n_s),
        range_n_s: [f64::min, f64::max]
            .map(|end| climbs_n_s.iter().copied().reduce(end).unwrap_or(0.0)),
        climbs_n_s,
        stood,
        violations: twin.violations().to_vec(),
        waiting_for: (!twin.has_stepped()).then(|| twin.waiting_for()).flatten(),
    }
}

/// The largest push, in N·s, of one climb from each of these moments of a standing robot.
pub fn climbs(moments: Vec<Twin>, method: &Method, progress: Progress<'_>) -> Vec<f64> {
    let moments: Vec<_> = moments.into_iter().map(Mutex::new).collect();
    let first = ((method.from_n_s / method.step_n_s).round() as u32).max(1);
    let mut rungs = climb(&moments, method, first, progress);
    if first > 1 && rungs.contains(&(first - 1)) {
        rungs = climb(&moments, method, 1, progress);
    }
    // Rounded, so that 35 steps of 0.02 print as 0.7.
    let impulse = |rung: u32| (f64::from(rung) * method.step_n_s * 1e6).round() / 1e6;
    rungs.into_iter().map(impulse).collect()
}

/// For each moment, the last rung below the first that fails.
fn climb(moments: &[Mutex<Twin>], method: &Method, first: u32, progress: Progress<'_>) -> Vec<u32> {
    let beyond = (LARGEST_N_S / method.step_n_s) as u32 + 1;
    let failed_at: Vec<_> = moments.iter().map(|_| AtomicU32::new(beyond)).collect();
    let open = |moment: usize, rung: u32| rung < failed_at[moment].load(Relaxed);
    let done = AtomicU64::new(0);
    // Lowest first, so that few pushes are tried above a failure that is not yet known.
    (first..beyond)
        .take_while(|&rung| (0..moments.len()).any(|moment| open(moment, rung)))
        .flat_map(|rung| {
            (0..moments.len()).flat_map(move |moment| [(rung, moment, 1.0), (rung, moment, -1.0)])
        })
        .filter(|&(rung, moment, _)| open(moment, rung))
        .par_bridge()
        .for_each(|(rung, moment, way)| {
            let twin = moments[moment]
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .clone();
            if !survives(
                twin,
                way * f64::from(rung) * method.step_n_s,
                method.height_m,
            ) {
                failed_at[moment].fetch_min(rung, Relaxed);
            }
            progress(done.fetch_add(1, Relaxed) + 1, None);
        });
    failed_at
        .into_iter()
        .map(|rung| rung.into_inner() - 1)
        .collect()
}

/// A push that suits a robot's size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Push {
    pub impulse_n_s: f64,
    /// Above the axle.
    pub height_m: f64,
}

impl Push {
    /// 0.15 N·s a kilogram, wheels included, at twice the height of the centre of mass.
    pub fn of(robot: &Params) -> Self {
        Self {
            impulse_n_s: PUSH_N_S_PER_KG * (robot.body.mass_kg + 2.0 * robot.wheels.mass_kg),
            height_m: 2.0 * robot.body.com_height_m,
        }
    }

    /// Whether a settled robot stands, and survives this push both ways.
    pub fn is_taken_by(self, twin: &Twin) -> bool {
        let survives = |way: f64| survives(twin.clone(), way * self.impulse_n_s, self.height_m);
        is_upright(twin) && survives(1.0) && survives(-1.0)
    }
}

/// Whether it stands, and takes the push that suits it both ways.
pub fn stands_and_takes_its_own(setup: &Setup) -> bool {
    Push::of(&setup.robot).is_taken_by(&settled(setup))
}
