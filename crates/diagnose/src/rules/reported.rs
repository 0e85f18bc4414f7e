//! Causes that the firmware measures for itself.

use protocol::codes::{Fault, Restart};
use protocol::fall::events;

use crate::{Cause, Diagnosis, Fall};

/// An A4988 stops at 8 V. The firmware smooths its reading over 80 ms, which hides a dip's depth.
const DRIVERS_FAIL_V: f64 = 9.2;
/// A gap of 30 ms is ridden out, and touches two moments at most.
const LASTING_GAP: usize = 3;

pub fn restart(fall: &Fall) -> Option<Diagnosis> {
    if fall.ending != Fault::Restarted {
        return None;
    }
    let cause = match fall.restart {
        Some(Restart::Hang) => Cause::Hang,
        Some(Restart::Panic) => Cause::Panic,
        Some(_) => Cause::Reset,
        None => {
            let words = "The robot's clock started again while it was balancing. A recording \
                         does not say why: connect the robot and run `teeter diagnose`.";
            return Some(Diagnosis {
                others: vec![Cause::Hang, Cause::Panic],
                ..Diagnosis::of(Cause::Reset, words)
            });
        }
    };
    let words = "The firmware noted this as it started again. A restart wipes the moments \
                 before it, so there is nothing to plot.";
    Some(Diagnosis::of(cause, words))
}

pub fn sensor(fall: &Fall) -> Option<Diagnosis> {
    let gaps = fall.count(events::GAP);
    // A body that tumbles or rattles can overrange a sound sensor, but only once it is in trouble.
    let early = &fall.moments[..fall.moments.len().min(fall.onset() + 1)];
    let gap_came_first = early.iter().any(|moment| moment.has(events::GAP));
    let words = if matches!(fall.ending, Fault::SensorSilent | Fault::SensorFrozen) {
        let fault = fall.ending.meaning();
        format!("The firmware stopped the wheels for it: {}", fault.text)
    } else if gaps >= LASTING_GAP && gap_came_first {
        format!("Samples were missing or not believed in {gaps} moments, from before it tipped.")
    } else {
        return None;
    };
    let found = Diagnosis::of(Cause::Sensor, words);
    Some(match fall.status {
        Some(status) => found.and(format!(
            "Since its reset: {} bus errors, {} resets of the sensor, {} clipped samples.",
            status.bus_errors, status.sensor_resets, status.clipped
        )),
        None => found,
    })
}

pub fn battery(fall: &Fall) -> Option<Diagnosis> {
    let lowest_v = fall.lowest_battery_v.unwrap_or(0.0);
    // The black box's lowest voltage may be an old one, from before the battery was switched on.
    let lately = fall.count(events::SAG) > 0 || fall.status.is_none();
    let words = if fall.ending == Fault::BatteryEmpty {
        format!("The firmware stopped the wheels to spare the battery, at {lowest_v:.1} V.")
    } else if fall.lowest_battery_v.is_some() && lately && lowest_v < DRIVERS_FAIL_V {
        format!("The battery sank to {lowest_v:.1} V, and the drivers cut out near 8 V.")
    } else {
        return None;
    };
    Some(Diagnosis::of(Cause::Power, words))
}

/// The other rules expect a robot that was upright, and would misread this.
pub fn not_up(fall: &Fall) -> Option<Diagnosis> {
    let fault = Fault::NotUp.meaning();
    (fall.ending == Fault::NotUp).then(|| Diagnosis::unsure(fault.text).check(fault.remedy))
}
