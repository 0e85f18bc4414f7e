//! Finds the linear model by shaking the robot at a few frequencies.
//!
//! At ω, the steps' acceleration u and the pitch θ of a pendulum on springy motors obey
//!
//! ```text
//! u = θ·(A + ω²)·(1 − ω²/ringing²) / B + play·ω²·θ/|θ| + friction·rolling
//! ```
//!
//! whatever the controller does, since both are measured. Play is a lost motion that does not grow
//! with the shake, and it is complex, since the hubs rub. The wheels' size does not enter.

use std::f64::consts::{PI, TAU};
use std::time::Duration;

use link::Session;
use measure::batch::Progress;
use num_complex::Complex64 as Complex;
use plant::Params;
use population::family;
use protocol::TICK_HZ;
use protocol::messages::Excite;
use protocol::settings::{Setting, Settings};
use serde::Serialize;

use super::fit::least_squares;
use super::tone::Tone;
use super::watch::record;
use super::{Error, Result};
use crate::design::{self, BALANCING};
use crate::linear::Physics;
use crate::{put, values};

/// How hard a shake is.
#[derive(Clone, Copy)]
enum Strength {
    /// This share of the usual.
    Share(f64),
    /// What makes it lean [`SLOW_LEAN_RAD`], by the first shake. Friction spoils a smaller motion.
    Leaning,
    /// This share, less what the ringing that the earlier shakes show will add. Detents spoil a
    /// smaller motion, and a larger one stalls the motors.
    Ringing(f64),
}

/// Half of each shake's period, in ticks, its number of periods and its strength: from 1 Hz to 17 Hz.
const SHAKES: [(u8, u16, Strength); 10] = [
    (250, 3, Strength::Share(0.5)),
    (250, 6, Strength::Leaning),
    (175, 6, Strength::Leaning),
    (115, 6, Strength::Leaning),
    (75, 8, Strength::Share(2.0)),
    (47, 12, Strength::Share(1.0)),
    // Two strengths tell play from a spring.
    (47, 12, Strength::Share(2.0)),
    (32, 16, Strength::Ringing(2.5)),
    (21, 30, Strength::Ringing(3.0)),
    (15, 40, Strength::Ringing(3.0)),
];
/// The last shake is only for a robot whose ringing seems this many times faster still, since the
/// others are then too far below it to place it.
const STIFF: f64 = 1.25;
/// The usual shake asks for as much as this lean would. None asks for more than this acceleration.
const SHAKE_RAD: f64 = 0.035;
const SHAKE_RAD_S2: f64 = 50.0;
const LEAST_SHARE: f64 = 0.8;
const SLOW_LEAN_RAD: f64 = 0.08;
/// The start of each shake is left out.
const STARTING_S: f64 = 0.5;
/// A fit that misses its points by more than this share is of something else.
const WORST_MISFIT: f64 = 0.1;
/// How far off the robot that stands in for the real one is taken to be.
const UNCERTAINTY: f64 = 0.1;
/// That robot's tyres, which also stand for its hubs: together they give as a typical build's do.
const TYRE_N_M: f64 = 4000.0;
/// The damper is at least this many times the least that would do.
const DAMPER_RESERVE: f64 = 1.25;

/// What the experiment found.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Identified {
    /// A.
    pub toppling_per_s2: f64,
    /// B.
    pub righting: f64,
    /// Where it rings when it is shaken gently. Play makes that lower than in a hard push.
    pub resonance_hz: f64,
    /// The rms share by which the model misses the measurements.
    pub misfit: f64,
    /// The farthest that it leaned.
    pub largest_lean_deg: f64,
}

/// Runs the experiment, of about 25 s, on a robot that stands with `settings`. It changes nothing.
pub async fn identify(
    session: &mut Session,
    settings: &Settings,
    progress: Progress<'_>,
) -> Result<Identified> {
    let mut usual_rad_s2 = (SHAKE_RAD * f64::from(settings[Setting::AngleKp])).min(SHAKE_RAD_S2);
    let (mut tones, mut second_try) = (Vec::<Tone>::new(), false);
    let (mut leaning_share, mut most_rad_s2) = (1.0, SHAKE_RAD_S2);
    while let Some(&(half_period, periods, strength)) = SHAKES.get(tones.len()) {
        progress(tones.len() as u64, Some(SHAKES.len() as u64));
        let rad_s = PI * f64::from(TICK_HZ) / f64::from(half_period);
        let share = match strength {
            Strength::Ringing(share) => {
                let ringing_rad_s = fit(&tones).map_or(rad_s, |found| TAU * found.resonance_hz);
                if tones.len() + 1 == SHAKES.len() && ringing_rad_s < STIFF * rad_s {
                    break;
                }
                (share * (1.0 - (rad_s / ringing_rad_s).powi(2))).max(LEAST_SHARE)
            }
            Strength::Share(share) => share,
            Strength::Leaning => leaning_share,
        };
        let shake = Excite {
            amplitude_rad_s2: (share * usual_rad_s2).min(most_rad_s2) as f32,
            half_period,
            duration: 2 * u16::from(half_period) * periods,
        };
        let duration_s = f64::from(shake.duration) / f64::from(TICK_HZ);
        match record(session, &shake, duration_s).await {
            Ok(record) => {
                let tone = Tone::of(&record, settings, rad_s, [STARTING_S, duration_s]);
                let tone = tone.ok_or(Error::Starved)?;
                if tones.is_empty() {
                    leaning_share = share * SLOW_LEAN_RAD / tone.largest_lean_rad;
                }
                tones.push(tone);
            }
            // Once more, at half the strength, after it has calmed down.
            Err(Error::Aborted(_) | Error::Starved) if !second_try => {
                (usual_rad_s2, most_rad_s2) = (usual_rad_s2 / 2.0, most_rad_s2 / 2.0);
                second_try = true;
                session.sleep(Duration::from_secs(4)).await?;
            }
            Err(error) => return Err(error),
        }
    }
    fit(&tones).ok_or(Error::NoFit)
}

