//! Both wheels up to full speed and down again, watching the supply, the bus and the angle.

use std::f32::consts::TAU;
use std::time::Duration;

use link::Event;
use protocol::messages::{Spin, Status};
use protocol::settings::Setting;
use protocol::{FULL_STEPS, G_M_S2, MAX_STEPS_PER_S, TICK_HZ};

use super::wheels::SMOOTH_MICROSTEPS;
use super::{others, pins, show, spin, supply};
use crate::Fault;
use crate::bench::{Bench, Finding, Step, Stop};
use crate::builder::Question;
use crate::sensor::settled_pitch_deg;

const RAMP_S: f32 = 2.0;
/// Full steps must pass quickly through the 100 Hz at which a free wheel rings. Of 120 such twins, 32
/// stalled at 5,000 and 3 at 10,000; from 16,000 on, large wheels need more torque than there is.
const COARSE_STEPS_PER_S2: f32 = 12_500.0;
const CRUISE_S: f32 = 1.0;
/// Even a robot that is limited to a crawl needs this much speed to catch itself.
const LEAST_RAD_S: f32 = 10.0;
/// What a 17HS4401 gives at 0.9 A, three quarters of the current that the default settings suit.
const LEAST_TORQUE_N_M: f32 = 0.15;
const MAX_SWING_DEG: f64 = 1.0;

/// What the ramp did to the sensor.
#[derive(Clone, Copy, Debug)]
pub struct Shaking {
    /// The pitch's greatest distance from where it began.
    swing_deg: f64,
    /// The accelerometer's rms on its worst axis, with the motors off and then on.
    noise_g: [f64; 2],
    clipped: u16,
}

/// A whole number of turns, so that a stall shows in where the marks end up.
async fn request(bench: &mut Bench<'_>) -> Step<(Spin, f32)> {
    let microsteps = bench.session.get(Setting::Microsteps).await?;
    let steps_a_turn = FULL_STEPS as f32 * microsteps;
    let speed_rad_s = bench.session.get(Setting::MaxSpeed).await?.max(LEAST_RAD_S);
    let mut steps_per_s = (speed_rad_s / TAU * steps_a_turn).min(MAX_STEPS_PER_S);
    let mut steps_per_s2 = steps_per_s / RAMP_S;
    if microsteps < SMOOTH_MICROSTEPS as f32 {
        // Each tick takes a whole number of steps, so any other rate beats against the tick. With
        // coarse steps that beat can ring a free wheel out of step.
        let tick_hz = f32::from(TICK_HZ);
        steps_per_s = (steps_per_s / tick_hz).ceil() * tick_hz;
        steps_per_s2 = COARSE_STEPS_PER_S2;
    }
    let turns = (steps_per_s * (RAMP_S + CRUISE_S) / steps_a_turn).round();
    let request = Spin {
        left: 1,
        right: 1,
        steps: (turns * steps_a_turn) as u32,
        steps_per_s,
        steps_per_s2,
    };
    Ok((request, steps_per_s / steps_a_turn * TAU))
}

async fn measure(bench: &mut Bench<'_>, request: &Spin) -> Step<Option<Shaking>> {
    bench.session.stream(2, 2).await?;
    bench.session.sleep(Duration::from_secs(1)).await?;
    let (quiet, clipped) = (
        bench.session.take_events(),
        bench.session.status().await?.clipped,
    );
    spin(bench, request).await?;
    let running = bench.session.take_events();
    let clipped = bench
        .session
        .status()
        .await?
        .clipped
        .saturating_sub(clipped);
    bench.session.stream(0, 0).await?;
    let swing_deg = pitches_deg(&quiet).last().and_then(|start| {
        let swings = pitches_deg(&running).map(|pitch| (pitch - start).abs());
        swings.reduce(f64::max)
    });
    Ok(swing_deg.map(|swing_deg| Shaking {
        swing_deg,
        noise_g: [&quiet, &running].map(|events| crate::sensor::accel_noise_g(events)),
        clipped,
    }))
}

fn pitches_deg(events: &[Event]) -> impl Iterator<Item = f64> {
    events.iter().filter_map(|event| match event {
        Event::Telemetry(t) => Some(f64::from(t.pitch_rad.get()).to_degrees()),
        Event::Sample(_) => None,
    })
}

