//! What to change on a robot whose motors are too weak for it. Each change is tried in the twin.

use measure::batch::{self, QUIET};
use measure::push::Push;
use plant::Params;
use plant::params::Feed;
use protocol::settings::Settings;
use serde::Serialize;
use twin::Firmware;

use super::design;
use super::rig::Rig;
use crate::linear::supply_v;

/// A change to the robot, and what it would bring.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Remedy {
    pub change: String,
    /// The largest push then, over the one that it should take. 1 is enough.
    pub strength: f64,
}

/// The largest push that `robot` takes, over the one that a robot of its size should.
pub fn strength(robot: &Params, settings: &Settings) -> f64 {
    let Push {
        impulse_n_s,
        height_m,
    } = Push::of(robot);
    let rig = Rig::new(robot, settings, Firmware::Native);
    rig.largest_push_n_s(impulse_n_s, 1.08, height_m) / impulse_n_s
}

/// The changes that make a robot of this strength stronger, best first. If no single one is
/// enough, all of them together come last.
pub fn remedies(robot: &Params, now: f64) -> Vec<Remedy> {
    let try_out = |(change, other): &(String, Params)| {
        let settings = design::all(other, 0.0, &Settings::default());
        Remedy {
            change: change.clone(),
            strength: strength(other, &settings),
        }
    };
    let (mut changed, mut together) = (Vec::new(), robot.clone());
    for change in CHANGES {
        let mut other = robot.clone();
        if let Some(words) = change(&mut other).filter(|_| other.validate().is_ok()) {
            change(&mut together);
            changed.push((words, other));
        }
    }
    let mut remedies = batch::run(&changed, QUIET, try_out);
    remedies.sort_by(|a, b| b.strength.total_cmp(&a.strength));
    if remedies.iter().all(|remedy| remedy.strength < 1.0) && together.validate().is_ok() {
        remedies.push(try_out(&("All of these together".into(), together)));
    } else {
        remedies.retain(|remedy| remedy.strength > 1.1 * now);
    }
    remedies
}

/// Each makes a change and says what it was, unless the robot has no room for it.
const CHANGES: [fn(&mut Params) -> Option<String>; 6] = [
    |robot| {
        (robot.driver.current_a < 1.4).then(|| {
            robot.driver.current_a = 1.5;
            "Raise the drivers' current to 1.5 A, if the motors are rated for it, with heat sinks"
                .into()
        })
    },
    |robot| {
        (supply_v(robot) < 14.0).then(|| {
            (robot.power.feed, robot.power.battery_v) = (Feed::Battery, 14.8);
            "Feed the drivers straight from a 4S battery, 14.8 V".into()
        })
    },
    |robot| {
        let motor = &mut robot.motor;
        (motor.torque_n_m_a < 0.22 || motor.resistance_ohm > 5.0).then(|| {
            (motor.torque_n_m_a, motor.resistance_ohm, motor.inductance_h) = (0.24, 1.6, 0.003);
            "Fit motors that hold 0.6 N·m at 1.8 A, with coils of under 2 Ω".into()
        })
    },
    |robot| {
        (robot.wheels.diameter_m > 0.075).then(|| {
            robot.wheels.diameter_m = (0.7 * robot.wheels.diameter_m).max(0.065);
            robot.wheels.inertia_kg_m2 = None;
            format!("Fit wheels of {:.0} mm", robot.wheels.diameter_m * 1e3)
        })
    },
    |robot| {
        (robot.body.mass_kg > 1.2).then(|| {
            let body = &mut robot.body;
            body.mass_kg *= 0.7;
            body.pitch_inertia_kg_m2 = body.pitch_inertia_kg_m2.map(|inertia| 0.7 * inertia);
            format!("Lighten the body to {:.1} kg", body.mass_kg)
        })
    },
    |robot| {
        (robot.wheels.friction < 0.6).then(|| {
            robot.wheels.friction = 0.8;
            "Fit rubber tyres that grip".into()
        })
    },
];
