//! The sensor's self-test, which deflects each element electrically (register map, section 4.1).

use std::array::from_fn;

use super::health::AXES;
use super::{readings, registers};
use crate::Fault;
use crate::bench::{Bench, Finding, Step};

/// The ranges at which the trims hold, ±250 °/s and ±8 g, and the bits that start the test.
const RANGES: [u8; 2] = [0x00, 0x10];
const ALL_AXES: u8 = 0xE0;
const TOLERANCE: f64 = 0.14;
const SAMPLES: usize = 40;
/// Other chips code their trims otherwise, so they need only respond: by 50 mg and by 10 °/s.
const LEAST_RESPONSE: [f64; 2] = [205.0, 1310.0];

/// The response that the factory measured on each axis, in counts; 0 if it recorded none.
fn trims(codes: &[u8]) -> [f64; 6] {
    from_fn(|axis| match axis {
        0..3 => match (codes[axis] >> 5) << 2 | (codes[3] >> (4 - 2 * axis)) & 3 {
            0 => 0.0,
            code => 1392.6 * (0.92_f64 / 0.34).powf(f64::from(code - 1) / 30.0),
        },
        _ => match codes[axis - 3] & 0x1F {
            0 => 0.0,
            code => {
                3275.0 * 1.046_f64.powf(f64::from(code - 1)) * if axis == 4 { -1.0 } else { 1.0 }
            }
        },
    })
}

async fn mean_with(bench: &mut Bench<'_>, test_bits: u8) -> Step<[f64; 6]> {
    let config = RANGES.map(|range| range | test_bits);
    registers::write(bench.session, registers::GYRO_CONFIG, &config).await?;
    Ok(readings::take(bench, SAMPLES).await?.mean())
}

pub async fn run(bench: &mut Bench<'_>) -> Finding {
    let trims = match bench.session.identity().sensor_id {
        registers::MPU_6050 => {
            trims(&registers::read(bench.session, registers::SELF_TEST_CODES, 4).await?)
        }
        _ => [0.0; 6],
    };
    let response: [f64; 6] = registers::borrow(bench, async |bench| {
        let (off, on) = (
            mean_with(bench, 0).await?,
            mean_with(bench, ALL_AXES).await?,
        );
        Ok(from_fn(|axis| on[axis] - off[axis]))
    })
    .await?;
    let error = |axis: usize| (trims[axis] != 0.0).then(|| response[axis] / trims[axis] - 1.0);
    let errors: [Option<f64>; 6] = from_fn(error);
    bench.figure("self_test_error", errors.to_vec());
    let complaint = |axis: usize| match errors[axis] {
        Some(error) => (error.abs() > TOLERANCE).then(|| {
            format!(
                "{} axis is {:+.0}% from its trim",
                AXES[axis],
                100.0 * error
            )
        }),
        None => (response[axis].abs() < LEAST_RESPONSE[axis / 3])
            .then(|| format!("{} axis does not respond", AXES[axis])),
    };
    let complaints: Vec<_> = (0..6).filter_map(complaint).collect();
    if !complaints.is_empty() {
        return Err(Fault::BadSensor.shown_by(format!(
            "In its self-test, {}. Some clones fail only this: if `teeter doctor` passes, use it.",
            complaints.join(", and ")
        )));
    }
    Ok(
        match errors.iter().flatten().map(|e| e.abs()).reduce(f64::max) {
            Some(worst) => format!(
                "It is within {:.1}% of its trims; 14% is allowed.",
                100.0 * worst
            ),
            None => {
                "Every axis responds. This chip has no MPU-6050 trims to compare with.".to_owned()
            }
        },
    )
}
