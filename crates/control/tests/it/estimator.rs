//! The estimator alone, on motion that is known exactly.

use std::f64::consts::TAU;

use control::{ACCEL_G, Estimator, GYRO_RAD_S, ROUND_HZ, ROUND_S, ROUND_TICKS};
use protocol::G_M_S2;

const G: f64 = G_M_S2 as f64;
const DT_S: f64 = ROUND_S as f64;
const HOUR_S: f64 = 3600.0;

/// A robot's motion at one instant.
#[derive(Clone, Copy, Default)]
struct Motion {
    pitch_rad: f64,
    pitch_rad_s: f64,
    pitch_rad_s2: f64,
    yaw_rad_s: f64,
    speed_m_s: f64,
    accel_m_s2: f64,
}

#[derive(Clone, Default)]
struct Bench {
    estimator: Estimator,
    gyro_bias_deg_s: [f64; 3],
    accel_bias_g: [f64; 3],
    sensor_height_m: f64,
    /// By what share the wheels' radius is set too large.
    radius_error: f64,
}

fn sums(values: [f64; 3], unit: f32) -> [i32; 3] {
    values.map(|value| (value * f64::from(ROUND_TICKS) / f64::from(unit)).round() as i32)
}

impl Bench {
    /// A round's accelerometer and gyro sums.
    fn read(&self, m: Motion) -> ([i32; 3], [i32; 3]) {
        let (sin, cos) = m.pitch_rad.sin_cos();
        let [p, q, r] = [-m.yaw_rad_s * sin, m.pitch_rad_s, m.yaw_rad_s * cos];
        let h = self.sensor_height_m;
        let force = [
            m.accel_m_s2 * cos - G * sin + h * (m.pitch_rad_s2 + p * r),
            m.speed_m_s * m.yaw_rad_s + 2.0 * h * q * r,
            m.accel_m_s2 * sin + G * cos - h * (p * p + q * q),
        ];
        let accel = [0, 1, 2].map(|n| force[n] / G + self.accel_bias_g[n]);
        let gyro = [0, 1, 2].map(|n| [p, q, r][n] + self.gyro_bias_deg_s[n].to_radians());
        (sums(accel, ACCEL_G), sums(gyro, GYRO_RAD_S))
    }

    /// Calibrates over 1.65 s, as after a reset.
    fn calibrate(&mut self, motion: impl Fn(f64) -> Motion) {
        for n in 1..=165 {
            let (accel, gyro) = self.read(motion(f64::from(n) * DT_S));
            self.estimator.align(n, &accel, &gyro);
        }
        self.estimator.calibrate(true);
    }

    /// The error of the pitch in degrees, once a second.
    fn run(&mut self, length_s: f64, motion: impl Fn(f64) -> Motion) -> Vec<f64> {
        let mut errors = Vec::new();
        for round in 1..=(length_s * f64::from(ROUND_HZ)) as u32 {
            let now = motion(f64::from(round) * DT_S);
            let (accel, gyro) = self.read(now);
            let speed_m_s = now.speed_m_s * (1.0 + self.radius_error);
            self.estimator.rotate(Some(&gyro));
            self.estimator.correct(Some(&accel), speed_m_s as f32, true);
            self.estimator.update(now.yaw_rad_s == 0.0);
            if round % u32::from(ROUND_HZ) == 0 {
                errors.push((f64::from(self.estimator.pitch_rad()) - now.pitch_rad).to_degrees());
            }
        }
        errors
    }
}

fn leaning(pitch_deg: f64, yaw_rad_s: f64) -> Motion {
    Motion {
        pitch_rad: pitch_deg.to_radians(),
        yaw_rad_s,
        ..Motion::default()
    }
}

fn peak(errors: &[f64]) -> f64 {
    assert!(errors.iter().all(|error| error.is_finite()));
    errors.iter().fold(0.0, |peak, error| error.abs().max(peak))
}

/// Calibrated at a lean of 8°, with an accelerometer that is 1.7° off and a gyro that has drifted.
fn crooked() -> Bench {
    let mut bench = Bench {
        accel_bias_g: [0.03, 0.03, 0.0],
        ..Bench::default()
    };
    bench.calibrate(|_| leaning(8.0, 0.0));
    bench.gyro_bias_deg_s = [0.2, -0.2, 0.0];
    bench
}

/// The error must stay small, and end near where it began. An unstable one grows without bound.
fn assert_stable(errors: &[f64], what: &str) {
    let (first, last) = (peak(&errors[..300]), peak(&errors[errors.len() - 300..]));
    assert!(
        peak(errors) < 4.0 && last < first + 0.5,
        "{what}: {first}° at first, {last}° at last"
    );
}

#[test]
fn a_steady_turn_at_any_rate_is_stable_for_an_hour() {
    // From 0.05 to 15 rad/s, left and right by turns.
    for step in 0..42 {
        let yaw_rad_s = 0.05 * (-1.15f64).powi(step);
        let errors = crooked().run(HOUR_S, |_| leaning(8.0, yaw_rad_s));
        assert_stable(&errors, &format!("{yaw_rad_s} rad/s"));
    }
}

