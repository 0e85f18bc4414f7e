//! Trials of the same settings on robots that they were not made for.

use measure::batch::{self, QUIET};
use measure::push::Method;
use measure::{Entrant, margins};
use population::family;

use super::Value;
use super::standing::largest_push;

/// How many random robots join the eight corners.
const RANDOM_ROBOTS: u64 = 12;

/// The share that is true.
pub fn percent(passes: &[bool]) -> Value {
    let passed = passes.iter().filter(|&&passed| passed).count();
    Value::Number(100.0 * passed as f64 / passes.len() as f64)
}

pub fn family(entrant: &Entrant) -> Vec<Value> {
    let mut robots = family::corners();
    robots.extend((0..RANDOM_ROBOTS).map(family::robot));
    let coped = batch::run(&robots, QUIET, |robot| {
        let entrant = entrant.changed(|scenario| {
            let balance_point_deg = scenario.robot.body.balance_point_deg;
            (scenario.robot.body, scenario.robot.wheels) =
                (robot.body.clone(), robot.wheels.clone());
            scenario.robot.body.balance_point_deg = balance_point_deg;
        });
        measure::push::stands_and_takes_its_own(&entrant.setup)
    });
    vec![percent(&coped)]
}

/// One climb, in coarse steps.
fn rough_push(entrant: &Entrant) -> Vec<Value> {
    let method = Method {
        step_n_s: 0.05,
        climbs: 1,
        ..Method::default()
    };
    largest_push(entrant, &method)
}

pub fn weak(entrant: &Entrant) -> Vec<Value> {
    rough_push(&entrant.changed(|scenario| {
        (
            scenario.robot.driver.current_a,
            scenario.robot.power.battery_v,
        ) = (0.8, 9.6);
    }))
}

pub fn slippery(entrant: &Entrant) -> Vec<Value> {
    rough_push(&entrant.changed(|scenario| scenario.robot.wheels.friction = 0.4))
}

/// Another's gains are out of reach, but its delay margin is not.
pub fn margins(entrant: &Entrant) -> Vec<Value> {
    let setup = &entrant.setup;
    let settings = entrant.settings().filter(|_| setup.firmware.has_gains());
    let is_stable = margins::is_stable(setup);
    let mut values = match settings {
        None => vec![Value::Blank; 2],
        Some(settings) if is_stable => margins::gain_db(setup, &settings).map(Value::Number).into(),
        Some(_) => Vec::new(),
    };
    if is_stable {
        values.push(Value::Number((1e3 * margins::delay_s(setup)).round()));
    }
    values
}
