//! The robots that the default settings must suit, with no change.

use plant::Params;
use plant::Rng;
use twin::{Setup, Twin};

use crate::push;

/// The lightest and the heaviest body.
pub const MASS_KG: [f64; 2] = [0.8, 2.2];
/// The lowest and the highest centre of mass, above the axle.
pub const COM_HEIGHT_M: [f64; 2] = [0.04, 0.13];
/// The smallest and the largest wheels.
pub const WHEEL_DIAMETER_M: [f64; 2] = [0.065, 0.11];
/// The push that each must take, for each kilogram of the whole robot.
pub const PUSH_N_S_PER_KG: f64 = 0.15;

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
        let survives =
            |way: f64| push::survives(twin.clone(), way * self.impulse_n_s, self.height_m);
        push::is_upright(twin) && survives(1.0) && survives(-1.0)
    }
}

/// Whether it stands, and takes its own push both ways.
pub fn copes(setup: &Setup) -> bool {
    Push::of(&setup.robot).is_taken_by(&push::settled(setup))
}
