//! The robots that the default settings must suit, with no change.

use plant::{Params, Rng};

/// The lightest and the heaviest body.
pub const MASS_KG: [f64; 2] = [0.8, 2.2];
/// The lowest and the highest centre of mass, above the axle.
pub const COM_HEIGHT_M: [f64; 2] = [0.04, 0.13];
/// The smallest and the largest wheels.
pub const WHEEL_DIAMETER_M: [f64; 2] = [0.065, 0.11];

/// The reference robot with another body and other wheels. Its height and inertias follow.
pub fn build(mass_kg: f64, com_height_m: f64, wheel_diameter_m: f64) -> Params {
    let mut robot = Params::default();
    (robot.body.mass_kg, robot.body.com_height_m) = (mass_kg, com_height_m);
    robot.wheels.mass_kg *= (wheel_diameter_m / robot.wheels.diameter_m).powi(2);
    robot.wheels.diameter_m = wheel_diameter_m;
    robot
}

/// A robot from anywhere in the ranges, evenly.
pub fn robot(seed: u64) -> Params {
    let mut rng = Rng::new(seed);
    let [mass_kg, com_height_m, diameter_m] =
        [MASS_KG, COM_HEIGHT_M, WHEEL_DIAMETER_M].map(|range| rng.between(range));
    build(mass_kg, com_height_m, diameter_m)
}

/// The eight robots at the ends of all three ranges.
pub fn corners() -> Vec<Params> {
    let corner = |bits: usize| {
        build(
            MASS_KG[bits >> 2],
            COM_HEIGHT_M[bits >> 1 & 1],
            WHEEL_DIAMETER_M[bits & 1],
        )
    };
    (0..8).map(corner).collect()
}

/// A robot in a few words.
pub fn describe(robot: &Params) -> String {
    format!(
        "{:.2} kg, {:.0} mm up, {:.0} mm wheels",
        robot.body.mass_kg,
        robot.body.com_height_m * 1e3,
        robot.wheels.diameter_m * 1e3
    )
}