async fn electrics(bench: &mut Bench<'_>, before: Status) -> Step<()> {
    let after = bench.session.status().await?;
    let errors = after.bus_errors.saturating_sub(before.bus_errors);
    let resets = after.sensor_resets.saturating_sub(before.sensor_resets);
    // A sensor that failed its own check makes errors with the motors off too.
    if (errors > 0 || resets > 0) && before.mode != protocol::codes::Mode::Halted {
        let seen =
            format!("The ramp caused {errors} bus errors and {resets} resets of the sensor.");
        return Err(Fault::BusNoise.shown_by(seen));
    }
    let (lowest_v, earlier_v) = (after.lowest_battery_v.get(), before.lowest_battery_v.get());
    let cells = bench.session.get(Setting::BatteryCells).await?;
    if lowest_v < earlier_v && lowest_v < cells * bench.session.get(Setting::BatteryStop).await? {
        return Err(Fault::BatteryLow.shown_by(format!("It fell to {lowest_v:.1} V in the ramp.")));
    }
    Ok(())
}

/// A free wheel turns on a fraction of the current that balancing needs.
async fn say_that_torque_is_unchecked(bench: &mut Bench<'_>) -> Step<()> {
    let radius_m = bench.session.get(Setting::WheelRadius).await?;
    let pull_g = (LEAST_TORQUE_N_M / radius_m / G_M_S2 * 100.0).round() * 10.0;
    bench.figure("torque_checked", false);
    bench.warn(format!(
        "Torque was not checked: the wheels ran free, which too little current and a weak battery \
         also manage. Run `teeter test motors`, and hold a wheel back by a string round its tyre, on \
         a luggage scale. It should pull {pull_g} g before it slips, with VMOT still above 9 V. If \
         not, set the driver's current, or change the battery."
    ));
    Ok(())
}

/// Leaves in `shaking` what [`vibration`] needs.
pub async fn run(bench: &mut Bench<'_>, shaking: &mut Option<Shaking>) -> Finding {
    pins::raise_wheels(bench).await?;
    let (request, speed_rad_s) = request(bench).await?;
    if bench.report.has_passed("mounting") {
        bench.say("Waiting for the angle to settle.");
        settled_pitch_deg(bench).await?;
        bench.session.stream(0, 0).await?;
    }
    let announcement =
        "Both wheels will run up to full speed and down again. Leave the robot alone.";
    let good = show(bench, announcement, Question::Ramp, async |bench| {
        let before = bench.session.status().await?;
        *shaking = measure(bench, &request).await?;
        // A loose sensor swings every time. A poor measure of the gyro's bias does so once in seventy.
        if shaking.is_some_and(|first| first.swing_deg > MAX_SWING_DEG) {
            bench.say("The angle moved, so the ramp runs once more.");
            settled_pitch_deg(bench).await?;
            *shaking = measure(bench, &request).await?;
        }
        electrics(bench, before).await
    })
    .await?;
    if good.word() != "both" {
        let seen = format!(
            "{} stalled on the way to {speed_rad_s:.0} rad/s.",
            others(good.word())
        );
        supply::rule_out(bench, &seen).await?;
        return Err(Fault::Stall.shown_by(seen));
    }
    say_that_torque_is_unchecked(bench).await?;
    Ok(format!(
        "No stall, reset or bus error up to {speed_rad_s:.0} rad/s."
    ))
}

pub fn vibration(bench: &mut Bench, shaking: Option<Shaking>) -> Finding {
    let unheard = || Stop::Skipped("No angles arrived during the ramp.".to_owned());
    let shaking = shaking.ok_or_else(unheard)?;
    let ([off_g, on_g], swing_deg) = (shaking.noise_g, shaking.swing_deg);
    bench.figure("ramp_swing_deg", swing_deg);
    let detail = format!(
        "The angle moved by {swing_deg:.2}°; noise went from {:.0} to {:.0} mg; {} samples clipped.",
        1000.0 * off_g,
        1000.0 * on_g,
        shaking.clipped
    );
    if swing_deg > MAX_SWING_DEG || shaking.clipped > 0 {
        return Err(Fault::LooseSensor.shown_by(detail));
    }
    Ok(detail)
}
