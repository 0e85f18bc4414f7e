//! Causes that show in how the body moved.

use protocol::fall::events;
use protocol::settings::Setting;

use crate::fall::{MOMENT_S, Moment};
use crate::motion::{median, way};
use crate::slip::{self, Change};
use crate::{Cause, Diagnosis, Fall};

/// Near the most that the black box can count, and twice what stalling motors do to most bodies.
const FLAPPING_RAD_S: f64 = 0.28;
/// The controller takes an error of 5° in its stride.
const OFF_BALANCE_RAD: f64 = 0.1;

pub fn flaps(fall: &Fall) -> usize {
    // A recording's rows see only part of so quick a motion.
    let least_rad_s = FLAPPING_RAD_S * if fall.is_felt() { 1.0 } else { 0.8 };
    let flapping = |moment: &&Moment| moment.buzz_rad_s > least_rad_s;
    fall.moments.iter().filter(flapping).count()
}

pub fn loose_sensor(fall: &Fall) -> Option<Diagnosis> {
    let peak = |moments: &[Moment]| moments.iter().map(|m| m.buzz_rad_s).fold(0.0, f64::max);
    // A sensor that is loose from the start already flaps as the wheels quiver in the hand.
    let calm_in_hand = fall.never_stood() && peak(fall.in_hand()) < FLAPPING_RAD_S / 2.0;
    let flaps = flaps(fall);
    // A loop with far too much gain shakes the whole body nearly as hard, and for the whole record.
    let began = fall.is_whole() || peak(&fall.moments[..2]) < FLAPPING_RAD_S / 2.0;
    (flaps >= 2 && !calm_in_hand && began).then(|| {
        let words = format!(
            "For {:.2} s the gyro jumped by {:.2} rad/s or more from one sample to the next. The \
             whole body is too heavy to move like that: the sensor is rocking on its mount.",
            flaps as f64 * MOMENT_S,
            FLAPPING_RAD_S * 0.8
        );
        Diagnosis::of(Cause::Vibration, words)
    })
}

/// With the wheels at rest, pitch″ = toppling·(pitch − balance point).
pub fn topples_from_rest(fall: &Fall) -> Option<Diagnosis> {
    let [first, second, ..] = fall.in_hand() else {
        return None;
    };
    let tipping_rad_s2 = (second.rate_rad_s - first.rate_rad_s) / (second.time_s - first.time_s);
    let pitch_rad = (first.pitch_rad + second.pitch_rad) / 2.0;
    let point_rad = pitch_rad - tipping_rad_s2 / fall.setting(Setting::Toppling);
    // Not a rotor that rings as it settles, which turns the rate back.
    let one_way = tipping_rad_s2 * first.rate_rad_s > 0.0;
    (point_rad.abs() > OFF_BALANCE_RAD && one_way && fall.never_stood()).then(|| {
        let words = format!(
            "Let go at {:.0}°, it toppled {} at {:.0} rad/s² before the wheels had begun. That \
             puts its balance point near {:.0}°.",
            first.pitch_rad.to_degrees() + 0.0,
            way(tipping_rad_s2),
            tipping_rad_s2.abs(),
            point_rad.to_degrees()
        );
        Diagnosis::of(Cause::BalancePoint, words)
    })
}

/// It rested quietly at one pitch, and then threw itself toward another.
pub fn leans_when_let_go(fall: &Fall) -> Option<Diagnosis> {
    let rested_rad = fall
        .in_hand()
        .first()
        .filter(|_| fall.is_whole())?
        .pitch_rad;
    ((fall.balance_point_rad - rested_rad).abs() > 1.5 * OFF_BALANCE_RAD).then(|| {
        let words = format!(
            "It was let go at {:.0}°, and took its balance point to be {:.0}°.",
            rested_rad.to_degrees() + 0.0,
            fall.balance_point_rad.to_degrees()
        );
        Diagnosis::of(Cause::BalancePoint, words)
    })
}

/// At a steady pitch, toppling·(pitch − balance point) = righting·acceleration.
pub fn runs_away(fall: &Fall) -> Option<Diagnosis> {
    let run = &fall.moments[fall.in_hand().len().min(fall.onset())..fall.onset()];
    let run = &run[run.len().saturating_sub(8)..];
    let [first, _, _, .., last] = run else {
        return None;
    };
    let pitch_rad = median(run.iter().map(|moment| moment.pitch_rad))?;
    let span_s = last.time_s - first.time_s;
    let accel_rad_s2 = (last.speed_rad_s - first.speed_rad_s) / span_s;
    let tipping_rad_s2 = (last.rate_rad_s - first.rate_rad_s) / span_s;
    let lean_rad = (tipping_rad_s2 + fall.setting(Setting::Righting) * accel_rad_s2)
        / fall.setting(Setting::Toppling);
    let (point_rad, believed_rad) = (pitch_rad - lean_rad, fall.balance_point_rad);
    let speeding = accel_rad_s2 * last.speed_rad_s > 0.0 && last.speed_rad_s.abs() > 20.0;
    let steady = (last.pitch_rad - first.pitch_rad).abs() < OFF_BALANCE_RAD;
    let off = (point_rad - believed_rad).abs() > OFF_BALANCE_RAD;
    // The sum needs the wheels to have done as they were stepped. A recording cannot show that.
    let is_true = |changes: Vec<Change>| {
        (0.3..1.8).contains(&slip::gearing(slip::before(&changes, fall.onset(), 8)).ratio)
    };
    (speeding
        && off
        && steady
        && fall.count(events::VEERED) < 2
        && fall.changes().is_none_or(is_true))
    .then(|| {
        let asked = if last.has(events::DRIVEN) {
            ""
        } else {
            "unasked "
        };
        let words = format!(
            "It ran {} {asked}at a steady {:.0}°, ever faster, until the motors had no more to \
             give at {:.0} rad/s.",
            way(accel_rad_s2),
            pitch_rad.to_degrees(),
            last.speed_rad_s.abs()
        );
        let sums = format!(
            "That acceleration puts its balance point near {:.0}°, and it took it to be {:.0}°.",
            point_rad.to_degrees(),
            believed_rad.to_degrees()
        );
        let alike = "A sensor that has shifted or drifted, or a slope, looks the same.";
        Diagnosis::of(Cause::BalancePoint, words)
            .and(sums)
            .or(Cause::Sensor, alike)
    })
}