#[test]
fn so_is_turning_about_again_and_again() {
    for period_s in [2.0, 4.0, 6.0, 8.0, 12.0, 20.0] {
        for back_and_forth in [false, true] {
            let errors = crooked().run(HOUR_S, |time_s| {
                let back = back_and_forth && (time_s / period_s) as u32 % 2 == 1;
                let yaw_rad_s = if back { -TAU / 2.0 } else { TAU / 2.0 };
                leaning(8.0, yaw_rad_s * f64::from(time_s % period_s < 1.0))
            });
            assert_stable(&errors, &format!("every {period_s} s"));
        }
    }
}

#[test]
fn so_are_circles_with_a_wrong_radius_and_a_high_sensor() {
    for yaw_rad_s in [0.1f64, 0.24, 0.5, 0.8, 1.7, 3.8] {
        for (radius_error, sensor_height_m) in [(-0.35, 0.02), (0.35, 0.35)] {
            let top_m_s = 1.8f64.min(3.0 / yaw_rad_s);
            let mut bench = Bench {
                radius_error,
                sensor_height_m,
                ..crooked()
            };
            let errors = bench.run(HOUR_S / 3.0, |time_s| Motion {
                speed_m_s: top_m_s * (time_s / 3.0).min(1.0),
                accel_m_s2: top_m_s / 3.0 * f64::from(time_s <= 3.0),
                ..leaning(8.0, yaw_rad_s)
            });
            assert_stable(&errors, &format!("{yaw_rad_s} rad/s, {radius_error}"));
        }
    }
}

#[test]
fn the_accelerometer_comes_through_as_the_equation_says() {
    // (ω²s + kω²) / (s³ + 2ζωs² + ω²s + kω²)
    let (w, zeta, k) = (0.5f64, 0.707, 0.06);
    for period_s in [40.0, 12.0, 4.0] {
        let s = TAU / period_s;
        let expected =
            w * w * s.hypot(k) / (k * w * w - 2.0 * zeta * w * s * s).hypot(w * w * s - s * s * s);
        let mut bench = Bench::default();
        bench.calibrate(|_| Motion::default());
        let errors = bench.run(240.0, |time_s| Motion {
            accel_m_s2: 0.05 * G * (s * time_s).sin(),
            ..Motion::default()
        });
        let mean_square = errors[120..].iter().map(|e| e * e).sum::<f64>() / 120.0;
        let gain = (2.0 * mean_square).sqrt().to_radians() / 0.05;
        assert!(
            (gain / expected - 1.0).abs() < 0.03,
            "{gain}, not {expected}"
        );
    }
}

#[test]
fn what_the_wheels_explain_is_no_tilt() {
    let mut bench = Bench::default();
    bench.calibrate(|_| Motion::default());
    let errors = bench.run(20.0, |time_s| Motion {
        speed_m_s: 1.0 - time_s.cos(),
        accel_m_s2: time_s.sin(),
        ..leaning(0.0, 0.6)
    });
    assert!(peak(&errors) < 0.05, "{errors:?}");
}

#[test]
fn a_movement_during_calibration_is_not_taken_for_bias() {
    for (pitch_deg, gyro_bias_deg_s) in [(1.0, [20.0, -20.0, 20.0]), (-9.0, [-20.0, 20.0, 5.0])] {
        let mut bench = Bench {
            gyro_bias_deg_s,
            sensor_height_m: 0.07,
            ..Bench::default()
        };
        // The last 1.5° of a movement, which as a mean rate is 0.9 °/s.
        bench.calibrate(|time_s| {
            let left_rad = 1.5f64.to_radians() * (-2.5 * time_s).exp();
            Motion {
                pitch_rad_s: -2.5 * left_rad,
                pitch_rad_s2: 2.5 * 2.5 * left_rad,
                ..leaning(pitch_deg + left_rad.to_degrees(), 0.0)
            }
        });
        let errors = bench.run(20.0, |_| leaning(pitch_deg, 0.0));
        assert!(peak(&errors) < 0.25, "{errors:?}");
    }
}

#[test]
fn a_jump_of_the_bias_is_learnt() {
    let mut bench = Bench::default();
    bench.calibrate(|_| Motion::default());
    bench.gyro_bias_deg_s = [5.0; 3];
    let errors = bench.run(90.0, |_| Motion::default());
    assert!(
        peak(&errors) < 15.0 && peak(&errors[60..]) < 0.3,
        "{errors:?}"
    );
}

#[test]
fn an_accelerometer_that_reads_many_g_leaves_no_lasting_harm() {
    let mut bench = Bench {
        accel_bias_g: [15.0, -15.0, 14.0],
        ..Bench::default()
    };
    bench.calibrate(|time_s| leaning(time_s, 0.0));
    bench.run(2.0, |_| Motion::default());
    bench.accel_bias_g = [0.0; 3];
    bench.calibrate(|_| Motion::default());
    assert!(peak(&bench.run(5.0, |_| Motion::default())) < 0.1);
}