/// A tone's real and imaginary equations. They are scaled to count by their relative errors.
fn equations(tone: &Tone) -> [([f64; 6], f64); 2] {
    let (pitch, squared) = (tone.pitch_rad, tone.rad_s.powi(2));
    let play = squared * pitch / pitch.norm();
    let terms = [
        pitch,
        pitch * squared,
        pitch * squared * squared,
        play,
        play * Complex::I,
        tone.rolling,
    ];
    // Near the ringing u is small, so the measure is a rigid robot's u.
    let defaults = Settings::default();
    let rigid = pitch * (f64::from(defaults[Setting::Toppling]) + squared);
    let parts: [fn(Complex) -> f64; 2] = [|value| value.re, |value| value.im];
    parts.map(|part| {
        (
            terms.map(|term| part(term / rigid)),
            part(tone.accel_rad_s2 / rigid),
        )
    })
}

fn fit(tones: &[Tone]) -> Option<Identified> {
    // The slow tones count more: their motion is large, so detents distort it least.
    let weighted = |tone: &Tone| {
        let weight = tone.rad_s.powf(-0.5);
        equations(tone).map(|(terms, value)| (terms.map(|term| term * weight), value * weight))
    };
    let factors = least_squares(tones.iter().flat_map(weighted))?;
    let [c0, c2, c4, play, ..] = factors;
    // The polynomial's roots in ω² are −A and ringing².
    let toppling_per_s2 = 2.0 * c0 / (c2 + (c2 * c2 - 4.0 * c0 * c4).sqrt());
    let righting = toppling_per_s2 / c0;
    // In the fastest shake, play acts as a softer spring.
    let fastest = tones.last()?;
    let softness = c4 + play / (fastest.rad_s.powi(2) * fastest.pitch_rad.norm());
    let ringing_rad_s = (-1.0 / (righting * softness.min(-1e-12))).sqrt();

    let miss = |(terms, value): ([f64; 6], f64)| {
        let modelled: f64 = terms
            .iter()
            .zip(factors)
            .map(|(term, factor)| term * factor)
            .sum();
        (righting * (modelled - value)).powi(2)
    };
    let misses = tones.iter().flat_map(equations).map(miss);
    let misfit = (misses.sum::<f64>() / tones.len() as f64).sqrt();
    let leans = tones.iter().map(|tone| tone.largest_lean_rad);
    let found = Identified {
        toppling_per_s2,
        righting,
        resonance_hz: (ringing_rad_s / TAU).clamp(6.0, 40.0),
        misfit,
        largest_lean_deg: leans.fold(0.0, f64::max).to_degrees(),
    };
    let allowed = |setting: Setting, value: f64| setting.definition().range.allows(value as f32);
    let plausible =
        allowed(Setting::Toppling, toppling_per_s2) && allowed(Setting::Righting, righting);
    (plausible && misfit < WORST_MISFIT).then_some(found)
}

impl Identified {
    /// A robot of the usual shape, with the reference motors, that moves as this one did. Its mass
    /// is whatever makes it ring alike.
    pub fn equivalent_robot(&self) -> Params {
        let build = |mass_kg, com_m, wheel_m| {
            let mut robot = family::build(mass_kg, com_m, wheel_m);
            robot.wheels.damping_n_s_m *= TYRE_N_M / robot.wheels.stiffness_n_m;
            robot.wheels.stiffness_n_m = TYRE_N_M;
            robot
        };
        let [mut mass_kg, mut com_m, mut wheel_m] = [1.4, 0.1, 0.08];
        for _ in 0..60 {
            let physics = Physics::new(&build(mass_kg, com_m, wheel_m));
            // A larger robot topples more slowly, and larger wheels right it more.
            let growth = (physics.toppling_per_s2() / self.toppling_per_s2).sqrt();
            let effect = (self.righting / physics.righting()).sqrt();
            mass_kg = (mass_kg * physics.resonance_hz() / self.resonance_hz).clamp(0.3, 15.0);
            com_m = (com_m * growth).clamp(0.03, 0.8);
            wheel_m = (wheel_m * growth * effect).clamp(0.03, 0.3);
        }
        build(mass_kg, com_m, wheel_m)
    }

    /// Kd/ω²: a damper of less than this leaves the D term to set it ringing.
    pub fn least_damper_s(&self, settings: &Settings) -> f64 {
        f64::from(settings[Setting::AngleKd]) / (TAU * self.resonance_hz).powi(2)
    }

    /// The gains and the damper for it. The motors' torque and speeds stay as in `base`: the shakes
    /// cannot tell weak motors from soft tyres.
    pub fn design(&self, base: &Settings) -> Vec<(Setting, f32)> {
        let torque = values(base, &[Setting::MotorAccel, Setting::MaxAccel]);
        let mut settings =
            design::balancing(&self.equivalent_robot(), UNCERTAINTY, base).with(&torque);
        let least_s = DAMPER_RESERVE * self.least_damper_s(&settings);
        let damper_s = least_s.max(settings[Setting::Damper].into());
        put(&mut settings, Setting::Damper, damper_s);
        put(&mut settings, Setting::Ringing, self.resonance_hz);
        put(&mut settings, Setting::Toppling, self.toppling_per_s2);
        put(&mut settings, Setting::Righting, self.righting);
        values(&settings, BALANCING)
    }
}
