//! The lift detector alone.

use std::f32::consts::TAU;

use control::{Accelerations, LiftDetector, ROUND_S};

/// Feeds it half a second of these accelerations.
fn driven(wheels_g: f32, forward_g: f32) -> LiftDetector {
    let mut lift = LiftDetector::default();
    for _ in 0..50 {
        lift.update(Accelerations {
            wheels_g,
            forward_g,
            upward_g: 0.0,
        });
    }
    lift
}

/// Feeds it two seconds of this upward acceleration.
fn carry(lift: &mut LiftDetector, upward_g: impl Fn(f32) -> f32) {
    for round in 0..200u8 {
        lift.update(Accelerations {
            upward_g: upward_g(f32::from(round) * ROUND_S),
            ..Accelerations::default()
        });
    }
}

/// A movement of one second, which begins with this acceleration.
fn movement(peak_g: f32) -> impl Fn(f32) -> f32 {
    move |time_s| peak_g * (TAU * time_s.min(1.0)).sin()
}

#[test]
fn wheels_spin_only_if_the_body_does_not_follow() {
    for way in [1.0, -1.0] {
        assert!(driven(0.3 * way, 0.0).is_spinning());
        assert!(driven(0.3 * way, -0.3 * way).is_spinning());
        // Wheels of half and of twice the size, and a tilt that is 14° wrong.
        assert!(!driven(0.6 * way, 0.3 * way).is_spinning());
        assert!(!driven(0.3 * way, 0.6 * way).is_spinning());
        assert!(!driven(0.05 * way, 0.25).is_spinning());
    }
}

#[test]
fn a_robot_that_stops_is_airborne_only_after_a_slip_or_a_stall() {
    for (forward_g, stalled, airborne) in
        [(0.0, false, true), (0.3, true, true), (0.3, false, false)]
    {
        let mut lift = driven(0.3, forward_g);
        lift.stopped(stalled);
        assert_eq!(lift.is_airborne(), airborne);
    }
}

#[test]
fn it_is_airborne_until_a_movement_ends_downwards() {
    let mut lift = driven(0.3, 0.0);
    lift.stopped(false);
    carry(&mut lift, movement(0.2));
    assert!(lift.is_airborne());
    carry(&mut lift, movement(-0.02));
    assert!(lift.is_airborne(), "a hand that sinks by 3 cm");
    carry(&mut lift, movement(-0.1));
    assert!(!lift.is_airborne() && !lift.is_carried());
    carry(&mut lift, movement(0.05));
    assert!(lift.is_airborne());
}

#[test]
fn a_sensor_that_rings_on_after_the_stop_is_no_landing() {
    let mut lift = driven(0.3, 0.0);
    lift.stopped(false);
    carry(&mut lift, |time_s| 0.3 * (-time_s / 0.05).exp());
    assert!(lift.is_airborne());
}

#[test]
fn bouncing_on_its_tyres_is_no_new_lift() {
    let mut lift = driven(0.3, 0.0);
    lift.stopped(false);
    carry(&mut lift, |_| 0.0);
    // It lands at 0.1 m/s, and rings at 20 Hz with a damping ratio of 0.1.
    let rad_s = TAU * 20.0;
    carry(&mut lift, |time_s| {
        0.1 * rad_s / 9.8 * (rad_s * time_s).sin() * (-0.1 * rad_s * time_s).exp()
    });
    assert!(!lift.is_airborne());
}
