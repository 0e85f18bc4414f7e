//! The populations of real builds.

use plant::Params;
use population::family;

type Value = fn(&Params) -> f64;

/// Each drawn value, its range, and whether it is even in the logarithm.
const DRAWN: [(Value, [f64; 2], bool); 16] = [
    (|robot| robot.motor.damping_n_m_s, [0.002, 0.015], true),
    (|robot| robot.motor.detent_n_m, [0.01, 0.022], false),
    (|robot| robot.driver.microstep_error, [0.0, 0.1], false),
    (|robot| robot.wheels.play_deg, [0.0, 1.0], false),
    (|robot| robot.wheels.stiffness_n_m, [3e3, 2e4], true),
    (
        |robot| robot.wheels.rolling_resistance,
        [0.005, 0.03],
        false,
    ),
    (|robot| robot.floor.roughness_m, [0.0, 1e-4], false),
    (
        |robot| robot.body.battery_sway_hz.unwrap(),
        [14.0, 40.0],
        true,
    ),
    (|robot| robot.body.let_go_lean_deg, [-2.0, 2.0], false),
    (
        |robot| robot.sensor.full_step_vibration_g,
        [0.0, 0.5],
        false,
    ),
    (|robot| robot.sensor.accel_bias_g[0], [-0.02, 0.02], false),
    (|robot| robot.sensor.gyro_bias_deg_s[1], [-3.0, 3.0], false),
    (|robot| robot.body.mass_kg, family::MASS_KG, false),
    (|robot| robot.body.com_height_m, family::COM_HEIGHT_M, false),
    (
        |robot| robot.wheels.diameter_m,
        family::WHEEL_DIAMETER_M,
        false,
    ),
    (
        |robot| (robot.sensor.height_m - 0.02) / (robot.body.height(&robot.wheels) - 0.02),
        [0.0, 1.0],
        false,
    ),
];

#[test]
fn each_value_fills_its_range_whatever_the_others_are() {
    let robots = Vec::from_iter((0..40_000).map(population::any_body));
    robots.iter().for_each(|robot| robot.validate().unwrap());
    // From -1 to 1, evenly.
    let places = DRAWN.map(|(value, [low, high], log)| {
        let scale = |value: f64| if log { value.ln() } else { value };
        let place =
            |robot| 2.0 * (scale(value(robot)) - scale(low)) / (scale(high) - scale(low)) - 1.0;
        Vec::from_iter(robots.iter().map(place))
    });
    for (i, one) in places.iter().enumerate() {
        assert!(one.iter().all(|place| place.abs() < 1.0 + 1e-9), "row {i}");
        assert!(one.iter().sum::<f64>().abs() < 0.015 * 40_000.0, "row {i}");
        for (j, other) in places.iter().enumerate() {
            let correlation = one
                .iter()
                .zip(other)
                .map(|(a, b)| 3.0 * a * b / 40_000.0)
                .sum::<f64>();
            assert!(
                (correlation - f64::from(u8::from(i == j))).abs() < 0.025,
                "rows {i} and {j}: {correlation}"
            );
        }
    }
}

#[test]
fn a_body_too_compact_for_a_high_battery_stays_rigid() {
    let mut compact = Params::default();
    compact.body.pitch_inertia_kg_m2 = Some(0.003);
    let build = population::with_imperfections(&compact, 1);
    assert_eq!(
        (build.validate(), build.body.battery_sway_hz),
        (Ok(()), None)
    );
    assert_eq!(build.wheels, population::build(1).wheels);
}
