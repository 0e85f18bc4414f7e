//! Blows from outside. One on the body carries the axle along, or leaves it. One on the wheels throws
//! the axle one way, and the body the other.

use protocol::fall::events;
use protocol::settings::Setting;

use crate::motion::{median, way};
use crate::slip::{self, Change};
use crate::{Cause, Diagnosis, Fall};

/// Gravity cannot add this much to the pitch rate in two moments, near upright.
const BLOW_RAD_S: f64 = 1.4;
/// A body that stands, or is being driven, changes its pitch rate by less in a moment.
const CALM_RAD_S: f64 = 0.7;
/// No motor tips a calm body this fast in one moment, and carries the sensor the same way.
const VIOLENT_RAD_S: f64 = 7.0;
const VIOLENT_M_S2: f64 = 2.0;
const STANDING_RAD: f64 = 0.17;
/// For each rad/s that wheels tip the body, they throw the axle back by about the height of its centre of
/// percussion, which is above this on any robot.
const LEAST_PERCUSSION_M: f64 = 0.03;
/// Wheels that follow their steps lag them by less in two moments, for all the record's noise.
const TRUE_M_S: f64 = 0.1;
/// A robot that rolls more slowly stops at a sill, and does not trip.
const TRIPPING_M_S: f64 = 0.15;
/// No motor brakes the axle by this much in a moment without being stepped to.
const STOPPED_M_S: f64 = 0.125;

/// A knock shows in both of these, from one sample to the next. Hard braking does not.
const JOLT_G: f64 = 0.1;
const JOLT_RAD_S: f64 = 0.035;

/// The first sudden tipping of a robot that had been calm: where it begins, and which way.
fn blow(fall: &Fall) -> Option<(usize, f64)> {
    let tipped = |n: usize| fall.moments[n].rate_rad_s - fall.moments[n - 1].rate_rad_s;
    let start = (1..fall.moments.len()).find(|&n| tipped(n).abs() > CALM_RAD_S)?;
    let stood = start >= fall.in_hand().len() + 3 && start <= fall.first_stall() + 1;
    (stood && fall.moments[start - 1].rate_rad_s.abs() < 1.5)
        .then(|| (start, tipped(start).signum()))
}

pub fn push(fall: &Fall) -> Option<Diagnosis> {
    let (start, sign) = blow(fall)?;
    let (before, after) = (
        fall.moments[start - 1],
        &fall.moments[start..fall.moments.len().min(start + 2)],
    );
    let gain_rad_s = after
        .iter()
        .map(|moment| sign * (moment.rate_rad_s - before.rate_rad_s))
        .fold(0.0, f64::max);
    let lean_rad = (before.pitch_rad - fall.balance_point_rad).abs();
    if gain_rad_s < BLOW_RAD_S
        || start > fall.onset() + 1
        || lean_rad > STANDING_RAD
        || super::body::flaps(fall) > 2
    {
        return None;
    }
    let from_outside = match fall.changes() {
        Some(changes) => {
            let blow = slip::from(&changes, start, 2);
            let thrown = |changes: &[Change]| {
                -sign * slip::sum(changes, |change| change.felt_m_s)
                    > LEAST_PERCUSSION_M * sign * slip::sum(changes, |change| change.tipped_rad_s)
            };
            let carried = !thrown(&blow[..1]) || !thrown(blow);
            let lag_m_s = slip::sum(slip::before(&changes, start, 2), Change::lag_m_s).abs();
            let was_true = lag_m_s < TRUE_M_S
                && !slip::before(&changes, start, 1)
                    .iter()
                    .any(|change| change.lag_m_s().abs() > TRUE_M_S / 2.0);
            // A hard one jumps the gyro so that samples are not believed, or runs off the record's
            // scale. The sums are then short.
            let violent = sign * after[0].rate_rad_s > VIOLENT_RAD_S
                && after[0]
                    .accel
                    .is_some_and(|accel| sign * accel.forward_m_s2 > VIOLENT_M_S2);
            (after[0].has(events::GAP) || violent || (carried && was_true && sign * blow[0].stepped_m_s > 0.0))
                .then_some("The wheels had been true to their steps, and did not throw it, so the force came from outside.")?
        }
        None => (sign * (after[0].speed_rad_s - before.speed_rad_s) >= 0.0
            && !before.has(events::LIMITED)
            && sign * (after[0].rate_rad_s - before.rate_rad_s) > BLOW_RAD_S)
            .then_some("The wheels chased the lean from the start, so they did not cause it.")?,
    };
    let words = format!(
        "It was steady, then within 0.12 s it was tipping {} at {gain_rad_s:.1} rad/s, faster than gravity could make it.",
        way(sign)
    );
    Some(Diagnosis::of(Cause::Push, words).and(from_outside))
}

