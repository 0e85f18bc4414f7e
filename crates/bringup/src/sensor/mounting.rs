//! Finds how the sensor is mounted, from one forward tip.
//!
//! Gravity at rest shows which axis is up. A forward tip is a positive turn about the axis that
//! points left, which the gyro shows. The accelerometer's change must then agree with that turn.

use protocol::TICK_HZ;
use protocol::mounting::NAMES;
use protocol::settings::Setting;

use super::readings::{self, PATIENCE, Stillness, Vector, Window};
use super::readings::{counts, in_robot, in_units, length, minus};
use crate::Fault;
use crate::bench::{Bench, Finding, Step, Stop};
use crate::builder::Task;

/// A smaller tip is too much like a wobble.
const MIN_TIP_DEG: f64 = 15.0;
/// Half a second at rest ends the tip.
const HOLD_SAMPLES: usize = 50;
/// The turn must lie within 25° of one of the sensor's axes.
const MIN_ALIGNMENT: f64 = 0.9;
/// How far the two sensors may differ on the angle: 3% of scale each, and a hand's wobble.
const MAX_DISAGREEMENT: f64 = 0.25;

/// What the sensor saw of a tip, in its own axes.
#[derive(Clone, Copy, Debug)]
struct Tip {
    before_g: Vector,
    after_g: Vector,
    turn_deg: Vector,
}

impl Tip {
    /// From the chord that gravity has drawn, which no bias alters.
    fn accel_deg(&self) -> f64 {
        let chord = length(minus(self.after_g, self.before_g));
        2.0 * (chord / 2.0).min(1.0).asin().to_degrees()
    }

    fn mounting(&self) -> Step<u8> {
        let (accel_deg, gyro_deg) = (self.accel_deg(), length(self.turn_deg));
        if (gyro_deg - accel_deg).abs() > MAX_DISAGREEMENT * accel_deg {
            return Err(Fault::BadSensor.shown_by(format!(
                "The gyro saw a tip of {gyro_deg:.0}°, and the accelerometer one of {accel_deg:.0}°."
            )));
        }
        let about_left = |&mounting: &u8| in_robot(mounting, self.turn_deg)[1];
        let upness = |&mounting: &u8| in_robot(mounting, self.before_g)[2];
        let mounting = (0..NAMES.len() as u8)
            .filter(|mounting| about_left(mounting) >= MIN_ALIGNMENT * gyro_deg)
            .max_by(|a, b| upness(a).total_cmp(&upness(b)))
            .ok_or_else(|| Fault::BadTip.shown_by("It turned about none of the sensor's axes."))?;
        // Tipped forward from upright, "up" swings toward the robot's back.
        let swing = in_robot(mounting, minus(self.after_g, self.before_g));
        if swing[0] > -0.5 * length(swing) {
            return Err(
                Fault::BadTip.shown_by("Gravity did not move as a tip from upright moves it.")
            );
        }
        Ok(mounting)
    }
}

fn watch(bench: &mut Bench) -> Step<Tip> {
    let (before_g, bias_deg_s) = in_units(readings::at_rest(bench, Stillness::IN_HAND)?.mean());
    bench.pose(Task::TipForward)?;
    let mut tip = Tip {
        before_g,
        after_g: before_g,
        turn_deg: [0.0; 3],
    };
    let (mut window, mut last_tick) = (Window::default(), None);
    let deadline = bench.session.now() + PATIENCE;
    while bench.session.now() < deadline {
        let sample = readings::next(bench)?;
        // By the robot's clock, so that lost and bunched samples do no harm.
        let ticks = sample
            .tick
            .wrapping_sub(last_tick.replace(sample.tick).unwrap_or(sample.tick));
        let rate_deg_s = minus(in_units(counts(&sample)).1, bias_deg_s);
        for (turn, rate) in tip.turn_deg.iter_mut().zip(rate_deg_s) {
            *turn += rate * f64::from(ticks) / f64::from(TICK_HZ);
        }
        if window.slide(counts(&sample), HOLD_SAMPLES) && window.is_still(Stillness::IN_HAND) {
            tip.after_g = in_units(window.mean()).0;
            if tip.accel_deg() >= MIN_TIP_DEG {
                return Ok(tip);
            }
        }
    }
    let seconds = PATIENCE.as_secs();
    let reason =
        format!("It was not tipped by {MIN_TIP_DEG}° or more and held, within {seconds} s.");
    Err(Stop::NotChecked(reason))
}

pub fn find(bench: &mut Bench) -> Finding {
    let tip = watch(bench)?;
    bench.session.stream(0, 0)?;
    let mounting = tip.mounting()?;
    bench.say("Seen. You can stand it up again.");
    if readings::mounting(bench)? != mounting && bench.session.get(Setting::BalancePoint)? != 0.0 {
        bench.warn("The mounting has changed, so run `teeter calibrate` again.");
    }
    bench.store(&[(Setting::Mounting, mounting.into())])?;
    let (forward, up) = NAMES[usize::from(mounting)].1.split_at(2);
    Ok(format!(
        "The sensor's {forward} points forward and its {up} up. The gyro saw {:.0}°, the \
         accelerometer {:.0}°.",
        length(tip.turn_deg),
        tip.accel_deg()
    ))
}
