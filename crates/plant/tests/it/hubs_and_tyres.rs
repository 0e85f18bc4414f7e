//! The mechanics of a real build, each part against a closed form.

use std::f64::consts::{SQRT_2, TAU};

use plant::mechanics::{Grip, Loads, Mechanics};
use plant::{DEFAULT_STEP_NS, Event, GRAVITY_M_S2, Params, Plant};

use crate::bench::*;

const DT_S: f64 = DEFAULT_STEP_NS as f64 * 1e-9;
/// The reference robot's.
const MASS_KG: f64 = 1.53;
const RADIUS_M: f64 = 0.04;

fn robot(change: impl FnOnce(&mut Params)) -> Mechanics {
    Mechanics::new(&quiet(change), 1)
}

/// Each motor gives this torque, and a hand keeps the body upright.
fn held(torque_n_m: f64) -> Loads {
    Loads {
        torque_n_m: [torque_n_m; 2],
        grip: Some(Grip::default()),
        ..Loads::default()
    }
}

/// The same, and the hand keeps the axle at its speed.
fn carried(torque_n_m: f64) -> Loads {
    let grip = Grip {
        travel: Some(0.0),
        ..Grip::default()
    };
    Loads {
        grip: Some(grip),
        ..held(torque_n_m)
    }
}

/// What `look` finds after each time step.
fn run<T>(
    robot: &mut Mechanics,
    loads: &Loads,
    for_s: f64,
    look: impl Fn(&Mechanics) -> T,
) -> Vec<T> {
    let step = |_| {
        robot.drift(DT_S / 2.0);
        robot.kick(loads, DT_S);
        robot.drift(DT_S / 2.0);
        look(robot)
    };
    (0..(for_s / DT_S).round() as u32).map(step).collect()
}

fn set_rolling(robot: &mut Mechanics, speed_m_s: f64) {
    (robot.rate.travel, robot.wheel_rad_s) = (speed_m_s, [speed_m_s / RADIUS_M; 2]);
}

fn highest(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::MIN, f64::max)
}

#[test]
fn a_shaft_crosses_its_play_and_then_winds_up_the_hub() {
    let mut robot =
        robot(|params| (params.wheels.play_deg, params.motor.friction_n_m) = (0.5, 0.0));
    let twist_deg = |robot: &Mechanics| (robot.rotor(0).0 - robot.wheel(0).0).to_degrees();
    let ends_deg = [1.0, -1.0].map(|way| {
        run(&mut robot, &carried(way * 0.15), 0.3, |_| ());
        way * twist_deg(&robot)
    });
    for end_deg in ends_deg {
        // Friction may hold up to 0.003 N·m of it.
        near(
            "twist, °",
            end_deg,
            0.25 + (0.15f64 / 100.0).to_degrees(),
            0.002,
        );
    }
}

#[test]
fn inside_the_play_only_friction_turns_the_wheel() {
    let speeds_after_5_ms = |torque_n_m| {
        let mut robot =
            robot(|params| (params.wheels.play_deg, params.motor.friction_n_m) = (10.0, 0.0));
        let grip = Grip {
            lifted: true,
            ..Grip::default()
        };
        run(
            &mut robot,
            &Loads {
                grip: Some(grip),
                ..held(torque_n_m)
            },
            0.005,
            |_| (),
        );
        [robot.rotor(0).1, robot.wheel(0).1]
    };
    for speed in speeds_after_5_ms(0.002) {
        near("stuck together, rad/s", speed, 0.005 * 0.002 / 5e-5, 1e-6);
    }
    let [rotor, wheel] = speeds_after_5_ms(0.01);
    near("sliding: rotor, rad/s", rotor, 0.005 * 0.007 / 5.4e-6, 1e-6);
    near(
        "sliding: wheel, rad/s",
        wheel,
        0.005 * 0.003 / (5e-5 - 5.4e-6),
        1e-6,
    );
}

