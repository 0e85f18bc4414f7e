//! The answer to a step in the wanted speed.

use num_complex::Complex64 as Complex;
use protocol::settings::{Setting, Settings};
use serde::Serialize;

use super::polynomial::Polynomial;
use super::{Loop, Physics};

/// The step's size.
pub const STEP_M_S: f64 = 0.2;
const EVERY_S: f64 = 0.02;
const POINTS: u16 = 251;
/// It has settled once it stays within this share of the step.
const SETTLED: f64 = 0.05;

/// Five seconds from a step of [`STEP_M_S`], without the ramp that the firmware would put on it.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Step {
    /// Until the speed first reaches 90%. `None` if it does not.
    pub rise_s: Option<f64>,
    pub overshoot_percent: f64,
    /// Until it stays within 5%. `None` if it does not.
    pub settling_s: Option<f64>,
    pub time_s: Vec<f64>,
    /// Without the damper's share. It starts backward, to make the body lean.
    pub speed_m_s: Vec<f64>,
    pub pitch_rad: Vec<f64>,
}

impl Step {
    /// `None` if the loop is unstable. Position hold rests while the robot is driven.
    pub fn new(physics: &Physics, settings: &Settings) -> Option<Self> {
        let driven = Loop::new(physics, &settings.with(&[(Setting::PositionKp, 0.0)]));
        if !driven.is_stable() {
            return None;
        }
        let time_s: Vec<_> = (0..POINTS).map(|n| f64::from(n) * EVERY_S).collect();
        let ([pitch, accel], closed) = (driven.commanded(), driven.closed());
        let speed_m_s = respond(&accel.lowered(1), &closed, STEP_M_S, &time_s);
        let pitch_rad = respond(&pitch, &closed, STEP_M_S / physics.radius, &time_s);

        let shares = || speed_m_s.iter().map(|speed| speed / STEP_M_S);
        let last_astray = shares().rposition(|share| (share - 1.0).abs() > SETTLED);
        Some(Self {
            rise_s: shares().position(|share| share >= 0.9).map(|n| time_s[n]),
            overshoot_percent: 100.0 * (shares().fold(1.0, f64::max) - 1.0),
            settling_s: last_astray.and_then(|n| time_s.get(n + 1).copied()),
            time_s,
            speed_m_s,
            pitch_rad,
        })
    }
}

/// The step response of `over` / `under`, as the sum of its residues.
fn respond(over: &Polynomial, under: &Polynomial, size: f64, time_s: &[f64]) -> Vec<f64> {
    let slope = under.derivative();
    let residue = |pole: Complex| (pole, over.at(pole) / (pole * slope.at(pole)));
    let modes: Vec<_> = under.roots().into_iter().map(residue).collect();
    // It starts from rest, which gives the constant term.
    let at = |&time_s: &f64| {
        let mode = |(pole, residue): &(Complex, Complex)| residue * ((pole * time_s).exp() - 1.0);
        size * modes.iter().map(mode).sum::<Complex>().re
    };
    time_s.iter().map(at).collect()
}
