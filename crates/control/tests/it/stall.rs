//! The stall monitor, in the balancer: what it catches, and what it must not.

use std::f32::consts::TAU;

use control::{ROUND_S, TICK_S};
use protocol::settings::Setting::*;

use crate::pendulum::{self, Disturbance, Pendulum};
use crate::ticks;

const SLIP_RAD_S: f32 = 4.0;
/// Pitch rates that pushes of about 0.15, 0.3 and 0.5 N·s give the reference robot.
const PUSHES_RAD_S: [f32; 6] = [1.2, -1.2, 2.3, -2.3, 3.8, -3.8];

fn standing(sensor_height_m: f32) -> Pendulum {
    let changes = [(StallSlip, SLIP_RAD_S), (SensorHeight, sensor_height_m)];
    let mut robot = Pendulum::new(pendulum::settings().with(&changes));
    robot.run(0.5);
    robot
}

fn lag_rad_s(robot: &Pendulum) -> f32 {
    robot.balancer.speed_rad_s - robot.wheel_rad_s
}

/// The pushes at which it caught a stall, although its wheels kept up.
fn false_stalls(build: impl Fn() -> Pendulum) -> Vec<f32> {
    let caught = |rate_rad_s: &f32| {
        let mut robot = build();
        robot.push(*rate_rad_s);
        robot.run(3.0);
        robot.stalls_caught > 0
    };
    PUSHES_RAD_S.into_iter().filter(caught).collect()
}

#[test]
fn a_stall_is_caught_soon_after_the_set_lag_and_the_steps_drop_back() {
    for rate_rad_s in [2.3, -2.3, 3.8] {
        let mut robot = standing(0.03);
        robot.push(rate_rad_s);
        robot.stalled = true;
        let mut largest_rad_s = 0.0f32;
        for _ in 0..ticks(0.2) {
            largest_rad_s = largest_rad_s.max(lag_rad_s(&robot).abs());
            robot.tick(Disturbance::default());
            if robot.stalls_caught > 0 {
                break;
            }
        }
        assert_eq!(robot.stalls_caught, 1);
        assert!(robot.balancer.faults.has_stalled());
        // It looks once a round, and its leak hides up to a third of the lag.
        let gain_rad_s2 = robot.settings[MotorAccel];
        let earliest_rad_s = SLIP_RAD_S - gain_rad_s2 * TICK_S;
        let latest_rad_s = 1.5 * SLIP_RAD_S + gain_rad_s2 * ROUND_S;
        assert!(
            (earliest_rad_s..latest_rad_s).contains(&largest_rad_s),
            "caught at a lag of {largest_rad_s} rad/s"
        );
        assert!(lag_rad_s(&robot).abs() < 0.3 * largest_rad_s);

        // The motors grip again, and it recovers.
        robot.stalled = false;
        robot.run(3.0);
        assert_eq!(robot.stalls_caught, 1);
    }
}

#[test]
fn shaking_is_no_stall() {
    for hz in [2.0, 5.0, 10.0, 23.0, 50.0, 100.0, 210.0] {
        let mut robot = standing(0.03);
        robot.disturb(3.0, |time_s| Disturbance {
            shaking_g: 0.5 * (TAU * hz * time_s).sin(),
            ..Disturbance::default()
        });
        assert_eq!(robot.stalls_caught, 0, "standing, at {hz} Hz");
    }
    // Under load the wheels are rolling, so their full steps come faster.
    for hz in [23.0, 50.0, 100.0, 210.0] {
        for rate_rad_s in PUSHES_RAD_S {
            let mut robot = standing(0.03);
            robot.push(rate_rad_s);
            robot.disturb(3.0, |time_s| Disturbance {
                shaking_g: 0.5 * (TAU * hz * time_s).sin(),
                ..Disturbance::default()
            });
            assert_eq!(robot.stalls_caught, 0, "pushed, at {hz} Hz");
        }
    }
}

/// The estimate drifts towards the bias times its filter's delay, 2ζ/ω: 14° here.
#[test]
fn a_jump_in_the_gyros_bias_is_no_stall() {
    const DELAY_S: f32 = 2.8;
    for bias_rad_s in [5.0, -5.0].map(f32::to_radians) {
        let mut robot = standing(0.03);
        robot.disturb(15.0, |time_s| Disturbance {
            gyro_error_rad_s: bias_rad_s,
            pitch_error_rad: bias_rad_s * DELAY_S * (1.0 - (-time_s / DELAY_S).exp()),
            ..Disturbance::default()
        });
        assert_eq!(robot.stalls_caught, 0);
    }
}

/// A setting that is 0.1 m too high does turn a hard push into a stall: that lag comes while the
/// push lasts, before anything has been righted.
#[test]
fn a_sensor_up_to_20_cm_higher_or_5_cm_lower_than_set_makes_no_stall() {
    for (set_m, true_m) in [
        (0.03, 0.03),
        (0.03, 0.13),
        (0.03, 0.23),
        (0.35, 0.35),
        (0.08, 0.03),
    ] {
        let pushes = false_stalls(|| {
            let mut robot = standing(set_m);
            robot.sensor_height_m = true_m;
            robot
        });
        assert!(pushes.is_empty(), "{true_m} m, set as {set_m}: {pushes:?}");
    }
}

#[test]
fn wheels_of_another_size_make_no_stall() {
    for diameter_m in [0.065, 0.11] {
        let pushes = false_stalls(|| {
            let mut robot = standing(0.03);
            robot.radius_m = diameter_m / 2.0;
            robot
        });
        assert!(pushes.is_empty(), "{diameter_m} m: {pushes:?}");
    }
}

#[test]
fn missing_samples_are_no_stall() {
    let settings = pendulum::settings().with(&[(StallSlip, SLIP_RAD_S)]);
    for (forward_counts, caught) in [(Some(0), true), (None, false)] {
        let mut balancer = pendulum::balancer(&settings);
        let sensed = control::Sensed {
            pitch_rad: 0.3,
            rate_rad_s: 0.0,
            forward_counts,
        };
        let stalled = (0..ticks(0.2)).any(|n| {
            balancer.balance(&settings, &sensed, 0.0);
            pendulum::take_turn(&mut balancer, &settings, n, &Default::default(), 0.3)
        });
        assert_eq!(stalled, caught);
    }
}
