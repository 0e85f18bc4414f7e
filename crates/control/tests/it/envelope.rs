//! The envelope, in the balancer: the wheels' top speed, and cornering.

use std::f32::consts::TAU;

use control::{Command, Sensed};
use proptest::prelude::*;
use protocol::MAX_STEPS_PER_S;
use protocol::settings::Setting::*;
use protocol::settings::Settings;

use crate::pendulum::{self, Disturbance, Pendulum, RADIUS_M};
use crate::{accepted, assert_near, ticks};

fn top_rad_s(settings: &Settings) -> f32 {
    let stepping_rad_s = MAX_STEPS_PER_S * TAU / (200.0 * settings[Microsteps]);
    let top_rad_s = stepping_rad_s.min(settings[MaxWheelSpeed]);
    if settings.is_on(MotorAccel) {
        top_rad_s.min(settings[MotorTop])
    } else {
        top_rad_s
    }
}

fn sideways_m_s2(robot: &Pendulum) -> f32 {
    (RADIUS_M * robot.wheel_rad_s * robot.yaw_rad_s()).abs()
}

#[test]
fn a_driver_gets_three_quarters_of_the_lowest_top_speed() {
    for change in [(MaxWheelSpeed, 20.0), (Microsteps, 32.0), (MotorTop, 30.0)] {
        for steering_rad_s in [0.0, -3.0] {
            let mut robot = Pendulum::new(pendulum::settings().with(&[(MaxSpeed, 44.0), change]));
            robot.drive(80.0, steering_rad_s, 10.0);
            assert_near(
                robot.balancer.trajectory.steering_rad_s,
                steering_rad_s,
                0.05,
            );
            let outer_rad_s = robot.wheel_rad_s + steering_rad_s.abs();
            assert_near(outer_rad_s, 0.75 * top_rad_s(&robot.settings), 0.05);
        }
    }
}

#[test]
fn it_corners_at_the_set_acceleration() {
    for (speed_rad_s, limit_m_s2) in [(30.0, 3.0), (-30.0, 1.0), (15.0, 0.5)] {
        let changes = [(MaxCornering, limit_m_s2), (MaxSteering, 8.0)];
        let mut robot = Pendulum::new(pendulum::settings().with(&changes));
        robot.drive(speed_rad_s, 8.0, 10.0);
        assert_near(robot.wheel_rad_s, speed_rad_s, 0.05);
        assert_near(sideways_m_s2(&robot), limit_m_s2, 0.01 * limit_m_s2);
    }
}

/// To brake, the wheels first speed up, and the steering can only ramp down: hence the tenth.
#[test]
fn braking_into_a_turn_keeps_to_the_cornering_limit() {
    let mut robot = Pendulum::new(pendulum::settings().with(&[(MaxCornering, 2.0)]));
    robot.drive(40.0, 0.0, 8.0);
    robot.drive(0.0, 8.0, 0.0);
    let mut largest_m_s2 = 0.0f32;
    for _ in 0..ticks(8.0) {
        robot.tick(Disturbance::default());
        largest_m_s2 = largest_m_s2.max(sideways_m_s2(&robot));
    }
    assert_near(largest_m_s2, 2.0, 0.2);
    assert_eq!(robot.balancer.trajectory.steering_rad_s, 8.0);
}

proptest! {
    #![proptest_config(accepted::seeded())]

    /// Each leg has a command, a pitch that the wheels cannot right, and a new `max_wheel_rad_s`.
    /// The damper's offset comes on top, but never adds up to a full step.
    #[test]
    fn steering_never_takes_a_wheel_past_its_top_speed(
        mut settings in accepted::settings(),
        legs in prop::array::uniform4((-90.0..90.0f32, -40.0..40.0f32, -0.7..0.7f32, 5.0..100.0f32)),
    ) {
        let mut balancer = pendulum::balancer(&settings);
        for (speed_rad_s, steering_rad_s, pitch_rad, max_wheel_rad_s) in legs {
            let command = Command { speed_rad_s, steering_rad_s };
            let sensed = Sensed { pitch_rad, ..Sensed::default() };
            for n in 0..ticks(1.0) {
                balancer.balance(&settings, &sensed, 0.0);
                let outer_rad_s = balancer.speed_rad_s.abs() + balancer.trajectory.steering_rad_s.abs();
                prop_assert!(outer_rad_s <= 1.000_01 * top_rad_s(&settings), "{outer_rad_s}");
                if n == 2 {
                    settings[MaxWheelSpeed] = max_wheel_rad_s;
                }
                pendulum::take_turn(&mut balancer, &settings, n, &command, pitch_rad);
            }
        }
    }
}