#[test]
fn the_battery_rings_as_its_file_says() {
    let mut robot = robot(|params| params.body.battery_sway_hz = Some(24.0));
    robot.battery.as_mut().unwrap().offset_m = 1e-3;
    let offsets = run(&mut robot, &carried(0.0), 0.3, |robot| {
        robot.battery.as_ref().unwrap().offset_m
    });
    near("ringing, Hz", frequency_hz(&offsets, DT_S), 24.0, 0.05);
    let decrement = (1e-3 / highest(&offsets[offsets.len() / 15..])).ln();
    near("damping ratio", decrement / TAU, 0.05, 0.001);
}

#[test]
fn it_bounces_on_its_tyres_and_the_sensor_feels_it() {
    let mut robot = robot(|params| {
        (
            params.wheels.upright_stiffness_n_m,
            params.wheels.damping_n_s_m,
        ) = (Some(16e3), 0.0)
    });
    robot.position.heave = 1e-4;
    let felt = run(&mut robot, &Loads::default(), 0.3, |robot| {
        robot.motion_at([0.0; 3], 0.0).force_m_s2[2] - GRAVITY_M_S2
    });
    let squared = 2.0 * 16e3 / MASS_KG;
    near(
        "bounce, Hz",
        frequency_hz(&felt, DT_S),
        squared.sqrt() / TAU,
        0.01,
    );
    near("its peak, m/s²", highest(&felt), 1e-4 * squared, 0.002);

    // A tyre cannot pull.
    robot.position.heave = 0.01;
    let felt = run(&mut robot, &Loads::default(), 0.02, |robot| {
        robot.motion_at([0.0; 3], 0.0).force_m_s2[2]
    });
    near("in the air, m/s²", highest(&felt), 0.0, 1e-9);
}

#[test]
fn at_a_crawl_the_axle_follows_the_rough_floor() {
    for seed in 1..=4 {
        let mut robot = Mechanics::new(&quiet(|params| params.floor.roughness_m = 1e-4), seed);
        set_rolling(&mut robot, 0.04);
        let heights = run(&mut robot, &carried(0.0), 40.0, |robot| {
            robot.position.heave
        });
        let rms_m = mean_and_deviation(&heights).1;
        near("rms height, µm", rms_m * 1e6, 100.0 / SQRT_2, 3.0);
        let slopes: Vec<f64> = heights
            .windows(2)
            .map(|pair| (pair[1] - pair[0]) / (0.04 * DT_S))
            .collect();
        // Four equal waves, one from each quarter of 10 to 100 mm, have a mean length of 16.7 to 29.6 mm.
        near(
            "mean length, mm",
            1e3 * TAU * rms_m / mean_and_deviation(&slopes).1,
            23.15,
            6.5,
        );
    }
}

#[test]
fn rolling_resistance_is_a_share_of_the_load() {
    for upright_n_m in [None, Some(16e3)] {
        let mut robot = robot(|params| {
            (
                params.wheels.rolling_resistance,
                params.wheels.upright_stiffness_n_m,
            ) = (0.015, upright_n_m)
        });
        set_rolling(&mut robot, -0.5);
        run(&mut robot, &held(0.0), 1.0, |_| ());
        let expected = 0.015 * MASS_KG * GRAVITY_M_S2 / (MASS_KG + 2.0 * 5e-5 / RADIUS_M.powi(2));
        near("slowing, m/s²", 0.5 + robot.rate.travel, expected, 0.0005);
        run(&mut robot, &held(0.0), 3.0, |_| ());
        near("at rest, m/s", robot.rate.travel, 0.0, 1e-6);
    }
}

/// Whether hard wheels, at rest against a sill, climb it as their torque slowly rises to this.
fn climbs(height_m: f64, friction: f64, torque_n_m: f64) -> bool {
    let way = torque_n_m.signum();
    let mut robot = robot(|params| {
        (params.wheels.upright_stiffness_n_m, params.wheels.friction) = (Some(4e5), friction)
    });
    robot.lay_sill(way * 1e-3, height_m, 0.06);
    let reach_m = (height_m * (2.0 * RADIUS_M - height_m)).sqrt();
    robot.position.travel = way * (1e-3 + RADIUS_M - reach_m);
    (0..200).any(|n| {
        run(
            &mut robot,
            &held(torque_n_m * f64::from(n.min(100)) / 100.0),
            0.01,
            |_| (),
        );
        robot.position.heave > 0.5 * height_m
    })
}

