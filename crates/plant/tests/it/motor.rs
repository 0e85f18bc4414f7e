use std::f64::consts::{SQRT_2, TAU};

use plant::motor::{Command, Stepper, available_current_a};
use plant::params::{Condition, DriverKind, Motor};
use plant::{Event, Level, Params, Plant, Which};

use crate::bench::*;

#[test]
fn holding_torque_is_the_catalogue_s() {
    let mut stepper = Stepper::new(&Motor::default(), 1.7 * SQRT_2, 1e-4);
    let angle_rad = stepper.electrical_rad(0.0);
    let home = Command {
        sin: angle_rad.sin(),
        cos: angle_rad.cos(),
        angle_rad,
    };
    let full_step_rad = TAU / 200.0;
    near(
        "holding torque",
        stepper.torque_n_m(&home, (-full_step_rad, 0.0), 11.1),
        0.40,
        0.004,
    );
    near(
        "at two full steps",
        stepper.torque_n_m(&home, (-2.0 * full_step_rad, 0.0), 11.1),
        0.0,
        1e-9,
    );
}

#[test]
fn torque_starts_to_fall_near_45_rad_s_at_one_ampere() {
    let knee = (0..1000)
        .map(|n| f64::from(n) / 10.0)
        .find(|&speed| available_current_a(&Motor::default(), 1.0, 11.1, speed) < 1.0);
    near("knee, rad/s", knee.unwrap(), 45.0, 1.0);
}

#[test]
fn a_bare_rotor_rings_near_200_hz() {
    let mut bench = Bench::lifted(&quiet(|params| {
        (params.wheels.inertia_kg_m2, params.driver.current_a) = (Some(5.4e-6), 1.0);
        params.motor = Motor {
            detent_n_m: 0.0,
            friction_n_m: 0.0,
            damping_n_m_s: 0.0,
            ..Motor::default()
        };
    }));
    bench.drive([STEP_RAD * 1e3; 2]);
    let speeds: Vec<f64> = (0..400)
        .map(|_| {
            bench.plant.advance_to(bench.plant.now_ns() + 125_000);
            bench.plant.state().wheel_rad_s[0]
        })
        .collect();
    near("ringing, Hz", frequency_hz(&speeds, 125e-6), 197.3, 2.0);
}

#[test]
fn a_stalled_motor_stays_stalled_until_the_rate_comes_back() {
    let mut bench = Bench::lifted(&quiet(|_| ()));
    bench.ramp(0.0, 30.0, 300);
    assert_eq!(bench.plant.state().slipped_steps, [0, 0]);
    bench.apply(
        Event::Stall {
            motor: Which::A,
            for_s: Some(0.05),
        },
        0,
    );
    bench.ramp(30.0, 30.0, 100);
    let before = bench.plant.state();
    bench.ramp(30.0, 30.0, 1000);
    let stalled = bench.plant.state();
    near(
        "stalled speed",
        stalled.wheel_rad[0] - before.wheel_rad[0],
        0.0,
        1.0,
    );
    near(
        "the other motor",
        stalled.wheel_rad[1] - before.wheel_rad[1],
        30.0,
        0.05,
    );

    bench.ramp(30.0, 1.0, 200);
    let caught = bench.plant.state().slipped_steps;
    bench.ramp(1.0, 30.0, 300);
    assert!(caught[0] > 900 && bench.plant.state().slipped_steps == caught);
}

#[test]
fn the_top_speed_follows_the_supply() {
    for battery_v in [11.1, 9.0] {
        let mut bench = Bench::lifted(&quiet(|params| params.power.battery_v = battery_v));
        let top = (0..4000).map(|n| f64::from(n) * 0.02).find(|&speed| {
            bench.drive([speed; 2]);
            bench.plant.state().slipped_steps[0] != 0
        });
        near("top speed in the air", top.unwrap(), battery_v / 0.166, 1.0);
    }
}

#[test]
fn a_step_counts_from_its_own_time() {
    let speed_after = |step_ns| {
        let mut plant = Plant::new(&quiet(|params| params.motor.detent_n_m = 0.0), 1);
        plant.pulse(step_ns, 9);
        plant.advance_to(125_000);
        plant.state().wheel_rad_s[0]
    };
    near("share", speed_after(100_000) / speed_after(0), 0.2, 0.01);
}

/// The turns of the left and the right wheel for 1600 steps of A alone, with DIR high.
fn turns(change: impl FnOnce(&mut Params)) -> [f64; 2] {
    let mut bench = Bench::lifted(&quiet(change));
    (0..4000).for_each(|_| bench.drive([TAU / 4.0, 0.0]));
    bench.wait(100);
    bench
        .plant
        .state()
        .wheel_rad
        .map(|angle| (angle / TAU * 10.0).round() / 10.0)
}

#[test]
fn wiring_decides_which_wheel_turns_and_how_far() {
    assert_eq!(turns(|_| ()), [1.0, 0.0]);
    assert_eq!(turns(|params| params.wiring.a_reversed = true), [-1.0, 0.0]);
    assert_eq!(turns(|params| params.wiring.swapped = true), [0.0, 1.0]);
    assert_eq!(
        turns(|params| params.driver.kind = DriverKind::Tmc2208),
        [-1.0, 0.0]
    );
    assert_eq!(turns(|params| params.driver.microsteps = 16), [0.5, 0.0]);
    assert_eq!(turns(|params| params.driver.microsteps = 2), [4.0, 0.0]);
    assert_eq!(
        turns(|params| params.wiring.a_motor = Condition::OneWay),
        [-1.0, 0.0]
    );
    assert_eq!(
        turns(|params| params.wiring.a_motor = Condition::Dead),
        [0.0, 0.0]
    );
    assert_eq!(turns(|params| params.wiring.a_step_pin = 3), [0.0, 0.0]);
    let buzzing = turns(|params| params.wiring.a_motor = Condition::Buzzing);
    assert!(buzzing[0].abs() < 0.3, "{buzzing:?}");
}

#[test]
fn enable_cuts_the_coils_only_where_it_is_wired_and_steps_still_count() {
    for wired in [true, false] {
        let mut bench = Bench::lifted(&quiet(|params| params.wiring.enable_wired = wired));
        bench.plant.set_pin(bench.plant.now_ns(), 5, Level::High);
        bench.ramp(STEP_RAD * 100.0, STEP_RAD * 100.0, 80);
        assert_eq!(bench.plant.state().energised, [!wired; 2]);
        assert_eq!(bench.plant.state().wheel_rad[0] > 4.0 * STEP_RAD, !wired);
        bench.plant.set_pin(bench.plant.now_ns(), 5, Level::Low);
        bench.wait(100);
        near(
            "steps",
            bench.plant.state().wheel_rad[0] / STEP_RAD,
            8.0,
            0.3,
        );
    }
}

#[test]
fn floating_step_lines_step_unless_they_are_pulled_down() {
    for pulled_down in [true, false] {
        let mut bench = Bench::new(&quiet(|params| params.wiring.step_pull_downs = pulled_down));
        bench.plant.set_pin(0, 9, Level::Low);
        bench.plant.pulse(1500 * MS, 9);
        bench.wait(1000);
        assert_eq!(
            bench.plant.state().steps.map(|steps| steps > 0),
            [false, !pulled_down]
        );
        bench.plant.release_pins();
        bench.wait(1000);
        assert_eq!(bench.plant.state().steps[0] > 0, !pulled_down);
    }
}
