//! Finds how the sensor is mounted, from one forward tip.
//!
//! Gravity at rest shows which axis is up. A forward tip is a positive turn about the axis that
//! points left, which the gyro shows. The accelerometer's change must then agree with that turn.

use protocol::mounting::NAMES;
use protocol::settings::Setting;

use super::movement::{Movement, follow};
use super::readings::{self, PATIENCE, in_robot, length, minus};
use crate::Fault;
use crate::bench::{Bench, Finding, Step, Stop};
use crate::builder::Task;

/// A smaller tip is too much like a wobble.
const MIN_TIP_DEG: f64 = 15.0;
/// The turn must lie within 25° of one of the sensor's axes.
const MIN_ALIGNMENT: f64 = 0.9;
/// How far the two sensors may differ on the angle: 3% of scale each, and a hand's wobble.
const MAX_DISAGREEMENT: f64 = 0.25;

fn deduce(tip: &Movement) -> Step<u8> {
    let (accel_deg, gyro_deg) = (tip.tilt_deg(), length(tip.turn_deg));
    if (gyro_deg - accel_deg).abs() > MAX_DISAGREEMENT * accel_deg {
        return Err(Fault::BadSensor.shown_by(format!(
            "The gyro saw a tip of {gyro_deg:.0}°, and the accelerometer one of {accel_deg:.0}°. \
             Turning the robot as you tip it does that too."
        )));
    }
    let about_left = |&mounting: &u8| in_robot(mounting, tip.turn_deg)[1];
    let upness = |&mounting: &u8| in_robot(mounting, tip.before_g)[2];
    let mounting = (0..NAMES.len() as u8)
        .filter(|mounting| about_left(mounting) >= MIN_ALIGNMENT * gyro_deg)
        .max_by(|a, b| upness(a).total_cmp(&upness(b)))
        .ok_or_else(|| Fault::BadTip.shown_by("It turned about none of the sensor's axes."))?;
    // Tipped forward from upright, "up" swings toward the robot's back.
    let swing = in_robot(mounting, minus(tip.after_g, tip.before_g));
    if swing[0] > -0.5 * length(swing) {
        return Err(Fault::BadTip.shown_by("Gravity did not move as a tip from upright moves it."));
    }
    Ok(mounting)
}

pub async fn find(bench: &mut Bench<'_>) -> Finding {
    let Some(tip) = follow(bench, Task::TipForward, |tip| tip.tilt_deg() >= MIN_TIP_DEG).await?
    else {
        let seconds = PATIENCE.as_secs();
        let reason = format!("It was not tipped by {MIN_TIP_DEG}° and held, within {seconds} s.");
        return Err(Stop::Skipped(reason));
    };
    let mounting = deduce(&tip)?;
    bench.say("Seen. You can stand it up again.");
    if readings::mounting(bench).await? != mounting
        && bench.session.get(Setting::BalancePoint).await? != 0.0
    {
        bench.warn("The mounting has changed, so run `teeter calibrate` again.");
    }
    bench.store(&[(Setting::Mounting, mounting.into())]).await?;
    let (forward, up) = NAMES[usize::from(mounting)].1.split_at(2);
    Ok(format!(
        "The sensor's {forward} points forward and its {up} up. The gyro saw {:.0}°, the \
         accelerometer {:.0}°.",
        length(tip.turn_deg),
        tip.tilt_deg()
    ))
}
