//! Replays recordings with optical ground truth through the estimator, as the firmware runs it.
//!
//! The data is BROAD: D. Laidig, M. Caruso, A. Cereatti, T. Seel, "BROAD—A Benchmark for Robust
//! Inertial Orientation Estimation", Data 6(7), 2021, CC BY 4.0. It is not part of this project.

use std::io::Read;
use std::path::Path;

use control::{ACCEL_G, Estimator, GYRO_RAD_S, ROUND_TICKS, Stillness, TICK_S};
use protocol::G_M_S2;

const ROW_S: f64 = 0.0035;
/// The rest after which the firmware first calibrates.
const REST_ROUNDS: u8 = 165;

/// The file; then the inclination error in degrees rms of VQF 2.1.2 (online, no magnetometer) and
/// of a 3 s complementary filter with the bias removed; and whether we must be within 10% of that.
const TRIALS: [(&str, f64, f64, bool); 4] = [
    ("02_slow_rotation", 0.43, 0.44, true),
    ("07_fast_rotation", 1.02, 1.52, false),
    ("15_fast_translation", 0.47, 4.52, false),
    ("24_tapping", 0.61, 0.60, true),
];

/// Accelerometer, gyro, true "up" (NaN if unknown), and 1 while the row counts.
type Row = [f64; 10];
type Vector = [f64; 3];

fn read(path: &Path) -> Vec<Row> {
    let mut text = String::new();
    let file = std::fs::File::open(path).unwrap();
    flate2::read::GzDecoder::new(file)
        .read_to_string(&mut text)
        .unwrap();
    let row = |line: &str| {
        let cells: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
        let [_, ax, ay, az, gx, gy, gz, w, x, y, z, movement] = cells.try_into().unwrap();
        let up = [
            2.0 * (x * z - w * y),
            2.0 * (y * z + w * x),
            w * w + z * z - x * x - y * y,
        ];
        [ax, ay, az, gx, gy, gz, up[0], up[1], up[2], movement]
    };
    text.lines().skip(1).map(row).collect()
}

/// One row for each tick. A reading stands for the interval that it ends, as it does for the
/// filters that we compare with, so a tick's is the mean over the tick. The truth is interpolated.
fn resample(rows: &[Row]) -> Vec<Row> {
    let stride = f64::from(TICK_S) / ROW_S;
    let tick = |end: f64| {
        let (before, after) = (rows.get(end as usize)?, rows.get(end as usize + 1)?);
        let share = |column| {
            if column < 6 {
                (end.fract() / stride).min(1.0)
            } else {
                end.fract()
            }
        };
        Some(std::array::from_fn(|n| {
            before[n] + share(n) * (after[n] - before[n])
        }))
    };
    (0..)
        .map(|n| f64::from(n) * stride)
        .map_while(tick)
        .collect()
}

/// The sums of a round's readings, each rounded and clipped as the sensor would.
fn counts(round: &[Row], column: usize, unit: f32) -> [i32; 3] {
    let count = |value: f64| i32::from((value / f64::from(unit)).round() as i16);
    [0, 1, 2].map(|axis| round.iter().map(|row| count(row[column + axis])).sum())
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: Vector, b: Vector) -> Vector {
    [0, 1, 2].map(|n| a[(n + 1) % 3] * b[(n + 2) % 3] - a[(n + 2) % 3] * b[(n + 1) % 3])
}

fn unit(vector: Vector) -> Vector {
    vector.map(|part| part / dot(vector, vector).sqrt())
}

/// The angle from the true "up", if the row counts.
fn error_deg(&[.., x, y, z, movement]: &Row, up: Vector) -> Option<f64> {
    let cosine = dot(unit([x, y, z]), unit(up)).clamp(-1.0, 1.0);
    (movement == 1.0 && !x.is_nan()).then(|| cosine.acos().to_degrees())
}

fn rms(errors: &[f64]) -> f64 {
    assert!(errors.len() > 10_000, "most of the movement went unscored");
    (errors.iter().map(|error| error * error).sum::<f64>() / errors.len() as f64).sqrt()
}

/// The complementary filter on our ticks. It must score as it does on the recording itself, or
/// the resampling has helped or harmed.
fn complementary_error_deg(ticks: &[Row]) -> f64 {
    let dt_s = f64::from(TICK_S);
    let rest = &ticks[..(5.0 / dt_s) as usize];
    let bias = [3, 4, 5].map(|n| rest.iter().map(|row| row[n]).sum::<f64>() / rest.len() as f64);
    let gravity = |row: &Row| unit([row[0], row[1], row[2]]);
    let mut up = gravity(&ticks[0]);
    let errors = ticks.iter().filter_map(|row| {
        let turn = [0, 1, 2].map(|n| (row[3 + n] - bias[n]) * dt_s);
        let first = cross(up, turn);
        let (second, measured) = (cross(first, turn), gravity(row));
        up = unit([0, 1, 2].map(|n| up[n] + first[n] + second[n] / 2.0 + measured[n] * dt_s / 3.0));
        error_deg(row, up)
    });
    rms(&errors.collect::<Vec<_>>())
}

/// It calibrates once, at rest, and gets no help from wheels.
fn inclination_error_deg(ticks: &[Row]) -> f64 {
    let (mut estimator, mut stillness) = (Estimator::default(), Stillness::default());
    let mut errors = Vec::new();
    for round in ticks.chunks_exact(ROUND_TICKS.into()) {
        let (accel, gyro) = (
            counts(round, 0, ACCEL_G * G_M_S2),
            counts(round, 3, GYRO_RAD_S),
        );
        if stillness.rounds() < REST_ROUNDS {
            stillness.observe(&accel, &gyro);
            if stillness.rounds() > 0 {
                estimator.align(stillness.rounds(), &accel, &gyro);
            }

            estimator.calibrate(true);
            continue;
        }
        estimator.rotate(Some(&gyro));
        estimator.correct(Some(&accel), 0.0, true);
        estimator.update(false);
        let up = estimator.up_g();
        errors.extend(error_deg(&round[round.len() - 1], up.map(f64::from)));
    }
    rms(&errors)
}

#[test]
fn the_estimator_is_as_good_as_a_complementary_filter_on_real_motion() {
    let Some(folder) = std::env::var_os("TEETER_SHARED") else {
        println!("skipped: TEETER_SHARED does not name the folder with the BROAD recordings");
        return;
    };
    let mut missed = Vec::new();
    for (trial, vqf_deg, complementary_deg, bound) in TRIALS {
        let rows = read(&Path::new(&folder).join(format!("data/broad_{trial}.csv.gz")));
        let ticks = resample(&rows);
        let resampled_deg = complementary_error_deg(&ticks);
        assert!(
            (resampled_deg / complementary_deg - 1.0).abs() < 0.03,
            "{trial}: resampled, the baseline scores {resampled_deg}"
        );
        let ours_deg = inclination_error_deg(&ticks);
        println!(
            "{trial:20} teeter {ours_deg:.3}°, VQF {vqf_deg:.2}°, complementary {complementary_deg:.2}°"
        );
        if ours_deg.is_nan() || bound && ours_deg > 1.1 * complementary_deg {
            missed.push(trial);
        }
    }
    assert!(missed.is_empty(), "more than 10% worse on {missed:?}");
}
