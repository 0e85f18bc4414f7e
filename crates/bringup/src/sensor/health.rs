//! Whether there is a sensor, and whether it is sound.

use std::time::Duration;

use super::readings::{self, Stillness, in_units, length, worst};
use super::registers;
use crate::Fault;
use crate::bench::{Bench, Finding, Step, Stop};
use crate::builder::{Progress, Task};

/// The axes, in the order of a sample.
pub const AXES: [&str; 6] = [
    "the accelerometer's X",
    "the accelerometer's Y",
    "the accelerometer's Z",
    "the gyro's X",
    "the gyro's Y",
    "the gyro's Z",
];
/// The firmware looks for the sensor after its search for a Bluetooth module.
const FOUND_WITHIN: Duration = Duration::from_secs(4);
/// Gravity as an uncalibrated sensor may read it: clones have up to 0.4 g of bias on an axis.
const GRAVITY_G: std::ops::RangeInclusive<f64> = 0.55..=1.55;
/// The datasheet's 20 °/s, as much again with temperature, and a margin.
const MAX_BIAS_DEG_S: f64 = 50.0;
/// Eight times the datasheet's noise at the firmware's bandwidth; a real sensor had three times.
const MAX_NOISE: (f64, f64) = (0.04, 0.5);
/// At rest a sound gyro's count changes with every other sample, so this many alike are no chance.
const LIVE_SAMPLES: usize = 60;

fn chip_name(sensor_id: u8) -> &'static str {
    match sensor_id {
        registers::MPU_6050 => "An MPU-6050",
        0x70 => "An MPU-6500",
        0x71 => "An MPU-9250",
        0x73 => "An MPU-9255",
        0x98 => "An ICM-20689",
        0xAF => "An ICM-20608",
        0x12 => "An ICM-20602",
        _ => "An unknown clone",
    }
}

/// Any chip passes: it is judged by what it does.
pub async fn identity(bench: &mut Bench<'_>) -> Finding {
    let deadline = bench.session.now() + FOUND_WITHIN;
    while bench.session.greet().await?.sensor_address == 0 {
        if bench.session.now() >= deadline {
            return Err(Fault::NoSensor.shown_by("Nothing answers at 0x68 or 0x69."));
        }
        bench.session.sleep(Duration::from_millis(100)).await?;
    }
    let identity = bench.session.identity();
    let (id, address) = (identity.sensor_id, identity.sensor_address);
    bench.figure("sensor_id", id);
    bench.figure("sensor_address", address);
    Ok(format!(
        "{} (ID {id:#04x}) answers at {address:#04x}.",
        chip_name(id)
    ))
}

/// Fails unless every axis shows some noise.
async fn alive(bench: &mut Bench<'_>) -> Step<()> {
    let window = readings::take(bench, LIVE_SAMPLES).await?;
    let (noise, mean) = (window.noise(), window.mean());
    let dead = (0..6).filter(|&axis| noise[axis] == 0.0);
    let dead: Vec<_> = dead
        .map(|axis| format!("{} axis is stuck at {}", AXES[axis], mean[axis]))
        .collect();
    match dead.len() {
        0 => Ok(()),
        6 => Err(Fault::FrozenSensor.shown_by("None of its readings changes.")),
        _ => Err(Fault::DeadAxis.shown_by(format!("At rest, {}.", dead.join(", and ")))),
    }
}

/// With the motors off: about 1 g, and some noise on every axis.
pub async fn at_rest(bench: &mut Bench<'_>) -> Finding {
    let chip = identity(bench).await?;
    bench.pose(Task::PropUpright).await?;
    let errors = bench.session.status().await?.bus_errors;
    alive(bench).await?;
    let (accel, gyro) = in_units(readings::at_rest(bench, Stillness::IN_HAND).await?.mean());
    let (gravity_g, bias_deg_s) = (length(accel), worst(gyro));
    bench.figure("gravity_g", gravity_g);
    let read = format!("It reads {gravity_g:.2} g and {bias_deg_s:.1} °/s at rest.");
    if !GRAVITY_G.contains(&gravity_g) || bias_deg_s > MAX_BIAS_DEG_S {
        let hint = "If offsets were stored for another sensor, unset them.";
        return Err(Fault::BadSensor.shown_by(format!("{read} {hint}")));
    }
    let errors = bench
        .session
        .status()
        .await?
        .bus_errors
        .saturating_sub(errors);
    if errors > 0 {
        let seen = format!("It comes and goes: {errors} reads failed, with the motors off.");
        return Err(Fault::NoSensor.shown_by(seen));
    }
    Ok(format!("{chip} {read}"))
}

pub async fn noise(bench: &mut Bench<'_>) -> Finding {
    let (accel, gyro) = in_units(readings::at_rest(bench, Stillness::IN_HAND).await?.noise());
    bench.figure("accel_noise_g", accel.to_vec());
    bench.figure("gyro_noise_deg_s", gyro.to_vec());
    let (accel_g, gyro_deg_s) = (worst(accel), worst(gyro));
    let detail = format!(
        "The worst axes have {:.1} mg and {gyro_deg_s:.2} °/s rms; the limits are {} and {}.",
        1000.0 * accel_g,
        1000.0 * MAX_NOISE.0,
        MAX_NOISE.1
    );
    if accel_g > MAX_NOISE.0 || gyro_deg_s > MAX_NOISE.1 {
        return Err(Fault::NoisySensor.shown_by(detail));
    }
    Ok(detail)
}

/// Shows the firmware's pitch for a while. It is for the builder to judge, so it is no check.
pub async fn show_angle(bench: &mut Bench<'_>, duration: Duration) -> link::Result<()> {
    if duration.is_zero() {
        return Ok(());
    }
    // The firmware must have its gyro's bias again before the robot moves.
    if settled(bench).await? && bench.builder.ask_to(Task::Rock).await {
        bench.session.stream(10, 0).await?;
        let (end, mut range) = (bench.session.now() + duration, [f64::MAX, f64::MIN]);
        while bench.session.now() < end {
            let degrees =
                f64::from(bench.session.next_telemetry().await?.pitch_rad.get()).to_degrees();
            range = [range[0].min(degrees), range[1].max(degrees)];
            bench.builder.tell(Progress::Pitch { degrees });
        }
        bench.say(&format!(
            "The angle went from {:.1}° to {:.1}°.",
            range[0], range[1]
        ));
        bench.figure("pitch_range_deg", range.to_vec());
    }
    bench.session.stream(0, 0).await
}

async fn settled(bench: &mut Bench<'_>) -> link::Result<bool> {
    let pitch = async {
        readings::require_pitch(bench).await?;
        readings::settled_pitch_deg(bench).await
    };
    match pitch.await {
        Ok(_) => return Ok(true),
        Err(Stop::Link(error)) => return Err(error),
        Err(Stop::Failed(_, seen) | Stop::Skipped(seen)) => {
            bench.warn(format!("The angle was not shown. {seen}"));
        }
    }
    Ok(false)
}
