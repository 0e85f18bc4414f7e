//! Causes that show in how the body moved.

use protocol::fall::events;
use protocol::settings::Setting;

use crate::fall::{MOMENT_S, Moment};
use crate::motion::{median, way};
use crate::{Cause, Diagnosis, Fall};

/// Steps that shake the sensor by 0.2 g change its reading by up to 0.07 g a tick.
const SHAKING_G: f64 = 0.125;
/// Near the most that the black box can count, and twice what stalling motors do to most bodies.
const FLAPPING_RAD_S: f64 = 0.25;
/// Gravity cannot add this much to the pitch rate in one moment, near upright.
const BLOW_RAD_S: f64 = 1.25;
/// The controller takes an error of 5° in its stride.
const OFF_BALANCE_RAD: f64 = 0.1;

pub fn shaking(fall: &Fall) -> Option<Diagnosis> {
    let before = &fall.moments[..fall.onset().max(1)];
    let recent = before.iter().rev().take(8);
    let shake_g = median(recent.filter_map(|m| Some(m.accel?.shake_g)))?;
    (shake_g > SHAKING_G).then(|| {
        let words = format!(
            "Before it tipped, the accelerometer jumped by {shake_g:.2} g from one sample to the \
             next. On a sound frame that is under 0.07 g."
        );
        Diagnosis::of(Cause::Vibration, words).and(
            "The firmware watches the accelerometer for stalls, so shaking makes it jerk the wheels.",
        )
    })
}

/// A blow tips the body and carries it the same way. When the wheels tip it, by a jerk or a jam,
/// the axle goes one way and the body the other.
pub fn push(fall: &Fall) -> Option<Diagnosis> {
    let moments = &fall.moments;
    let start = (fall.in_hand().len() + 2..moments.len())
        .find(|&n| (moments[n].rate_rad_s - moments[n - 1].rate_rad_s).abs() > BLOW_RAD_S / 2.0)?;
    let (before, blow) = (
        moments[start - 1],
        &moments[start..moments.len().min(start + 2)],
    );
    let gain_rad_s = |moment: &Moment| moment.rate_rad_s - before.rate_rad_s;
    let sign = gain_rad_s(&blow[0]).signum();
    let peak_rad_s = blow
        .iter()
        .map(|m| sign * gain_rad_s(m))
        .fold(0.0, f64::max);
    let carried = |moment: &Moment| match moment.accel {
        Some(accel) => sign * accel.forward_m_s2 * MOMENT_S,
        None => sign * gain_rad_s(moment).abs() * (blow[0].speed_rad_s - before.speed_rad_s),
    };
    let carried_m_s = carried(&blow[0]).max(blow.iter().map(carried).sum());
    let least_m_s = if fall.is_felt() { 0.12 } else { -0.01 };
    let calm = start <= fall.onset() + 1 && before.rate_rad_s.abs() < 1.0;
    let lasting = blow.iter().all(|moment| sign * gain_rad_s(moment) > 0.0);
    if !calm || !lasting || peak_rad_s < BLOW_RAD_S || carried_m_s < least_m_s || flaps(fall) > 2 {
        return None;
    }
    let words = format!(
        "It was steady, then within 0.12 s it was tipping {} at {peak_rad_s:.1} rad/s, faster \
         than gravity could make it.",
        way(sign)
    );
    Some(Diagnosis::of(Cause::Push, words).and(if fall.is_felt() {
        format!("It also gained {carried_m_s:.2} m/s the same way, so the force came from outside.")
    } else {
        "The wheels chased the lean from the start, so they did not cause it.".into()
    }))
}

fn flaps(fall: &Fall) -> usize {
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
    (flaps >= 2 && !calm_in_hand).then(|| {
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
    (speeding && off && steady).then(|| {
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
