//! The six offsets, and the balance point.
//!
//! One pose cannot tell a sensor's bias from a robot's lean. So the offsets make the upright frame
//! read level, as the paper's do. A turn on the spot then shows the gyro the true vertical, and
//! the offsets are moved to agree with it. The balance point is the pitch of a last pose.

use std::array::from_fn;

use protocol::settings::{Setting, UNSET};

use super::readings::{self, Stillness, Vector, in_robot, in_units, length, minus, worst};
use super::{health, movement, registers};
use crate::bench::{Bench, Finding, Step, Stop};
use crate::builder::Task;
use crate::offsets::Offsets;
use crate::{Calibration, Fault};

const SETTINGS: [Setting; 6] = [
    Setting::OffsetAx,
    Setting::OffsetAy,
    Setting::OffsetAz,
    Setting::OffsetGx,
    Setting::OffsetGy,
    Setting::OffsetGz,
];
/// A register's units in a g, and in a °/s.
pub const UNITS: [f64; 2] = [
    protocol::OFFSET_UNITS_PER_G as f64,
    protocol::OFFSET_UNITS_PER_DEG_S as f64,
];
/// Near enough, in g (0.15°) and in °/s.
pub const TOLERANCE: [f64; 2] = [0.0026, 0.1];
/// InvenSense's own note gives the accelerometer's registers 4096 units a g. On such a chip each
/// round halves the error, and this many bring 0.4 g within the tolerance.
pub const MAX_ROUNDS: usize = 9;
/// The datasheet's worst bias is 0.08 g; beyond this the pose is as likely to blame.
const SUSPECT_G: f64 = 0.15;
/// Imported offsets that leave more error than this, in g or in °/s, are for another sensor.
const MISFIT: [f64; 2] = [0.25, 10.0];
/// The turn on the spot: the longer, the less a wobble counts. It may move the vertical by 10°.
pub const TURN_DEG: f64 = 330.0;
pub const MAX_SKEW_G: f64 = 0.17;

pub async fn run(bench: &mut Bench<'_>, calibration: Calibration) -> link::Result<()> {
    let before = bench.session.settings().await?;
    let mut found = Vec::new();
    bench.check("sensor", &[], health::at_rest).await?;
    bench
        .check("offsets", &["sensor"], async |bench| {
            let (offsets, detail) = match calibration.import {
                Some(offsets) => (offsets, try_imported(bench, offsets).await?),
                None => measure(bench).await?,
            };
            bench.figure("offsets", offsets.to_vec());
            found.extend(as_settings(offsets));
            Ok(detail)
        })
        .await?;
    bench
        .check("balance_point", &["offsets"], async |bench| {
            let balance_rad = balance_point_rad(bench, &found).await?;
            bench.figure("balance_point_rad", balance_rad);
            found.push((Setting::BalancePoint, balance_rad as f32));
            Ok(format!("It balances at {:+.1}°.", balance_rad.to_degrees()))
        })
        .await?;
    // The offsets were only tried, so far: whatever failed leaves the robot as it was.
    bench.restore(&SETTINGS.map(|s| (s, before[s]))).await?;
    if calibration.dry_run || found.is_empty() {
        return Ok(());
    }
    bench.store(&found).await
}

fn as_settings(offsets: Offsets) -> [(Setting, f32); 6] {
    from_fn(|axis| (SETTINGS[axis], offsets[axis].map_or(UNSET, f32::from)))
}

/// What the accelerometer and the gyro read beyond what an upright robot at rest should.
async fn errors(bench: &mut Bench<'_>) -> Step<[Vector; 2]> {
    let mounting = readings::mounting(bench).await?;
    let (accel, gyro) = in_units(readings::at_rest(bench, Stillness::PROPPED).await?.mean());
    bench.session.stream(0, 0).await?;
    let up = from_fn(|axis| in_robot(mounting, from_fn(|other| f64::from(axis == other)))[2]);
    Ok([minus(accel, up), gyro])
}

async fn require_upright(bench: &mut Bench<'_>) -> Step<()> {
    let mounting = readings::mounting(bench).await?;
    bench.say("Waiting for the robot to be still.");
    let accel = in_units(readings::at_rest(bench, Stillness::PROPPED).await?.mean()).0;
    let [forward, left, up] = in_robot(mounting, accel);
    let tilt_deg = forward.hypot(left).atan2(up).to_degrees();
    // A clone's bias alone can look like a tilt of 30°.
    if up < 1.4 * forward.abs().max(left.abs()) {
        return Err(Fault::NotUpright.shown_by(format!("It reads {tilt_deg:.0}° from upright.")));
    }
    Ok(())
}

fn corrected(offsets: [i16; 6], errors: [Vector; 2]) -> [i16; 6] {
    from_fn(|axis| {
        let change = -errors[axis / 3][axis % 3] * UNITS[axis / 3];
        // Bit 0 of an accelerometer's register is not part of the offset, so move in twos.
        let step = if axis < 3 { 2.0 } else { 1.0 };
        let change = ((change / step).round() * step) as i16;
        let moved = offsets[axis].checked_add(change).filter(|&m| m != i16::MIN);
        moved.unwrap_or(offsets[axis])
    })
}

