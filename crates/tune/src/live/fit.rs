//! Least squares.

use std::f64::consts::PI;

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64 as Complex;

/// The factors that best make each row's value of its terms. `None` if the rows do not decide.
pub fn least_squares<const N: usize>(
    rows: impl Iterator<Item = ([f64; N], f64)>,
) -> Option<[f64; N]> {
    let (rows, values): (Vec<_>, Vec<_>) = rows.unzip();
    let terms = DMatrix::from_row_slice(rows.len(), N, rows.as_flattened());
    let normal = terms.tr_mul(&terms).cholesky()?;
    let factors = normal.solve(&terms.tr_mul(&DVector::from_vec(values)));
    let factors: [f64; N] = factors.as_slice().try_into().ok()?;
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

#[test]
fn a_value_that_is_no_number_gives_no_fit() {
    let fit = |value| least_squares([([1.0], 2.0), ([0.0], value)].into_iter());
    assert_eq!([fit(0.0), fit(f64::NAN)], [Some([2.0]), None]);
}
