//! The robots that a description may really stand for.

use plant::Params;
use population::with_imperfections;

/// How far off a description is taken to be, unless its writer knows better.
pub const USUAL: f64 = 0.15;
/// The first seed of the variants' imperfections. No campaign draws these.
const BUILDS: u64 = 1 << 32;

/// Which way each quantity is off, from −1 to 1: the mass, the heights of its centre and sensor, the pitch
/// inertia, the wheels' diameter, the motors' torque and the tyres' grip.
pub type Errors = [f64; 6];

/// `robot`, with each quantity off by its error times `share`.
pub fn distorted(robot: &Params, errors: Errors, share: f64) -> Params {
    let [mass, com, inertia, diameter, torque, grip] = errors.map(|error| 1.0 + error * share);
    let mut other = robot.clone();
    other.body.pitch_inertia_kg_m2 = Some(robot.body.pitch_inertia(&robot.wheels) * inertia);
    other.body.mass_kg *= mass;
    other.body.com_height_m *= com;
    other.body.height_m = robot.body.height_m.map(|height_m| height_m * com);
    other.sensor.height_m *= com;
    other.wheels.diameter_m *= diameter;
    other.motor.torque_n_m_a *= torque;
    other.wheels.friction *= grip;
    other
}

/// `robot` as someone may have built it: with imperfections in place of each ideal value.
fn built(robot: &Params, seed: u64) -> Params {
    let (ideal, mut built) = (Params::default(), with_imperfections(robot, seed));
    macro_rules! keep_if_stated {
        ($($part:ident.$key:ident),+) => {$(
            if robot.$part.$key != ideal.$part.$key {
                built.$part.$key = robot.$part.$key;
            }
        )+};
    }
    keep_if_stated!(
        body.battery_sway_hz,
        body.let_go_lean_deg,
        wheels.play_deg,
        wheels.stiffness_n_m,
        wheels.damping_n_s_m,
        wheels.upright_stiffness_n_m,
        wheels.rolling_resistance,
        floor.roughness_m,
        motor.damping_n_m_s,
        motor.detent_n_m,
        driver.microstep_error,
        sensor.full_step_vibration_g
    );
    built
}

/// Sixteen real builds of which `robot` is a description that is off by `share`. The mass, its
/// height, the wheels and the torque meet in every combination of too high and too low. The other
/// two meet each of those in all four.
pub fn variants(robot: &Params, share: f64) -> Vec<Params> {
    let variant = |row: u32| {
        // The columns of a Hadamard matrix.
        let sign = |column: u32| f64::from((row & column).count_ones() % 2) * 2.0 - 1.0;
        // What undoes that error of the description.
        let errors = [1, 2, 7, 4, 8, 11].map(|column| -sign(column) / (1.0 + sign(column) * share));
        let other = built(&distorted(robot, errors, share), BUILDS + u64::from(row));
        // At the edge of what can be simulated there is no room to be wrong in.
        other.validate().map_or_else(|_| robot.clone(), |()| other)
    };
    (0..16).map(variant).collect()
}
