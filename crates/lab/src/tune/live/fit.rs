//! Least squares.

use std::f64::consts::PI;

use num_complex::Complex64 as Complex;

/// The factors that best make each row's value of its terms. `None` if the rows do not decide.
pub fn least_squares<const N: usize>(
    rows: impl Iterator<Item = ([f64; N], f64)>,
) -> Option<[f64; N]> {
    let (mut matrix, mut factors) = ([[0.0; N]; N], [0.0; N]);
    for (terms, value) in rows {
        for i in 0..N {
            factors[i] += terms[i] * value;
            matrix[i] = std::array::from_fn(|j| matrix[i][j] + terms[i] * terms[j]);
        }
    }
    // Gauss and Jordan. The matrix is positive definite, so it needs no pivoting.
    for i in 0..N {
        for other in (0..N).filter(|&other| other != i) {
            let share = matrix[other][i] / matrix[i][i];
            matrix[other] = std::array::from_fn(|j| matrix[other][j] - share * matrix[i][j]);
            factors[other] -= share * factors[i];
        }
    }
    let factors: [f64; N] = std::array::from_fn(|i| factors[i] / matrix[i][i]);
    factors
        .iter()
        .all(|factor| factor.is_finite())
        .then_some(factors)
}

/// The size and phase of the sine at `rad_s` in `[seconds, value]` points, between two times.
/// Points may be missing. A window and a parabola keep slow motion and harmonics out of it.
pub fn sine(
    points: impl Iterator<Item = [f64; 2]>,
    rad_s: f64,
    [from_s, to_s]: [f64; 2],
) -> Option<Complex> {
    let within = points.filter(|[time_s, _]| (from_s..to_s).contains(time_s));
    let [re, im, ..] = least_squares(within.map(|[time_s, value]| {
        let along = (time_s - from_s) / (to_s - from_s);
        let (weight, (sin, cos)) = ((PI * along).sin(), (rad_s * time_s).sin_cos());
        let terms = [cos, -sin, 1.0, along, along * along];
        (terms.map(|term| weight * term), weight * value)
    }))?;
    Some(Complex::new(re, im))
}
