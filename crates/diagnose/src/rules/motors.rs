//! Wheels that did not do as they were stepped. How the motors sounded to the gyro tells why.

use protocol::codes::Fault;
use protocol::fall::events;
use protocol::settings::Setting;

use crate::fall::{MOMENT_S, Moment};
use crate::motion::median;
use crate::{Cause, Diagnosis, Fall};

/// Motors that slip at a weak current rattle the gyro by up to 0.03 rad/s a tick. It takes their
/// full torque, thrown to and fro, to do more.
const FIGHTING_RAD_S: f64 = 0.036;
/// The gyro's own noise, and the record's rounding.
const SILENT_RAD_S: f64 = 0.0045;

/// The same for the accelerometer.
const SILENT_G: f64 = 0.011;

/// Whether the body was tipped faster than gravity can, as it is by wheels that jam or snatch.
/// On free wheels it topples up to three times as fast as on held ones.
fn is_jerked(fall: &Fall) -> bool {
    let toppling = 3.0 * fall.setting(Setting::Toppling);
    let jerked = |pair: &[Moment]| {
        let lean_rad = (pair[0].pitch_rad - fall.balance_point_rad).abs() + 0.1;
        (pair[1].rate_rad_s - pair[0].rate_rad_s).abs() > toppling * lean_rad * MOMENT_S
    };
    let start = fall.moments.windows(2).skip(fall.onset().saturating_sub(1));
    start.take(3).any(jerked)
}

fn stalled(fall: &Fall) -> bool {
    fall.count(events::STALL) > 0 || fall.ending == Fault::Stalled
}

/// Feedback of the wrong sign drives the motors to their limit at once.
pub fn fights_itself(fall: &Fall) -> Option<Diagnosis> {
    let rattle_rad_s = fall.rattle_rad_s().into_iter().fold(0.0, f64::max);
    (fall.never_stood() && rattle_rad_s > FIGHTING_RAD_S).then(|| {
        let words = format!(
            "It never stood: it was calm in the hand, and out of control at the wheels' first \
             correction. They jerked the body by {rattle_rad_s:.2} rad/s a sample, so the motors \
             are strong, and their push made things worse."
        );
        Diagnosis::of(Cause::WrongSign, words)
    })
}

/// Wheels that turn against each other spin the robot. They hold the body still in pitch, and do
/// nothing to right it.
pub fn cancel_out(fall: &Fall) -> Option<Diagnosis> {
    let quiver_rad_s = fall
        .in_hand()
        .iter()
        .take(3)
        .map(|moment| moment.buzz_rad_s);
    let quiver_rad_s = quiver_rad_s.reduce(f64::max)?;
    let one_stall = fall.count(events::STALL) <= 1;
    (fall.never_stood() && one_stall && quiver_rad_s < SILENT_RAD_S).then(|| {
        let words = "It never stood. The wheels were stepped and it toppled as if they were \
                     locked, with no rattle: they turned against each other.";
        let how = "If it did not spin on the spot as it fell, check the motors' power.";
        Diagnosis::of(Cause::WrongSign, words).or(Cause::Power, how)
    })
}

/// A motor with current in it rattles as it slips. One without is silent.
pub fn limp(fall: &Fall) -> Option<Diagnosis> {
    let start = &fall.moments[fall.onset()..fall.moments.len().min(fall.onset() + 4)];
    let shake_g = median(start.iter().filter_map(|m| Some(m.accel?.shake_g))).unwrap_or(0.0);
    let silent = median(fall.rattle_rad_s())? < SILENT_RAD_S && shake_g < SILENT_G;
    if !stalled(fall) || !silent || is_jerked(fall) {
        return None;
    }
    let words = "The wheels were stepped, and the robot neither followed nor rattled: both motors \
                 were without current.";
    Some(match fall.lowest_battery_v {
        Some(volts) if fall.count(events::SAG) == 0 => Diagnosis::of(Cause::Stall, words).and(
            format!("The battery gave no warning (lowest {volts:.1} V), so the drivers cut out."),
        ),
        Some(volts) => Diagnosis::of(Cause::Power, words)
            .and(format!("The battery was low, down to {volts:.1} V.")),
        None => Diagnosis::of(Cause::Power, words).or(
            Cause::Stall,
            "Two drivers that overheat together look the same. A battery wire tells them apart.",
        ),
    })
}

pub fn stall(fall: &Fall) -> Option<Diagnosis> {
    if !stalled(fall) {
        return None;
    }
    let onset = fall.moments.get(fall.onset())?;
    let words = format!(
        "The wheels fell behind their steps in {} of its last moments. The trouble began at a \
         lean of {:.0}° and {:.0} rad/s, with no blow before it.",
        fall.count(events::STALL),
        (onset.pitch_rad - fall.balance_point_rad)
            .abs()
            .to_degrees(),
        onset.speed_rad_s.abs()
    );
    let found = Diagnosis::of(Cause::Stall, words);
    let found = if fall.is_felt() {
        found.and("The motors rattled or jerked it, so at least one had current.")
    } else {
        let how = "Shaking can set off false stalls, and a recording does not show it. The \
                   robot's black box does.";
        found.or(Cause::Vibration, how)
    };
    Some(match fall.lowest_battery_v {
        Some(volts) if fall.count(events::SAG) > 0 => found.or(
            Cause::Power,
            format!("The battery sagged, down to {volts:.1} V."),
        ),
        Some(_) => found,
        None => found.or(
            Cause::Power,
            "A battery that sags under load looks the same. A battery wire tells them apart.",
        ),
    })
}