pub fn obstacle(fall: &Fall) -> Option<Diagnosis> {
    let changes = fall.changes()?;
    let sudden = |change: &Change| change.felt_m_s.abs() > STOPPED_M_S;
    let start = changes
        .iter()
        .position(sudden)
        .filter(|&start| start >= 4 && start <= fall.first_stall() + 1)?;
    let speed_m_s = fall.moments[start - 2].speed_rad_s * fall.setting(Setting::WheelRadius);
    let (sign, impact) = (speed_m_s.signum(), slip::from(&changes, start - 1, 3));
    let lost_m_s = -sign * changes[start].felt_m_s;
    let was_true =
        slip::sum(slip::before(&changes, start - 1, 2), Change::lag_m_s).abs() < TRUE_M_S;
    let tripped = sign * slip::sum(impact, |change| change.tipped_rad_s) > CALM_RAD_S;
    let shaken = impact.iter().any(|change| change.shake_g > JOLT_G)
        && fall.moments[start].buzz_rad_s > JOLT_RAD_S;
    let straight = !fall.moments[..fall.moments.len().min(start + 3)]
        .iter()
        .any(|moment| moment.has(events::VEERED));
    (speed_m_s.abs() > TRIPPING_M_S && lost_m_s > STOPPED_M_S && was_true && tripped && shaken && straight).then(|| {
        let words = format!(
            "It was rolling {} at {:.2} m/s, true to its steps. Then the axle lost {lost_m_s:.2} m/s at a jolt, and the body went on.",
            way(sign),
            speed_m_s.abs()
        );
        Diagnosis::of(Cause::Obstacle, words).or(Cause::Stall, "If its path was clear, something jammed both wheels at once.")
    })
}

/// A free body that its wheels jerk about cannot stay this still for this many moments.
const HELD_RAD_S: f64 = 0.1;
const HELD_MOMENTS: usize = 7;
/// Live motors shake the sensor by more than this.
const LIVE_G: f64 = 0.006;

/// Under a hand the wheels run off, or stall, and every other sign misleads.
pub fn held(fall: &Fall) -> Option<Diagnosis> {
    let changes = fall.changes()?;
    let from = fall
        .moments
        .len()
        .checked_sub(HELD_MOMENTS)
        .filter(|&from| from > fall.in_hand().len())?;
    let still = median(
        fall.moments[from..]
            .iter()
            .map(|moment| moment.rate_rad_s.abs()),
    )? < HELD_RAD_S / 4.0;
    let stepped = changes[from..]
        .iter()
        .any(|change| change.stepped_m_s.abs() > TRUE_M_S / 2.0);
    let live = median(changes[from..].iter().map(|change| change.shake_g))? > LIVE_G
        || fall.count(events::VEERED) > HELD_MOMENTS;
    (still && stepped && live).then(|| {
        Diagnosis::unsure("The wheels were stepped hard, and its lean did not change at all. A hand, a wall or a cable may have held it.")
            .check("If you picked it up or turned it, nothing is wrong. If not, give it a clear floor and a slack cable, and try again.")
    })
}
