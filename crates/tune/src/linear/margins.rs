//! How far a stable loop is from swinging for ever.

use std::f64::consts::PI;

use num_complex::Complex64 as Complex;
use serde::Serialize;

use super::polynomial::Ratio;

/// Crossings are sought over these frequencies, in this many steps. Two within a step are missed,
/// so it is shorter than the narrowest resonance is wide.
const SWEEP_RAD_S: [f64; 2] = [0.02, 1500.0];
const SWEEP_STEPS: u16 = 1200;

/// A margin with no end is infinite.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Margins {
    /// How much the three angle gains can rise together, with the damper in place.
    pub gain_up_db: f64,
    /// How much they can fall.
    pub gain_down_db: f64,
    /// The same for the damper alone.
    pub damper_up_db: f64,
    pub damper_down_db: f64,
    /// Of all that passes from the sensor to the steps.
    pub phase_deg: f64,
    /// How much later that can be.
    pub delay_s: f64,
}

impl Margins {
    /// From the loop's gain when it is cut at each of three places.
    pub(super) fn new(angle_gains: &Ratio, damper: &Ratio, steps: &Ratio) -> Self {
        let [gain_up_db, gain_down_db] = gain_db(angle_gains);
        let [damper_up_db, damper_down_db] = gain_db(damper);
        let crossovers = crossings(steps, |gain| gain.norm_sqr() - 1.0);
        let least = |of: fn(&(f64, Complex)) -> f64| {
            crossovers.iter().map(of).fold(f64::INFINITY, f64::min)
        };
        Self {
            gain_up_db,
            gain_down_db,
            damper_up_db,
            damper_down_db,
            phase_deg: least(|(_, gain)| (-gain).arg().abs().to_degrees()),
            delay_s: least(|(rad_s, gain)| (gain.arg() + PI) / rad_s),
        }
    }

    /// The smaller of the angle gains' two.
    pub fn gain_db(&self) -> f64 {
        self.gain_up_db.min(self.gain_down_db)
    }

    /// The smaller of the damper's two.
    pub fn damper_db(&self) -> f64 {
        self.damper_up_db.min(self.damper_down_db)
    }
}

/// Up, then down.
fn gain_db(open: &Ratio) -> [f64; 2] {
    let mut margins = [f64::INFINITY; 2];
    // A loop with no integrator left is real at rest, too.
    let at_rest = (0.0, open.at(0.0));
    for (_, gain) in crossings(open, |gain| gain.im).into_iter().chain([at_rest]) {
        if gain.re < 0.0 {
            let db = 20.0 * gain.norm().log10();
            let margin = &mut margins[usize::from(db >= 0.0)];
            *margin = margin.min(db.abs());
        }
    }
    margins
}

/// Each frequency at which `measure` of the loop's gain changes sign, and the gain there.
fn crossings(open: &Ratio, measure: impl Fn(Complex) -> f64) -> Vec<(f64, Complex)> {
    let above = |rad_s: f64| measure(open.at(rad_s)) > 0.0;
    let [mut from, last] = SWEEP_RAD_S;
    let stride = (last / from).powf(1.0 / f64::from(SWEEP_STEPS));
    let (mut side, mut crossings) = (above(from), Vec::new());
    for _ in 0..SWEEP_STEPS {
        if above(from * stride) != side {
            let (mut low, mut high) = (from, from * stride);
            for _ in 0..20 {
                let middle = (low + high) / 2.0;
                *(if above(middle) == side {
                    &mut low
                } else {
                    &mut high
                }) = middle;
            }
            crossings.push((low, open.at(low)));
            side = !side;
        }
        from *= stride;
    }
    crossings
}
