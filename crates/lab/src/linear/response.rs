//! The answer to a step in the wanted speed.

use num_complex::Complex64 as Complex;
use protocol::settings::{Setting, Settings};
use serde::Serialize;

use super::polynomial::Ratio;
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
    /// As stepped. It starts backward, to make the body lean.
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
        let respond = |ratio: Ratio, size: f64| driven.respond(&ratio, size, &time_s);
        let Loop { command, late, .. } = &driven;
        let speed_m_s = respond(
            Ratio::new(&command.over, &command.under.raised(1)),
            STEP_M_S,
        );
        let pitch = Ratio::new(
            &(&command.over * &late.over),
            &(&command.under * &late.under),
        );
        let pitch_rad = respond(pitch, STEP_M_S / physics.radius);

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

impl Loop {
    /// The step response of `forward` / (1 + L), as the sum of its residues. Every pole of
    /// `forward` must be a pole of L or lie at zero.
    fn respond(&self, forward: &Ratio, size: f64, time_s: &[f64]) -> Vec<f64> {
        let closed = self.closed();
        let slope = closed.derivative();
        let above = |s: Complex| forward.over.at(s) * self.open.under.at(s) / forward.under.at(s);
        let residue = |pole: Complex| (pole, above(pole) / (pole * slope.at(pole)));
        let mut modes: Vec<_> = closed.roots().into_iter().map(residue).collect();
        // A pole that a zero hides exactly gives 0/0, and adds nothing.
        modes.retain(|(_, residue)| residue.is_finite());
        // It starts from rest, which gives the constant term.
        let at = |&time_s: &f64| {
            let mode =
                |(pole, residue): &(Complex, Complex)| residue * ((pole * time_s).exp() - 1.0);
            size * modes.iter().map(mode).sum::<Complex>().re
        };
        time_s.iter().map(at).collect()
    }
}
