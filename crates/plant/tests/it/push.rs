//! Pushes, and the largest that a robot can take.

use plant::mechanics::{Loads, Mechanics};
use plant::motor::available_current_a;
use plant::{DEFAULT_STEP_NS, Event, Params, Plant};

use crate::bench::*;

fn survives(impulse_n_s: f64, step_ns: u64) -> bool {
    let params = quiet(|params| params.motor.damping_n_m_s = WELL_DAMPED_N_M_S);
    let mut bench = Bench::of(Plant::with_time_step(&params, 1, step_ns));
    bench.balance(3000, |ms, plant| {
        if ms == 500 {
            plant.apply(&Event::push(impulse_n_s));
        }
        0.0
    });
    bench.plant.state().pitch_rad.abs() < 0.35
}

#[test]
fn an_ordinary_controller_fails_between_04_and_06_at_either_time_step() {
    let largest = |step_ns| {
        (10..)
            .map(|n| 0.02 * f64::from(n))
            .take_while(|&push| survives(push, step_ns))
            .last()
            .unwrap()
    };
    let push_n_s = largest(DEFAULT_STEP_NS);
    near("largest push, N·s", push_n_s, 0.5, 0.101);
    near(
        "at half the time step",
        largest(DEFAULT_STEP_NS / 2),
        push_n_s,
        0.021,
    );
}

#[test]
fn a_push_gives_its_impulse() {
    let mut bench = Bench::new(&quiet(|params| params.wheels.friction = 0.0));
    bench.plant.advance_to(61_234);
    bench.apply(Event::LetGo, 0);
    bench.apply(Event::push(0.3), 60);
    let state = bench.plant.state();
    near(
        "momentum",
        1.53 * state.speed_m_s + 1.43 * 0.075 * state.pitch_rad.cos() * state.pitch_rate_rad_s,
        0.3,
        0.001,
    );
}

/// Whether the body comes back upright with the motors at pull-out from the push's first instant.
fn perfect_controller_survives(impulse_n_s: f64, top_rad_s: f64) -> bool {
    let (params, dt_s) = (Params::default(), 125e-6);
    let (motor, mut robot) = (&params.motor, Mechanics::new(&params, 1));
    for step in 0..16_000 {
        robot.drift(dt_s / 2.0);
        let speed = robot.rotor(0).1;
        let pull_out = motor.torque_n_m_a * available_current_a(motor, 1.2, 11.1, speed);
        let torque = (0.2 * (top_rad_s - speed)).clamp(-pull_out, pull_out);
        let push_n = if step < 400 { impulse_n_s / 0.05 } else { 0.0 };
        robot.kick(
            &Loads {
                torque_n_m: [torque; 2],
                push_n,
                push_n_m: 0.17 * push_n,
                ..Loads::default()
            },
            dt_s,
        );
        robot.drift(dt_s / 2.0);
        if step > 400 && robot.position.pitch < 0.0 {
            return true;
        }
    }
    false
}

#[test]
fn a_perfect_controller_survives_about_11() {
    for (top_rad_s, expected) in [(20.0, 0.61), (40.0, 0.95), (60.0, 1.07), (100.0, 1.11)] {
        let pushes = (50..150).map(|n| 0.01 * f64::from(n));
        let largest = pushes
            .take_while(|&push| perfect_controller_survives(push, top_rad_s))
            .last();
        near(
            &format!("below {top_rad_s} rad/s"),
            largest.unwrap(),
            expected,
            0.035,
        );
    }
}
