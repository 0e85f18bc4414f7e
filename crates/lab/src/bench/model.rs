//! The trial that needs no twin: the linear model's margins.

use std::path::Path;

use measure::Entrant;
use plant::Params;
use tune::linear::{Loop, Margins, Physics};
use twin::files::{ROBOTS, RobotFile};

use super::Value;

/// From a motor that barely damps itself to one that does so better than any is thought to.
const DAMPING_N_M_S: [f64; 6] = [0.001, 0.002, 0.005, 0.01, 0.02, 0.03];

/// `robot`, with the battery and the tyres of `typical`: all of that robot that the model sees.
fn typical(robot: &Params) -> Option<Params> {
    let (name, text) = ROBOTS.iter().find(|(name, _)| *name == "typical")?;
    let typical = RobotFile::parse(Path::new(name), text).ok()?.params;
    let mut robot = robot.clone();
    robot.wheels.stiffness_n_m = typical.wheels.stiffness_n_m;
    robot.wheels.damping_n_s_m = typical.wheels.damping_n_s_m;
    robot.body.battery_sway_hz = typical.body.battery_sway_hz;
    if !robot.body.has_a_frame(&robot.wheels) {
        robot.body.battery_sway_hz = None;
    }
    Some(robot)
}

/// The least margins, up or down, of the angle gains and of the damper.
pub fn margins(entrant: &Entrant) -> Vec<Value> {
    let ours = entrant.setup.firmware.is_ours();
    let Some(settings) = entrant.settings().filter(|_| ours) else {
        return vec![Value::Blank; 2];
    };
    let of = |robot: &Option<Params>, damping_n_m_s: f64| {
        let mut robot = robot.clone()?;
        robot.motor.damping_n_m_s = damping_n_m_s;
        Loop::new(&Physics::new(&robot), &settings).margins()
    };
    let robot = &entrant.setup.robot;
    let all: Option<Vec<Margins>> = [Some(robot.clone()), typical(robot)]
        .iter()
        .flat_map(|robot| DAMPING_N_M_S.map(|damping| of(robot, damping)))
        .collect();
    let least = |pick: fn(&Margins) -> f64| {
        let least = all.iter().flatten().map(pick).reduce(f64::min);
        match least {
            None => Value::Failed,
            // A damper that is off has no margin.
            Some(f64::INFINITY) => Value::Blank,
            Some(db) => Value::Number(db),
        }
    };
    vec![least(Margins::gain_db), least(Margins::damper_db)]
}