async fn measure(bench: &mut Bench<'_>) -> Step<(Offsets, String)> {
    require_upright(bench).await?;
    bench.say("Still. Measuring the offsets: leave it alone.");
    // From the factory's values, whose bit 0 an earlier import may have lost.
    bench.try_out(&as_settings([None; 6])).await?;
    let first = errors(bench).await?;
    let mut offsets = [0; 6];
    let addresses = registers::offsets(bench.session.identity().sensor_id);
    for (offset, address) in offsets.iter_mut().zip(addresses) {
        *offset = registers::read_word(bench.session, address).await?;
    }
    let (mut left, mut works) = (first, [true; 2]);
    for _ in 0..MAX_ROUNDS {
        offsets = corrected(offsets, left);
        let mut tried: Offsets = from_fn(|axis| works[axis / 3].then_some(offsets[axis]));
        bench.try_out(&as_settings(tried)).await?;
        let earlier = std::mem::replace(&mut left, errors(bench).await?);
        let done = |part: usize| !works[part] || worst(left[part]) <= TOLERANCE[part];
        if done(0) && done(1) {
            remark(bench, first[0], works);
            let mut detail = format!("They leave {}.", residue(left));
            if works[0]
                && let Some(skew_g) = skew_g(bench).await?
            {
                let moved = corrected(offsets, [skew_g, [0.0; 3]]);
                (0..3).for_each(|axis| tried[axis] = Some(moved[axis]));
                bench.try_out(&as_settings(tried)).await?;
                let skew_deg = length(skew_g).to_degrees();
                detail += &format!(" The sensor stood {skew_deg:.1}° from level.");
            }
            return Ok((tried, format!("{}. {detail}", listed(tried))));
        }
        let is_deaf = |part: usize| {
            let moved = length(minus(left[part], earlier[part]));
            worst(earlier[part]) > 4.0 * TOLERANCE[part] && moved < 0.2 * length(earlier[part])
        };
        works = from_fn(|part| works[part] && !is_deaf(part));
    }
    Err(Fault::NotStill.shown_by(format!(
        "After {MAX_ROUNDS} rounds the readings were still {} out.",
        residue(left)
    )))
}

/// Offsets that make a crooked sensor read level set it against its own gyro. Each turn then
/// bends the pitch by up to twice that angle, and the robot wanders as it steers.
async fn skew_g(bench: &mut Bench<'_>) -> Step<Option<Vector>> {
    let turn = match movement::follow(bench, Task::TurnRound, |turn| {
        turn.heading_deg().abs() >= TURN_DEG
    })
    .await
    {
        Err(Stop::Skipped(_)) => None,
        followed => followed?,
    };
    let skew_g = turn.map(|turn| turn.skew_g());
    let skew_g = skew_g.filter(|&skew_g| length(skew_g) <= MAX_SKEW_G);
    match skew_g {
        Some(_) => bench.say("That is far enough."),
        None => bench.warn("No level turn was seen, so the offsets take the sensor to be level."),
    }
    Ok(skew_g)
}

fn remark(bench: &mut Bench, accel_error_g: Vector, works: [bool; 2]) {
    if length(accel_error_g) > SUSPECT_G {
        bench.warn(format!(
            "The accelerometer was {:.2} g out. That is usual for a clone; but if the frame was \
             not upright, calibrate again.",
            length(accel_error_g)
        ));
    }
    if !works[0] {
        bench.warn("This chip ignores its accelerometer's offsets, so the balance point makes up for them.");
    }
    if !works[1] {
        bench.warn(
            "This chip ignores its gyro's offsets. The firmware measures the bias at each start.",
        );
    }
}

fn listed(offsets: Offsets) -> String {
    let shown = offsets.map(|offset| offset.map_or("unset".to_owned(), |o| o.to_string()));
    shown.join(", ")
}

fn residue([accel_g, gyro_deg_s]: [Vector; 2]) -> String {
    format!(
        "{:.1} mg and {:.2} °/s",
        1000.0 * worst(accel_g),
        worst(gyro_deg_s)
    )
}

async fn try_imported(bench: &mut Bench<'_>, offsets: Offsets) -> Finding {
    require_upright(bench).await?;
    bench.try_out(&as_settings(offsets)).await?;
    let errors = errors(bench).await?;
    let is_given = |part: usize| offsets[3 * part..3 * part + 3].iter().any(Option::is_some);
    let detail = format!("{} leave {}.", listed(offsets), residue(errors));
    if (0..2).any(|part| is_given(part) && length(errors[part]) > MISFIT[part]) {
        return Err(Fault::BadOffsets.shown_by(format!("{detail} They were not stored.")));
    }
    Ok(detail)
}

async fn balance_point_rad(bench: &mut Bench<'_>, offsets: &[(Setting, f32)]) -> Step<f64> {
    bench.pose(Task::Balance).await?;
    // While the builder was busy, a restart or the trial's end may have undone them.
    bench.try_out(offsets).await?;
    let mounting = readings::mounting(bench).await?;
    let accel = in_units(readings::at_rest(bench, Stillness::IN_HAND).await?.mean()).0;
    let degrees = readings::pitch_deg(in_robot(mounting, accel));
    let balance_rad = (degrees.to_radians() * 1e4).round() / 1e4;
    if !Setting::BalancePoint
        .definition()
        .range
        .allows(balance_rad as f32)
    {
        return Err(Fault::OffBalance.shown_by(format!("It was held at {degrees:+.0}°.")));
    }
    Ok(balance_rad)
}
