//! Trials on robots as people build them, with no change of settings.

use std::ops::Range;

use measure::batch::{self, QUIET};
use measure::push::{self, Method};
use measure::{Calm, Entrant};
use plant::Event;
use twin::{Firmware, Twin};

use super::Value;
use super::robust::percent;
use crate::sticks;

const BODIES: u64 = 40;
/// Enough to show a share of 99.5%, which only the native tier has time for.
pub const NATIVE_BODIES: u64 = 400;
/// Beyond this, a buzz is loud.
const LOUD_DEG_S: f64 = 15.0;
const SILL_M: f64 = 0.005;
/// The speeds at which the sill is tried, in tenths of a m/s.
const SILL_SPEEDS: Range<u8> = 2..13;

/// The median, halfway between the middle two. A robot that failed counts as `failed`, which is
/// infinitely bad.
fn median(values: impl IntoIterator<Item = Option<f64>>, failed: f64) -> Value {
    let values = Vec::from_iter(values.into_iter().map(|value| value.unwrap_or(failed)));
    let negated = Vec::from_iter(values.iter().map(|value| -value));
    // Rounded, so that the mean of 0.75 and 0.85 is no less than 0.8.
    match ((batch::median(&values) - batch::median(&negated)) / 2.0 * 1e9).round() / 1e9 {
        middle if middle.is_finite() => Value::Number(middle),
        _ => Value::Failed,
    }
}

pub fn bodies(entrant: &Entrant) -> Vec<Value> {
    let figures = |entrant: &Entrant, count| {
        let buzz = |&index: &u64| entrant.any_body(index).buzz_after_a_push();
        figures_of_bodies(&batch::run(&Vec::from_iter(0..count), QUIET, buzz))
    };
    let mut values = figures(entrant, BODIES);
    if entrant.setup.firmware.is_ours() {
        let native = Entrant::new(&entrant.scenario, Firmware::Native);
        values[0] = figures(&native, NATIVE_BODIES)[0];
    }
    values
}

/// Whether a robot buzzes loudly. One that fell counts as doing so.
pub fn is_loud(buzz_deg_s: Option<f64>) -> bool {
    buzz_deg_s.is_none_or(|deg_s| deg_s > LOUD_DEG_S)
}

/// The figures of the trial `bodies`, from each robot's [`Entrant::buzz_after_a_push`].
pub fn figures_of_bodies(buzzes_deg_s: &[Option<f64>]) -> Vec<Value> {
    let share =
        |is: fn(&Option<f64>) -> bool| percent(&Vec::from_iter(buzzes_deg_s.iter().map(is)));
    let loud = match buzzes_deg_s.iter().all(Option::is_none) {
        true => Value::Failed,
        false => share(|&buzz| is_loud(buzz)),
    };
    let buzz = median(buzzes_deg_s.iter().copied(), f64::INFINITY);
    vec![share(Option::is_some), buzz, loud]
}

pub fn builds(entrant: &Entrant) -> Vec<Value> {
    let method = Method {
        step_n_s: 0.05,
        from_n_s: 0.4,
        ..Method::default()
    };
    let results = batch::run(entrant.builds(), QUIET, |build| {
        let (calm, twin) = build.standing()?;
        Some((push::climbs(vec![twin], &method, QUIET)[0], calm))
    });
    let of = |figure: fn((f64, Calm)) -> f64| results.iter().map(move |result| result.map(figure));
    vec![
        median(of(|(push_n_s, _)| push_n_s), f64::NEG_INFINITY),
        median(of(|(_, calm)| calm.pitch_rms_deg), f64::INFINITY),
        median(of(|(_, calm)| calm.buzz_deg_s), f64::INFINITY),
        median(of(|(_, calm)| 1e3 * calm.wander_m), f64::INFINITY),
    ]
}

pub fn sill(entrant: &Entrant) -> Vec<Value> {
    if !super::driving::obeys(entrant) {
        return vec![Value::Blank];
    }
    let speeds_m_s = batch::run(entrant.builds(), QUIET, |build| {
        crosses_up_to_m_s(build.settled())
    });
    vec![median(speeds_m_s, f64::NEG_INFINITY)]
}

/// The last speed before the first at which it fails to cross. `None` if it does not stand.
fn crosses_up_to_m_s(mut twin: Twin) -> Option<f64> {
    /// To gain the next tenth of a m/s. The first speed has twice that.
    const RUN_UP_S: f64 = 1.0;
    push::is_upright(&twin).then_some(())?;
    let radius_m = twin.robot().wheels.radius();
    let mut crossed_m_s = 0.0;
    for speed_m_s in SILL_SPEEDS.map(|tenths| f64::from(tenths) / 10.0) {
        let stick = [speed_m_s / radius_m, 0.0];
        let run_up_s = RUN_UP_S * if crossed_m_s == 0.0 { 2.0 } else { 1.0 };
        if sticks::hold(&mut twin, stick, run_up_s).is_err() || !crosses(twin.clone(), stick) {
            break;
        }
        crossed_m_s = speed_m_s;
    }
    Some(crossed_m_s)
}

/// Whether its wheels clear a sill in time, and it is still upright a while after that.
fn crosses(mut twin: Twin, stick: [f64; 2]) -> bool {
    const AHEAD_M: f64 = 0.05;
    const WIDTH_M: f64 = 0.06;
    const ALLOWED_S: f64 = 5.0;
    twin.apply(&Event::Sill {
        height_m: SILL_M,
        ahead_m: AHEAD_M,
        width_m: WIDTH_M,
    });
    let clear_m = twin.state().travel_m + AHEAD_M + WIDTH_M + twin.robot().wheels.diameter_m;
    let end_s = twin.now_s() + ALLOWED_S;
    while twin.state().travel_m < clear_m {
        if twin.now_s() > end_s || sticks::hold(&mut twin, stick, 0.1).is_err() {
            return false;
        }
    }
    sticks::hold(&mut twin, stick, push::JUDGED_AFTER_S).is_ok() && push::is_upright(&twin)
}
