//! Polynomials in s, their determinants and their ratios.

use std::ops::{Add, Mul, Sub};

use num_complex::Complex64 as Complex;

/// Coefficients, the constant first.
#[derive(Clone, Debug, PartialEq)]
pub struct Polynomial(Vec<f64>);

/// The polynomial with these coefficients, the constant first.
pub fn poly(coefficients: &[f64]) -> Polynomial {
    let len = coefficients.iter().rposition(|&c| c != 0.0);
    Polynomial(coefficients[..len.map_or(0, |last| last + 1)].to_vec())
}

impl Polynomial {
    /// Times sⁿ.
    pub fn raised(&self, n: usize) -> Self {
        poly(&[&vec![0.0; n], &self.0[..]].concat())
    }

    pub fn at(&self, s: Complex) -> Complex {
        let terms = self.0.iter().rev();
        terms.fold(Complex::ZERO, |sum, &c| sum * s + c)
    }

    pub fn derivative(&self) -> Self {
        let terms = self.0.iter().enumerate().skip(1);
        Self(terms.map(|(n, c)| n as f64 * c).collect())
    }

    /// Over sⁿ, which must divide it.
    pub fn lowered(&self, n: usize) -> Self {
        poly(self.0.get(n..).unwrap_or_default())
    }

    /// How many roots lie at zero.
    fn zeros(&self) -> usize {
        self.0.iter().take_while(|&&c| c == 0.0).count()
    }

    /// By Aberth's method, from guesses whose sizes come from neighbouring coefficients.
    pub fn roots(&self) -> Vec<Complex> {
        const ROUNDS: usize = 200;
        let rest = self.lowered(self.zeros());
        let slope = rest.derivative();
        let guess = |(n, pair): (usize, &[f64])| {
            let size = (pair[0] / pair[1]).abs();
            let size = if size.is_normal() { size } else { 1.0 };
            Complex::from_polar(size.clamp(1e-6, 1e6), 0.7 + 2.4 * n as f64)
        };
        let mut roots: Vec<_> = rest.0.windows(2).enumerate().map(guess).collect();
        for _ in 0..ROUNDS {
            let mut moving = false;
            for n in 0..roots.len() {
                let root = roots[n];
                let others = roots.iter().filter(|&&other| other != root);
                let repulsion: Complex = others.map(|other| (root - other).inv()).sum();
                let newton = rest.at(root) / slope.at(root);
                let step = newton / (1.0 - newton * repulsion);
                if step.is_finite() {
                    roots[n] -= step;
                    moving |= step.norm_sqr() > 1e-20 * root.norm_sqr();
                }
            }
            if !moving {
                break;
            }
        }
        roots.resize(roots.len() + self.zeros(), Complex::ZERO);
        roots
    }
}

impl Add for Polynomial {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        self.0.resize(self.0.len().max(other.0.len()), 0.0);
        for (sum, term) in self.0.iter_mut().zip(other.0) {
            *sum += term;
        }
        poly(&self.0)
    }
}

impl Sub for Polynomial {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + &other * -1.0
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: Self) -> Polynomial {
        let mut product = vec![0.0; self.0.len() + other.0.len()];
        for (n, a) in self.0.iter().enumerate() {
            for (sum, b) in product[n..].iter_mut().zip(&other.0) {
                *sum += a * b;
            }
        }
        poly(&product)
    }
}

impl Mul<f64> for &Polynomial {
    type Output = Polynomial;

    fn mul(self, factor: f64) -> Polynomial {
        self * &poly(&[factor])
    }
}

/// The highest power of s that divides them all.
pub fn shared_zeros<'a>(all: impl IntoIterator<Item = &'a Polynomial>) -> usize {
    let nonzero = all.into_iter().filter(|one| !one.0.is_empty());
    nonzero.map(Polynomial::zeros).min().unwrap_or(0)
}

/// By Laplace's expansion, which divides by nothing and keeps every zero at the origin exact.
pub fn determinant<const N: usize>(rows: [&[Polynomial; N]; N]) -> Polynomial {
    fn minor<const N: usize>(rows: &[&[Polynomial; N]], columns: &[usize]) -> Polynomial {
        let Some((top, rest)) = rows.split_first() else {
            return poly(&[1.0]);
        };
        // The signs alternate.
        (0..columns.len()).rev().fold(poly(&[]), |later, n| {
            let others = [&columns[..n], &columns[n + 1..]].concat();
            &top[columns[n]] * &minor(rest, &others) - later
        })
    }
    minor(&rows, &Vec::from_iter(0..N))
}

/// A transfer function.
#[derive(Clone, Debug)]
pub struct Ratio {
    pub over: Polynomial,
    pub under: Polynomial,
}

impl Ratio {
    /// Cancels the powers of s that the two share.
    pub fn new(over: &Polynomial, under: &Polynomial) -> Self {
        let shared = shared_zeros([over, under]);
        Self {
            over: over.lowered(shared),
            under: under.lowered(shared),
        }
    }

    /// The response to a sine.
    pub fn at(&self, rad_s: f64) -> Complex {
        let s = Complex::new(0.0, rad_s);
        self.over.at(s) / self.under.at(s)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_roots_of_very_different_sizes() {
        let factors = [
            &[0.0, 1.0][..],
            &[0.01, 1.0],
            &[-3e3, 1.0],
            &[25.0, 6.0, 1.0],
        ];
        let product = factors.iter().fold(poly(&[2.0]), |all, f| &all * &poly(f));
        let roots = product.roots();
        assert_eq!(roots.len(), 5);
        for (re, im) in [
            (0.0, 0.0),
            (-0.01, 0.0),
            (3e3, 0.0),
            (-3.0, 4.0),
            (-3.0, -4.0),
        ] {
            let near = |root: &Complex| (root - Complex::new(re, im)).norm() < 1e-8;
            assert!(roots.iter().any(near), "{roots:?}");
        }
    }
}
