//! Where a real driver's steps put the rotor, and how they shake the sensor.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, SQRT_2, TAU};

use plant::{Event, Params};

use crate::bench::*;

/// Where a free rotor rests after each of the 8 steps of one full step, in steps.
fn rests(change: impl FnOnce(&mut Params)) -> [f64; 8] {
    let mut bench = Bench::lifted(&quiet(|params| {
        (params.motor.detent_n_m, params.motor.friction_n_m) = (0.0, 0.0);
        change(params);
    }));
    [(); 8].map(|()| {
        bench.drive([STEP_RAD * 1e3; 2]);
        bench.wait(300);
        bench.plant.state().wheel_rad[0] / STEP_RAD
    })
}

#[test]
fn uneven_microsteps_are_one_sine_in_each_full_step() {
    let uneven = rests(|params| params.driver.microstep_error = 0.1);
    for (step, found) in (1..).map(f64::from).zip(uneven) {
        near("steps", found, step + 0.8 * (TAU * step / 8.0).sin(), 1e-3);
    }
    // The detent must pull the same way, or a typical build would have the one cancel the other.
    assert!(rests(|params| params.motor.detent_n_m = 0.016)[1] > 2.2);
}

#[test]
fn a_coil_cannot_be_held_below_the_driver_s_lowest_current() {
    let skipping = rests(|params| params.driver.lowest_current_a = 0.5);
    for (step, found) in (1..).zip(skipping) {
        let (sin, cos) = (FRAC_PI_4 + f64::from(step) * FRAC_PI_2 / 8.0).sin_cos();
        let coil_a = if step == 4 {
            0.0
        } else {
            (1.2 * cos.abs()).max(0.5).copysign(cos)
        };
        let expected = ((1.2 * sin).atan2(coil_a) - FRAC_PI_4) * 8.0 / FRAC_PI_2;
        near("steps", found, expected, 1e-3);
    }
}

#[test]
fn the_lowest_current_does_nothing_at_speed() {
    let lag_rad = |lowest_a| {
        let mut bench = Bench::lifted(&quiet(|params| params.driver.lowest_current_a = lowest_a));
        bench.ramp(0.0, 15.0, 300);
        bench.ramp(15.0, 15.0, 1000);
        bench.plant.state().wheel_rad[0]
    };
    near("difference, rad", lag_rad(0.6) - lag_rad(0.0), 0.0, 1e-6);
}

#[test]
fn full_steps_shake_the_sensor_before_its_filter() {
    let felt = |low_pass, full_steps_per_s: f64| {
        let params = quiet(|params| params.sensor.full_step_vibration_g = 0.25);
        let mut bench = Bench::awake(&params, low_pass);
        bench.apply(Event::lift(), 1100);
        let rad_s = full_steps_per_s * 8.0 * STEP_RAD;
        bench.ramp(rad_s, rad_s, 200);
        let samples: Vec<_> = (0..1000)
            .map(|_| {
                bench.drive([rad_s; 2]);
                bench.sense()
            })
            .collect();
        [0, 1, 2].map(|axis| Vec::from_iter(samples.iter().map(|sample| sample[axis])))
    };
    let peak_g = |axis: &Vec<f64>| SQRT_2 * mean_and_deviation(axis).1;
    let open = felt(0, 100.0);
    near("rate, Hz", frequency_hz(&open[0], 1e-3), 100.0, 0.5);
    for (axis, expected) in open.iter().zip([0.25, 0.0, 0.25]) {
        near("peak, g", peak_g(axis), expected, 0.005);
    }
    assert!(peak_g(&felt(4, 100.0)[0]) < 0.03);
    near("at rest, g", peak_g(&felt(0, 0.0)[0]), 0.0, 1e-3);
}
