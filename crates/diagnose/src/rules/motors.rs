//! Wheels that did not do as they were stepped. How the motors sounded to the gyro tells why.

use protocol::codes::Fault;
use protocol::fall::events;
use protocol::settings::Setting;

use super::wheels::{PULL_M_S, pull_m_s};
use crate::fall::{MOMENT_S, Moment};
use crate::motion::median;
use crate::{Cause, Diagnosis, Fall, slip};

/// Motors that slip at a weak current rattle the gyro by up to 0.025 rad/s a tick. It takes their
/// full torque, thrown to and fro, to do more.
const FIGHTING_RAD_S: f64 = 0.025;
/// The range in which a rattle is surely that of weak motors.
const FAINT_RAD_S: f64 = 0.002;
const LOUD_RAD_S: f64 = 0.024;
/// Toppling on free wheels throws the axle back by less than this in a moment.
const THROWN_M_S: f64 = 0.1;
/// Less than one count of the record.
const NO_RATTLE_RAD_S: f64 = 0.0007;
/// The gyro's own noise, and the record's rounding.
const SILENT_RAD_S: f64 = 0.0045;

/// The same for the accelerometer.
const SILENT_G: f64 = 0.006;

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
    let (changes, stall) = (fall.changes()?, fall.first_stall());
    let rattle_rad_s = median(changes[stall..].iter().map(|change| change.rattle_rad_s))?;
    // A loop that is only too late or too strong swings up over several moments first.
    let at_once = stall <= fall.in_hand().len() + 1;
    (fall.never_stood() && at_once && stalled(fall) && rattle_rad_s > FIGHTING_RAD_S).then(|| {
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
    let (changes, stall) = (fall.changes()?, fall.first_stall());
    let first = slip::before(&changes, stall, 2);
    let [stepped_m_s, felt_m_s] = [
        slip::sum(first, |change| change.stepped_m_s),
        slip::sum(first, |change| change.felt_m_s),
    ];
    (fall.never_stood() && fall.count(events::VEERED) >= 2 && felt_m_s / stepped_m_s < 0.3).then(|| {
        let words = "It never stood. The wheels were stepped, and it spun on the spot and went nowhere: they turned against each other.";
        Diagnosis::of(Cause::WrongSign, words)
    })
}

/// A motor with current in it rattles as it slips. One without is silent.
pub fn limp(fall: &Fall) -> Option<Diagnosis> {
    let changes = fall.changes()?;
    let start = slip::from(&changes, fall.onset(), 4);
    let rattle_rad_s = median(start.iter().map(|change| change.rattle_rad_s))?;
    let still = median(fall.rattle_rad_s())? < SILENT_RAD_S
        && median(start.iter().map(|change| change.shake_g))? < SILENT_G;
    // On a rough floor a robot that rolls on shakes, with current or without.
    let rolls_on = rattle_rad_s < NO_RATTLE_RAD_S
        && pull_m_s(&changes, fall.first_stall()) < PULL_M_S
        && changes[..=fall.first_stall()]
            .iter()
            .all(|change| change.felt_m_s.abs() < 1.5 * THROWN_M_S);
    if !stalled(fall) || !((still && !is_jerked(fall)) || rolls_on) {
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

/// Either it veered, as it does about one wheel that stops. Or both fell behind with no jolt, and
/// gave no pull.
pub fn stall(fall: &Fall) -> Option<Diagnosis> {
    let (changes, first) = (fall.changes()?, fall.first_stall());
    let veered = fall.count(events::VEERED) >= 2;
    let sign = fall.moments.last()?.pitch_rad.signum();
    let thrown_m_s = slip::from(&changes, first.saturating_sub(1), 3)
        .iter()
        .map(|change| -sign * change.felt_m_s)
        .fold(0.0, f64::max);
    let sank = pull_m_s(&changes, first) < PULL_M_S
        && thrown_m_s < THROWN_M_S
        && fall.count(events::LIMITED) <= 6;
    let rattle_rad_s = median(changes[first..].iter().map(|change| change.rattle_rad_s))?;
    // Any less could be motors with no current. Any more, at the start, could be a wrong sign.
    let rattled = rattle_rad_s > FAINT_RAD_S && (rattle_rad_s < LOUD_RAD_S || !fall.never_stood());
    if !stalled(fall) || !(veered || (sank && rattled)) {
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
    let found = found.and(if veered {
        "It turned unasked, so one wheel did and the other did not. Check that one's STEP and DIR wires too."
    } else {
        "The motors rattled, so they had current, but too little for their load."
    });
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
