//! Limits to suit the drivers' supply and their microsteps.

use std::f32::consts::TAU;

use protocol::settings::{Setting, Settings};
use protocol::{FULL_STEPS, MAX_STEPS_PER_S};

use crate::bench::{Bench, Finding};
use crate::builder::Question;

/// What feeds the drivers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Supply {
    Battery,
    /// A buck converter takes no current back, so what braking gives and the coils do not burn
    /// charges the drivers' capacitors.
    Buck,
}

/// Behind a buck converter: the wheels' top speed, the fastest that it is driven, and the ramp.
/// `lab`'s test `buck` measures the voltages that these give in the twin.
const BUCK: [f32; 3] = [32.0, 16.0, 15.0];
/// The wheels that those suit. A fall turns speed over the floor into volts, so larger wheels are
/// driven more slowly.
const BUCK_RADIUS_M: f32 = 0.04;

/// A full or a half step jolts the robot as a stall does: at the usual `stall_slip_rad_s`, 12 of
/// 100 full-step twins fell as they were let go, and at this one 1.
const COARSE_STALL_RAD_S: f32 = 12.0;

/// The highest limits that suit a supply, the drivers' microsteps and the wheels.
pub fn limits(supply: Supply, microsteps: f32, radius_m: f32) -> [(Setting, f32); 3] {
    const LIMITED: [Setting; 3] = [
        Setting::MaxWheelSpeed,
        Setting::MaxSpeed,
        Setting::DriveAccel,
    ];
    let usual = LIMITED.map(|setting| setting.definition().range.default);
    let [wheel, speed, ramp] = BUCK;
    let slowed = (speed * (BUCK_RADIUS_M / radius_m)).floor().min(speed);
    let fed = match supply {
        Supply::Buck => [wheel, slowed, ramp],
        Supply::Battery => usual,
    };
    // Fine microsteps meet the chip's step rate first. Keep the same share in reserve.
    let steppable = MAX_STEPS_PER_S * TAU / (FULL_STEPS as f32 * microsteps);
    let stepped = [steppable, steppable * usual[1] / usual[0], usual[2]].map(f32::floor);
    [0, 1, 2].map(|at| (LIMITED[at], usual[at].min(fed[at]).min(stepped[at])))
}

/// The threshold to suit the microsteps, unless the builder has chosen another.
pub fn stall_rad_s(present_rad_s: f32, microsteps: f32) -> f32 {
    let ours = [
        Setting::StallSlip.definition().range.default,
        COARSE_STALL_RAD_S,
    ];
    if ours.contains(&present_rad_s) {
        ours[usize::from(microsteps <= 2.0)]
    } else {
        present_rad_s
    }
}

pub async fn set(bench: &mut Bench<'_>, before: &Settings) -> Finding {
    let supply = match bench.ask(Question::Supply).await?.word() {
        "buck" => Supply::Buck,
        _ => Supply::Battery,
    };
    let microsteps = bench.session.get(Setting::Microsteps).await?;
    let radius_m = bench.session.get(Setting::WheelRadius).await?;
    let mut suited = limits(supply, microsteps, radius_m);
    // Limits of the builder's own stay, unless the hardware calls for less. Ours are worked out anew.
    let is_ours = |supply| {
        let ours = limits(
            supply,
            before[Setting::Microsteps],
            before[Setting::WheelRadius],
        );
        ours.iter()
            .all(|&(setting, value)| before[setting] == value)
    };
    if !is_ours(Supply::Battery) && !is_ours(Supply::Buck) {
        for (setting, value) in &mut suited {
            let is_lowered = *value < setting.definition().range.default;
            *value = before[*setting].min(if is_lowered { *value } else { f32::MAX });
        }
    }
    let stall_rad_s = stall_rad_s(before[Setting::StallSlip], microsteps);
    bench
        .store(&[&suited[..], &[(Setting::StallSlip, stall_rad_s)]].concat())
        .await?;
    if supply == Supply::Buck {
        bench.warn(
            "Unprotected: a buck converter takes no braking energy back, so pushing the robot \
             along by hand can lift the drivers past 35 V. Feed them straight from the battery, \
             and it can also go faster.",
        );
    }
    let [_, (_, speed_rad_s), (_, ramp_rad_s2)] = suited;
    Ok(format!(
        "It will drive at up to {:.2} m/s, and speed up or brake at {:.2} m/s².",
        speed_rad_s * radius_m,
        ramp_rad_s2 * radius_m
    ))
}
