//! Random robots, as people build them. A seed gives the same robot on every computer.
//!
//! The ranges are estimates from the parts, not measurements of robots.

pub mod family;
mod generator;

use plant::params::{Axis, Feed, Module};
use plant::{Params, Rng};

pub use generator::{Generator, rounded};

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

/// `robot`, with [imperfections](Generator::imperfections) in place of any that it had.
pub fn with_imperfections(robot: &Params, seed: u64) -> Params {
    let (mut robot, rng) = (robot.clone(), &mut Rng::new(seed ^ IMPERFECTIONS));
    Generator {
        robot: &mut robot,
        rng,
    }
    .imperfections();
    robot
}

/// A real [`build`] that is wrong in every way that a setting can correct. Any 24 seeds in a row have
/// all the mountings, any six all the microsteps from 1 to 32, any ten all the modules, and any seven
/// the paper's pins, the three known boards and three layouts of their own.
pub fn misbuilt(seed: u64) -> Params {
    let (mut robot, rng) = (build(seed), &mut Rng::new(seed));
    let mountings = Vec::from_iter(Axis::mountings());
    (robot.sensor.forward, robot.sensor.up) = mountings[seed as usize % mountings.len()];
    robot.driver.microsteps = 1 << ((seed + seed / 6) % 6);
    robot.wheels.diameter_m = rng.pick(&[0.065, 0.08, 0.09, 0.1]);
    robot.power.feed = rng.pick(&[Feed::Battery, Feed::Battery, Feed::Buck]);
    robot.power.battery_v = 12.0;
    robot.radio.connected = false;
    let accel_bias_g = rng.pick(&[0.08, 0.2, 0.4]);
    let mut draw = Generator {
        robot: &mut robot,
        rng,
    };
    draw.balance_point(5.0);
    draw.plugs();
    draw.optional_wires();
    draw.sensor_model();
    draw.accel_bias(accel_bias_g);
    draw.gyro_bias(20.0);
    draw.sensor_skew();
    draw.radio(Module::ALL[seed as usize % Module::ALL.len()]);
    match seed % 7 {
        0 => {}
        1 => draw.yabr(),
        2 => draw.balancingwii(),
        3 => draw.cnc_shield(),
        _ => draw.any_pins(),
    }
    robot.sensor.slow_read_s = rng.between([40e-6, 90e-6]);
    robot.sensor.height_m =
        rounded(rng.between([LOWEST_SENSOR_M, robot.body.height(&robot.wheels)]));
    robot
}
