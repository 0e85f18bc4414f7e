//! Gain and delay margins, measured in the twin.
//!
//! A robot is *stable* if it stands, and after a small push its pitch settles: within 20 s there
//! are two seconds in which it stays under 0.1° rms about its mean. A margin is the largest change
//! that leaves it stable.

use protocol::settings::{Setting, Settings};
use serde::Serialize;
use twin::{Setup, Twin};

use crate::batch;
use crate::push::{self, Push};

/// A pitch under this has settled.
const SETTLED_RMS_DEG: f64 = 0.1;
/// The search's step in gain.
pub const GAIN_STEP_DB: f64 = 0.5;
/// The search's step in delay.
const DELAY_STEP_S: f64 = 0.001;
const STEPS: u32 = 32;
/// Where the search in gain ends.
pub const MOST_GAIN_DB: f64 = (STEPS - 1) as f64 * GAIN_STEP_DB;
/// Where the search in delay ends.
pub const MOST_DELAY_S: f64 = (STEPS - 1) as f64 * DELAY_STEP_S;
/// The small push, as a share of the robot's own.
const NUDGE: f64 = 0.2;
const WINDOW_S: f64 = 2.0;
/// At half the angle gains it sways for a long time before it settles.
const WINDOWS: u32 = 10;
/// The whole control law passes through these, so scaling them scales the loop.
const LOOP_GAINS: [Setting; 3] = [Setting::AngleKp, Setting::AngleKi, Setting::AngleKd];

/// How much may change before it is no longer stable. All are 0 if it is not stable as it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Margins {
    pub gain_up_db: f64,
    /// A positive number.
    pub gain_down_db: f64,
    pub delay_s: f64,
}

impl Margins {
    /// The smaller of the two gain margins.
    pub fn gain_db(&self) -> f64 {
        self.gain_up_db.min(self.gain_down_db)
    }
}

/// One way to make a loop worse.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    /// Of the angle loop's three gains together. Negative is less.
    GainDb(f64),
    /// Added to the sensor's readings.
    DelayS(f64),
}

/// Whether it is stable with these settings in its EEPROM, after the change. A gain that would
/// leave its setting's range counts as unstable.
pub fn is_stable_with(setup: &Setup, settings: &Settings, change: Change) -> bool {
    let (setup, mut settings) = (setup.clone(), *settings);
    match change {
        Change::DelayS(delay_s) => is_stable_late(setup.with_settings(&settings), delay_s),
        Change::GainDb(gain_db) => {
            for gain in LOOP_GAINS {
                settings[gain] *= 10f32.powf(gain_db as f32 / 20.0);
                if !gain.definition().range.allows(settings[gain]) {
                    return false;
                }
            }
            is_stable(&setup.with_settings(&settings))
        }
    }
}

fn is_stable_late(mut setup: Setup, delay_s: f64) -> bool {
    setup.robot.sensor.extra_delay_s += delay_s;
    setup.robot.validate().is_ok() && is_stable(&setup)
}

/// Whether it is stable as it is.
pub fn is_stable(setup: &Setup) -> bool {
    let mut twin = push::settled(setup);
    let Push {
        impulse_n_s,
        height_m,
    } = Push::of(&setup.robot);
    twin.apply(&plant::Event::Push {
        impulse_n_s: NUDGE * impulse_n_s,
        height_m,
    });
    (0..WINDOWS)
        .map_while(|_| sway_rms_deg(&mut twin))
        .any(|rms_deg| rms_deg < SETTLED_RMS_DEG)
}

/// Over the next window, about its mean. `None` as soon as it is not upright.
fn sway_rms_deg(twin: &mut Twin) -> Option<f64> {
    const LOOKS: u32 = 1000;
    let (mut mean, mut mean_square) = (0.0, 0.0);
    for _ in 0..LOOKS {
        twin.advance(WINDOW_S / f64::from(LOOKS));
        if !push::is_upright(twin) {
            return None;
        }
        let pitch_deg = twin.state().pitch_rad.to_degrees();
        mean += pitch_deg / f64::from(LOOKS);
        mean_square += pitch_deg * pitch_deg / f64::from(LOOKS);
    }
    Some((mean_square - mean * mean).max(0.0).sqrt())
}

/// The largest change of gain in one direction, by halving: five runs.
fn largest_db(is_stable: impl Fn(f64) -> bool) -> f64 {
    let (mut stable, mut unstable) = (0, STEPS);
    while unstable - stable > 1 {
        let middle = (stable + unstable) / 2;
        if is_stable(f64::from(middle) * GAIN_STEP_DB) {
            stable = middle;
        } else {
            unstable = middle;
        }
    }
    f64::from(stable) * GAIN_STEP_DB
}

/// The delay margin alone, which can be measured on any firmware.
pub fn delay_s(setup: &Setup) -> f64 {
    // A climb, since halving could jump over a band of delays that excites the motors' resonance.
    let is_stable = |steps: &u32| is_stable_late(setup.clone(), f64::from(*steps) * DELAY_STEP_S);
    let even = (2..STEPS)
        .step_by(2)
        .take_while(is_stable)
        .last()
        .unwrap_or(0);
    f64::from(even + u32::from(is_stable(&(even + 1)))) * DELAY_STEP_S
}

/// The gain margins alone: up, then down.
pub fn gain_db(setup: &Setup, settings: &Settings) -> [f64; 2] {
    let margins = batch::run(&[1.0, -1.0], batch::QUIET, |way| {
        largest_db(|gain_db| is_stable_with(setup, settings, Change::GainDb(way * gain_db)))
    });
    [margins[0], margins[1]]
}

/// All three, in 15 to 27 runs. `settings` replace those in the setup's EEPROM.
pub fn measure(setup: &Setup, settings: &Settings) -> Margins {
    if !is_stable_with(setup, settings, Change::GainDb(0.0)) {
        return Margins::default();
    }
    let ([gain_up_db, gain_down_db], delay_s) = rayon::join(
        || gain_db(setup, settings),
        || delay_s(&setup.clone().with_settings(settings)),
    );
    Margins {
        gain_up_db,
        gain_down_db,
        delay_s,
    }
}
