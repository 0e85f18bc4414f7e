//! The sensor's noise, delay and aliasing.

use std::io::Read;

use plant::params::{Chip, NoiseProfile, Sensor};
use plant::{Event, Params};

use crate::bench::*;

#[test]
fn noise_is_the_datasheet_s() {
    for (low_pass, accel_hz, gyro_hz) in [
        (0, 260.0, 256.0),
        (1, 184.0, 188.0),
        (2, 94.0, 98.0),
        (3, 44.0, 42.0),
    ] {
        let channels = Bench::awake(&Params::default(), low_pass).record(4000, 5);
        for (n, channel) in channels.iter().enumerate() {
            let expected = if n < 3 {
                400e-6 * f64::sqrt(accel_hz)
            } else {
                0.005 * f64::sqrt(gyro_hz)
            };
            near(
                &format!("low-pass {low_pass}, channel {n}"),
                mean_and_deviation(channel).1,
                expected * 1.05,
                expected * 0.11,
            );
        }
    }
}

/// The deviation of single samples at 100 Hz, and the Allan deviations at 1 s and 10 s.
fn figures(channel: &[f64]) -> [f64; 3] {
    let allan = |samples: usize| {
        let means: Vec<f64> = channel
            .chunks_exact(samples)
            .map(|part| mean_and_deviation(part).0)
            .collect();
        (means
            .windows(2)
            .map(|pair| (pair[1] - pair[0]).powi(2))
            .sum::<f64>()
            / (2 * means.len() - 2) as f64)
            .sqrt()
    };
    [mean_and_deviation(channel).1, allan(100), allan(1000)]
}

#[test]
fn the_measured_profile_is_as_noisy_as_a_real_recording() {
    // Of Markus Mayer's recording of a still MPU-6050 (github.com/sunsided/sensor-fusion).
    let mut recorded = [
        [0.0031, 0.00031, 0.00009],
        [0.0031, 0.00030, 0.00010],
        [0.0050, 0.00049, 0.00017],
        [0.126, 0.0129, 0.0056],
        [0.091, 0.0091, 0.0029],
        [0.113, 0.0093, 0.0033],
    ];
    if let Some(folder) = std::env::var_os("TEETER_SHARED") {
        let file =
            std::fs::File::open(std::path::Path::new(&folder).join("data/mpu6050_still.csv.gz"))
                .unwrap();
        let mut text = String::new();
        flate2::read::GzDecoder::new(file)
            .read_to_string(&mut text)
            .unwrap();
        recorded = std::array::from_fn(|n| {
            figures(
                &text
                    .lines()
                    .skip(1)
                    .map(|row| row.split(',').nth(n + 1).unwrap().parse().unwrap())
                    .collect::<Vec<f64>>(),
            )
        });
    } else {
        println!(
            "TEETER_SHARED is not set: skipped the recording itself, and used its known figures"
        );
    }
    let channels = Bench::awake(
        &quiet(|params| params.sensor.noise = NoiseProfile::Measured),
        3,
    )
    .record(65_000, 10);
    for (n, channel) in channels.iter().enumerate() {
        // The recording's noisiest gyro axis is the mark for all three.
        for ((found, real), tolerance) in figures(channel)
            .into_iter()
            .zip(recorded[n.min(3)])
            .zip([0.1, 0.12, 0.3])
        {
            near(
                &format!("channel {n}"),
                found,
                real * 1.03,
                real * tolerance,
            );
        }
    }
}

/// The delay of a reading, from how far its centre of area lies behind the truth's.
fn delays_ms(low_pass: u8, change: impl FnOnce(&mut Sensor)) -> [f64; 2] {
    let mut params = quiet(|params| params.sensor.height_m = 0.0);
    change(&mut params.sensor);
    let mut bench = Bench::awake(&params, low_pass);
    bench.apply(Event::lift(), 1100);
    bench.apply(Event::hold(60.0), 0);
    let (mut accel_lag, mut gyro_lag) = (0.0, 0.0);
    for ms in 0..2000 {
        bench.wait(1);
        let (state, felt) = (bench.plant.state(), bench.sense());
        accel_lag += (felt[0] + state.pitch_rad.sin()) / 60f64.to_radians().sin();
        gyro_lag += f64::from(ms) * (felt[4] - state.pitch_rate_rad_s.to_degrees()) * 1e-3 / 60.0;
    }
    [accel_lag, gyro_lag]
}

#[test]
fn filter_delays_are_the_datasheet_s() {
    let table = [
        [0.0, 0.98],
        [2.0, 1.9],
        [3.0, 2.8],
        [4.9, 4.8],
        [8.5, 8.3],
        [13.8, 13.4],
        [19.0, 18.6],
    ];
    for (low_pass, expected) in (0..).zip(table) {
        let [accel, gyro] = delays_ms(low_pass, |_| ());
        near(
            &format!("low-pass {low_pass}: accelerometer, ms"),
            accel,
            expected[0],
            0.1,
        );
        near(
            &format!("low-pass {low_pass}: gyro, ms"),
            gyro,
            expected[1],
            0.05,
        );
    }
    near(
        "an MPU-9250's gyro",
        delays_ms(2, |sensor| sensor.chip = Chip::Mpu9250)[1],
        3.9,
        0.05,
    );
    near(
        "with 4.3 ms more",
        delays_ms(2, |sensor| sensor.extra_delay_s = 0.0043)[1],
        7.1,
        0.05,
    );
}

/// The deviation of a channel while both motors run in the air.
fn shaking(event: Event, steps_per_s: f64, channel: usize) -> f64 {
    let mut bench = Bench::awake(&quiet(|_| ()), 3);
    bench.apply(Event::lift(), 1100);
    bench.apply(event, 0);
    let speed = steps_per_s * STEP_RAD;
    bench.ramp(speed, speed, 300);
    let readings: Vec<f64> = (0..1000)
        .map(|_| {
            bench.drive([speed; 2]);
            bench.sense()[channel]
        })
        .collect();
    mean_and_deviation(&readings).1
}

#[test]
fn vibration_aliases_past_the_filter_near_the_sample_rate() {
    let at = |steps_per_s| shaking(Event::Vibration { g: 0.5 }, steps_per_s, 0);
    near("motors still", at(0.0), 0.0, 1e-9);
    near("1400 steps/s", at(1400.0), 0.0, 0.01);
    near("1010 steps/s", at(1010.0), 0.5 * 0.7 * 0.707, 0.02);
}

#[test]
fn a_ringing_frame_and_a_loose_sensor_show_only_while_the_motors_run() {
    let ringing = Event::Resonance {
        g: 0.5,
        frequency_hz: 30.0,
    };
    assert!(shaking(ringing.clone(), 1400.0, 0) > 0.2 && shaking(ringing, 0.0, 0) < 1e-9);
    assert!(
        shaking(Event::SensorLoose, 1400.0, 4) > 50.0 && shaking(Event::SensorLoose, 0.0, 4) < 1e-9
    );
}
