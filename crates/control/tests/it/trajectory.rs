//! The trajectory, in the balancer: ramps, keeping a place, and moves.

use std::f32::consts::FRAC_PI_2;

use control::ROUND_S;
use protocol::settings::Setting::*;

use crate::assert_near;
use crate::pendulum::{self, Pendulum, RADIUS_M};

#[test]
fn commands_are_ramped_and_held_within_their_limits() {
    let changes = [(DriveAccel, 10.0), (MaxSpeed, 12.0), (MaxSteering, 3.0)];
    for way in [1.0, -1.0] {
        let mut robot = Pendulum::new(pendulum::settings().with(&changes));
        // The outer wheel has `max_speed_rad_s`.
        for (seconds, speed_rad_s, steering_rad_s) in
            [(0.2, 2.0, 2.0), (0.5, 7.0, 3.0), (5.0, 9.0, 3.0)]
        {
            robot.drive(50.0 * way, -20.0 * way, seconds);
            let trajectory = &robot.balancer.trajectory;
            assert_near(trajectory.speed_rad_s, way * speed_rad_s, 1e-3);
            assert_near(trajectory.steering_rad_s, -way * steering_rad_s, 1e-3);
        }
        robot.drive(0.0, 0.0, 0.5);
        let trajectory = &robot.balancer.trajectory;
        assert_near(trajectory.speed_rad_s, way * 4.0, 1e-3);
        assert_near(trajectory.driven_rad_s, -way * 10.0 * ROUND_S, 1e-3);
        assert_eq!(trajectory.steering_rad_s, 0.0);
    }
}

#[test]
fn it_counts_the_distance_over_the_floor_while_the_body_leans() {
    let mut robot = Pendulum::new(pendulum::settings());
    robot.run(0.006);
    robot.drive(30.0, 0.0, 0.8);
    assert!(robot.pitch_rad > 0.05);
    // Its pitch is a tick old.
    assert_near(
        RADIUS_M * robot.balancer.trajectory.travel_rad,
        robot.travel_m,
        1e-4,
    );
}

#[test]
fn after_a_push_it_returns_to_its_place_only_with_position_hold() {
    let displaced_m = |gain_per_s| {
        let changes = [(PositionKp, gain_per_s), (BalanceLearning, 0.0)];
        let mut robot = Pendulum::new(pendulum::settings().with(&changes));
        robot.run(4.0);
        robot.push(1.0);
        robot.run(20.0);
        robot.travel_m
    };
    assert_near(displaced_m(0.7), 0.0, 1e-3);
    // At rest again, the integrals of the pendulum's and both loops' equations leave this.
    let leant_rad_s = 1.0 / pendulum::TOPPLING_PER_S2;
    let wanted_m = RADIUS_M * leant_rad_s / pendulum::settings()[SpeedKp];
    assert_near(displaced_m(0.0), wanted_m, 0.01 * wanted_m);
}

#[test]
fn after_a_drive_its_place_is_where_it_stopped() {
    let mut robot = Pendulum::new(pendulum::settings());
    robot.run(4.0);
    robot.drive(20.0, 0.0, 3.0);
    robot.drive(0.0, 0.0, 6.0);
    let stopped_m = robot.travel_m;
    assert!(stopped_m > 2.0);
    robot.push(-1.0);
    robot.run(20.0);
    assert_near(robot.travel_m, stopped_m, 0.01);
}

#[test]
fn a_move_ends_at_its_place_and_heading() {
    for (gain_per_s, travel_m, turn_rad) in
        [(0.7, 1.0, 0.0), (0.7, 0.0, -FRAC_PI_2), (0.0, -0.3, 1.0)]
    {
        let mut robot = Pendulum::new(pendulum::settings().with(&[(PositionKp, gain_per_s)]));
        robot
            .balancer
            .start_move(&robot.settings, travel_m, turn_rad, None);
        assert!(robot.balancer.trajectory.is_moving());
        robot.run(20.0);
        assert!(!robot.balancer.trajectory.is_moving());
        assert_near(robot.travel_m, travel_m, 0.003);
        assert_near(robot.heading_rad, turn_rad, 0.005);
    }
}

#[test]
fn any_command_ends_a_move() {
    for (speed_rad_s, steering_rad_s) in [(1.0, 0.0), (0.0, 1.0)] {
        let mut robot = Pendulum::new(pendulum::settings());
        robot.balancer.start_move(&robot.settings, 5.0, 0.0, None);
        robot.run(1.0);
        robot.drive(speed_rad_s, steering_rad_s, 0.1);
        assert!(!robot.balancer.trajectory.is_moving());
        robot.drive(0.0, 0.0, 20.0);
        assert!(robot.travel_m < 1.0, "{} m", robot.travel_m);
    }
}

#[test]
fn a_move_cruises_at_its_speed_and_brakes_as_its_plan_says() {
    let mut robot = Pendulum::new(pendulum::settings());
    robot
        .balancer
        .start_move(&robot.settings, 3.0, 0.0, Some(0.6));
    let (mut left_rad, mut top_rad_s) = (3.0 / RADIUS_M, 0.0_f32);
    while left_rad > 0.5 {
        robot.run(ROUND_S);
        let speed_rad_s = robot.balancer.trajectory.speed_rad_s;
        if speed_rad_s < top_rad_s {
            let braking_rad =
                speed_rad_s * (speed_rad_s + 3.0) / (1.25 * robot.settings[DriveAccel]);
            assert_near(braking_rad, left_rad, 0.25);
        }
        top_rad_s = top_rad_s.max(speed_rad_s);
        left_rad -= speed_rad_s * ROUND_S;
    }
    assert_near(top_rad_s * RADIUS_M, 0.6, 1e-4);
}
