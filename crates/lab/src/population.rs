//! Robots as people build them: loose, springy and a little crooked.
//!
//! The ranges are estimates from the parts, not measurements of robots.

use plant::Params;
use plant::Rng;

use crate::family;

/// A tyre's damping, for each N/m of its lengthwise stiffness.
const TYRE_DAMPING_S: f64 = 0.0017;
/// The lowest that a sensor sits above the axle.
const LOWEST_SENSOR_M: f64 = 0.02;
/// These keep a seed's draws apart from each other, and from those of its body.
const IMPERFECTIONS: u64 = 0x6275_696c_6400_0000;
const SENSOR_HEIGHT: u64 = 0x7365_6e73_6f72_0000;

/// The reference body, with imperfections.
pub fn build(seed: u64) -> Params {
    with_imperfections(&Params::default(), seed)
}

/// A body from anywhere in the [`family`], with its sensor at any height, and with imperfections.
pub fn any_body(seed: u64) -> Params {
    let mut robot = family::robot(seed);
    let top_m = robot.body.height(&robot.wheels);
    robot.sensor.height_m = Rng::new(seed ^ SENSOR_HEIGHT).between([LOWEST_SENSOR_M, top_m]);
    with_imperfections(&robot, seed)
}

/// `robot`, with each imperfection drawn on its own. They take the place of any that it had. A body
/// with too little pitch inertia to have its battery high up stays rigid.
pub fn with_imperfections(robot: &Params, seed: u64) -> Params {
    let (mut robot, mut rng) = (robot.clone(), Rng::new(seed ^ IMPERFECTIONS));
    robot.motor.damping_n_m_s = rng.log_between([0.002, 0.015]);
    robot.motor.detent_n_m = rng.between([0.010, 0.022]);
    robot.driver.microstep_error = rng.between([0.0, 0.1]);

    let wheels = &mut robot.wheels;
    wheels.play_deg = rng.between([0.0, 1.0]);
    wheels.stiffness_n_m = rng.log_between([3e3, 2e4]);
    wheels.damping_n_s_m = TYRE_DAMPING_S * wheels.stiffness_n_m;
    wheels.upright_stiffness_n_m = None;
    wheels.rolling_resistance = rng.between([0.005, 0.03]);
    // Stated, so that the tyres give on a flat floor too.
    robot.wheels.upright_stiffness_n_m = Some(robot.upright_stiffness());
    robot.floor.roughness_m = rng.between([0.0, 1e-4]);

    let sensor = &mut robot.sensor;
    sensor.full_step_vibration_g = rng.between([0.0, 0.5]);
    sensor.accel_bias_g = [[-0.02, 0.02]; 3].map(|range| rng.between(range));
    sensor.gyro_bias_deg_s = [[-3.0, 3.0]; 3].map(|range| rng.between(range));

    robot.body.let_go_lean_deg = rng.between([-2.0, 2.0]);
    robot.body.battery_sway_hz = Some(rng.log_between([14.0, 40.0]));
    if !robot.body.has_a_frame(&robot.wheels) {
        robot.body.battery_sway_hz = None;
    }
    robot
}