#[test]
fn a_sill_takes_the_torque_and_the_grip_that_its_corner_asks_for() {
    for (height_m, way) in [(0.003, 1.0), (0.005, -1.0), (0.008, 1.0)] {
        let lever_m = (height_m * (2.0 * RADIUS_M - height_m)).sqrt();
        let torque_n_m = way * 0.5 * MASS_KG * GRAVITY_M_S2 * lever_m;
        let friction = lever_m / (RADIUS_M - height_m);
        assert!(climbs(height_m, 1.1 * friction, 1.02 * torque_n_m));
        assert!(!climbs(height_m, 1.1 * friction, 0.98 * torque_n_m));
        assert!(!climbs(height_m, 0.9 * friction, 1.02 * torque_n_m));
    }
}

#[test]
fn a_sill_lies_where_it_is_put() {
    let mut bench = Bench::new(&quiet(|_| ()));
    bench.apply(Event::sill(0.003), 0);
    bench.ramp(0.0, 2.0, 100);
    let mut on_top_m = Vec::new();
    for _ in 0..3500 {
        bench.drive([2.0; 2]);
        let state = bench.plant.state();
        on_top_m.extend((state.heave_m > 0.0015).then_some(state.travel_m));
    }
    // The axle is halfway up this far from a corner.
    let reach_m = (0.0015f64 * (2.0 * RADIUS_M - 0.0015)).sqrt();
    near("up at, m", on_top_m[0], 0.14 - reach_m, 0.001);
    near("down at, m", highest(&on_top_m), 0.2 + reach_m, 0.001);
    near("beyond it, m", bench.plant.state().heave_m, 0.0, 1e-4);
}

#[test]
fn a_sill_at_speed_only_takes_energy_at_either_time_step() {
    for (speed_m_s, height_m) in [(0.5, 0.003), (1.0, 0.005), (1.5, 0.008)] {
        let beyond_m_s = |dt_s: f64| {
            let mut robot = robot(|params| {
                (params.wheels.stiffness_n_m, params.wheels.damping_n_s_m) = (8e3, 13.6)
            });
            robot.lay_sill(0.01, height_m, 0.06);
            set_rolling(&mut robot, speed_m_s);
            for _ in 0..(1.5 / dt_s) as u32 {
                robot.drift(dt_s / 2.0);
                robot.kick(&held(0.0), dt_s);
                robot.drift(dt_s / 2.0);
            }
            assert!(robot.position.travel > 0.2 && robot.rate.travel < speed_m_s);
            robot.rate.travel
        };
        near(
            "speed beyond it, m/s",
            beyond_m_s(DT_S),
            beyond_m_s(DT_S / 8.0),
            0.01 * speed_m_s,
        );
    }
}

#[test]
fn a_typical_build_converges_with_the_time_step() {
    let mut file: toml::Table = include_str!("../../../../robots/typical.toml")
        .parse()
        .unwrap();
    file.retain(|_, value| value.is_table());
    let params: Params = file.try_into().unwrap();
    // The wheels swing to and fro, through the play, at the frequencies where builds ring.
    for hz in [12.0, 20.0, 35.0, 80.0] {
        let buzz_deg_s = |step_ns| {
            let mut bench = Bench::of(Plant::with_time_step(&params, 1, step_ns));
            bench.apply(Event::LetGo, 0);
            let rate = |ms: u32| {
                bench.drive([0.012 * TAU * hz * (TAU * hz * f64::from(ms) * 1e-3).cos(); 2]);
                bench.plant.state().pitch_rate_rad_s.to_degrees()
            };
            mean_and_deviation(&(0..400).map(rate).collect::<Vec<_>>()).1
        };
        let fine = buzz_deg_s(DEFAULT_STEP_NS / 8);
        near(
            &format!("buzz at {hz} Hz, °/s"),
            buzz_deg_s(DEFAULT_STEP_NS),
            fine,
            0.03 * fine,
        );
    }
}
