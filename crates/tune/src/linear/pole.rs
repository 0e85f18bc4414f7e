//! The ways in which a linear system moves by itself.

use num_complex::Complex64 as Complex;
use serde::Serialize;

use super::polynomial::Polynomial;

/// A pole. Of a pair, it is the one above the axis.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Pole {
    pub real_per_s: f64,
    pub imaginary_rad_s: f64,
}

impl Pole {
    /// Its distance from the origin.
    pub fn natural_rad_s(self) -> f64 {
        self.real_per_s.hypot(self.imaginary_rad_s)
    }

    /// 1 dies away without ringing, 0 rings for ever, and less than 0 grows.
    pub fn damping(self) -> f64 {
        -self.real_per_s / self.natural_rad_s().max(f64::MIN_POSITIVE)
    }

    /// The roots of `polynomial`, slowest first.
    pub(super) fn all(polynomial: &Polynomial) -> Vec<Self> {
        let pole = |root: Complex| Self {
            real_per_s: root.re,
            imaginary_rad_s: Some(root.im)
                .filter(|im| im.abs() > 1e-6 * root.norm())
                .unwrap_or(0.0),
        };
        let mut poles: Vec<_> = polynomial.roots().into_iter().map(pole).collect();
        poles.retain(|pole| pole.imaginary_rad_s >= 0.0);
        poles.sort_by(|a, b| a.natural_rad_s().total_cmp(&b.natural_rad_s()));
        poles
    }
}
