//! Wheels that followed their steps, and did not carry the robot as far as that should.

use protocol::fall::events;
use protocol::settings::Setting;

use crate::slip::{self, Change};
use crate::{Cause, Diagnosis, Fall};

/// Jumpers give powers of two. These take in 1/8 to 1/2, and 2 to 8, on a wheel that was measured roughly.
const TOO_SHORT: std::ops::Range<f64> = 0.1..0.58;
const TOO_FAR: std::ops::Range<f64> = 1.7..10.0;
/// The correlation that shows a fixed ratio, in a record that begins as it is let go and in any other,
/// and the range of speeds that it takes.
const FROM_THE_START: f64 = 0.88;
const LATER_ON: f64 = 0.985;
const LEAST_RANGE_M_S: f64 = 0.2;
/// The quiver in the hand shakes the sensor by less, with the steps as the firmware takes them to be.
const LOUD_QUIVER_RAD_S: f64 = 0.03;
const LOUD_QUIVER_G: f64 = 0.065;
/// Before they slid, the tyres carried it this share of its steps. From the start, less may be the jumpers.
const GRIPPED: f64 = 0.15;
const GRIPPED_AT_FIRST: f64 = 0.45;
/// A slip that the record's noise cannot make.
const SLIDING_M_S: f64 = 0.04;
/// What a friction of 0.22 gives in one moment.
const FIRM_M_S: f64 = 0.13;
/// Half of what the slipperiest floor, with a friction of 0.03, gives in one moment.
pub const PULL_M_S: f64 = 0.009;

/// With the wrong microsteps, it rolls a fixed share of what is stepped, at any acceleration.
pub fn geared_wrongly(fall: &Fall) -> Option<Diagnosis> {
    let changes = fall.changes()?;
    let clean = &changes[..fall.first_stall()];
    let gearing = slip::gearing(clean);
    let is_off = TOO_SHORT.contains(&gearing.ratio) || TOO_FAR.contains(&gearing.ratio);
    // A tyre that slides, or a motor that stalls, was true to its steps until then.
    let is_fixed = if fall.is_whole() {
        gearing.correlation > FROM_THE_START && gearing.range_m_s > LEAST_RANGE_M_S
    } else {
        gearing.correlation > LATER_ON && gearing.range_m_s > LEAST_RANGE_M_S
    };
    (is_off && is_fixed && fall.count(events::VEERED) == 0).then(|| {
        let set = fall.setting(Setting::Microsteps);
        let jumpers = (set / gearing.ratio).log2().round().clamp(0.0, 6.0).exp2();
        let words = format!(
            "All through the record it rolled {:.2} times as far as it was stepped. The setting `microsteps` is {set}, and that suggests {jumpers}.",
            gearing.ratio
        );
        Diagnosis::of(Cause::Microsteps, words).and("A `wheel_radius_m` that is out by as much would look the same; `doctor` asks for that too.")
    })
}

/// With no jumpers, even the quiver in the hand is violent.
pub fn coarse_steps(fall: &Fall) -> Option<Diagnosis> {
    let changes = fall.changes()?;
    let quiver = changes
        .get(1..3)
        .filter(|_| fall.is_whole() && fall.moments[2].has(events::IN_HAND))?;
    let least = |part: fn(&Change) -> f64| quiver.iter().map(part).fold(f64::MAX, f64::min);
    let (rattle_rad_s, shake_g) = (
        least(|change| change.rattle_rad_s),
        least(|change| change.shake_g),
    );
    let is_still = quiver.iter().all(|change| change.stepped_m_s.abs() < 0.03);
    (is_still && (rattle_rad_s > LOUD_QUIVER_RAD_S || (shake_g > LOUD_QUIVER_G && rattle_rad_s > 0.008))).then(|| {
        let words = format!(
            "Before it was let go, the wheels' quiver already jerked the body by {rattle_rad_s:.2} rad/s and {shake_g:.2} g a sample. Each step is far larger than it thinks, as with no jumpers."
        );
        Diagnosis::of(Cause::Microsteps, words)
    })
}

/// The speed that the axle gained toward its steps while it lagged them, up to the first stall.
pub fn pull_m_s(changes: &[Change], stall: usize) -> f64 {
    let mut slip_m_s = 0.0;
    let pull = |change: &Change| {
        slip_m_s += change.lag_m_s();
        if slip_m_s.abs() > SLIDING_M_S {
            slip_m_s.signum() * change.felt_m_s
        } else {
            0.0
        }
    };
    slip::before(changes, stall + 1, 7).iter().map(pull).sum()
}

/// A motor that stalls pulls no more. A tyre that slides goes on pulling, as hard as its friction lets it.
pub fn skid(fall: &Fall) -> Option<Diagnosis> {
    let (changes, stall) = (fall.changes()?, fall.first_stall());
    let pull_m_s = pull_m_s(&changes, stall);
    let lagged = slip::before(&changes, stall + 1, 4)
        .iter()
        .any(|change| change.stepped_m_s.signum() * change.lag_m_s() > 2.0 * SLIDING_M_S);
    let gripped = slip::gearing(&changes[..stall]).ratio
        > if fall.is_whole() {
            GRIPPED_AT_FIRST
        } else {
            GRIPPED
        };
    // A floor that has just given a hard pull is not slippery.
    let weak = slip::before(&changes, stall, 3)
        .iter()
        .all(|change| change.felt_m_s.abs() < FIRM_M_S);
    (fall.count(events::STALL) > 0 && lagged && weak && gripped && pull_m_s > PULL_M_S && fall.count(events::VEERED) <= 1).then(|| {
        let words = format!(
            "It fell behind its steps, and meanwhile the tyres still pulled it {pull_m_s:.2} m/s toward them. Stalled motors do not pull."
        );
        Diagnosis::of(Cause::LostGrip, words)
    })
}
