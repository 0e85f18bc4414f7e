//! Small vectors, and a sine that is quick enough for the inner loop.

use std::f64::consts::{PI, TAU};

pub type Vector = [f64; 3];

/// Entries of the sine table in one turn: also the finest microstepping, 4 full steps of 64.
pub const TURN: i64 = 256;

const TABLE: [(f64, f64); TURN as usize] = {
    let mut table = [(0.0, 0.0); TURN as usize];
    let mut index = 0;
    while index < table.len() {
        let turned = index as f64 * TAU / TURN as f64;
        let angle = if turned > PI { turned - TAU } else { turned };
        // The series of exp(i·angle), since `sin` is not a `const fn`.
        let (mut term, mut n) = ((0.0, 1.0), 1.0);
        while n < 40.0 {
            table[index] = (table[index].0 + term.0, table[index].1 + term.1);
            term = (term.1 * angle / n, -term.0 * angle / n);
            n += 1.0;
        }
        index += 1;
    }
    table
};

/// Sine and cosine of `index` 256ths of a turn.
#[inline]
pub fn sin_cos_of_index(index: i64) -> (f64, f64) {
    TABLE[(index & (TURN - 1)) as usize]
}

/// Sine and cosine, within 1e-12 for angles of a few turns.
#[inline]
pub fn sin_cos(angle: f64) -> (f64, f64) {
    // Adding 1.5·2^52 leaves the nearest integer in the low bits, with no call to `round`.
    const ROUNDER: f64 = 6_755_399_441_055_744.0;
    let shifted = angle * (TURN as f64 / TAU) + ROUNDER;
    let (sin, cos) = sin_cos_of_index(shifted.to_bits() as i64);
    let rest = angle - (shifted - ROUNDER) * (TAU / TURN as f64);
    let square = rest * rest;
    let sin_rest = rest - rest * square * (1.0 / 6.0 - square * (1.0 / 120.0));
    let cos_rest = 1.0 - square * (0.5 - square * (1.0 / 24.0));
    (
        sin * cos_rest + cos * sin_rest,
        cos * cos_rest - sin * sin_rest,
    )
}

/// `value`, kept within ±`bound`. Unlike `clamp`, it has no check that can panic.
#[inline]
pub fn limit(value: f64, bound: f64) -> f64 {
    let below = if value > bound { bound } else { value };
    if below < -bound { -bound } else { below }
}

#[inline]
pub fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline]
pub fn cross(a: Vector, b: Vector) -> Vector {
    [
        a[1] * b[2] - a[2] * b[1],
        a[2] * b[0] - a[0] * b[2],
        a[0] * b[1] - a[1] * b[0],
    ]
}

/// `a + scale·b`.
#[inline]
pub fn add_scaled(a: Vector, scale: f64, b: Vector) -> Vector {
    [
        a[0] + scale * b[0],
        a[1] + scale * b[1],
        a[2] + scale * b[2],
    ]
}

/// `vector` turned by `angle` about coordinate axis `axis`.
pub fn turned(vector: Vector, axis: usize, angle: f64) -> Vector {
    let (sin, cos) = sin_cos(angle);
    let (i, j) = ((axis + 1) % 3, (axis + 2) % 3);
    let mut result = vector;
    result[i] = cos * vector[i] - sin * vector[j];
    result[j] = sin * vector[i] + cos * vector[j];
    result
}

pub fn nanoseconds(seconds: f64) -> u64 {
    (seconds * 1e9 + 0.5) as u64
}

#[inline]
pub fn seconds(nanoseconds: u64) -> f64 {
    nanoseconds as i64 as f64 * 1e-9
}

#[cfg(test)]
mod tests {
    #[test]
    fn sine_agrees_with_the_standard_library() {
        for n in -5000..5000 {
            let angle = f64::from(n) * 0.0137;
            let (sin, cos) = super::sin_cos(angle);
            assert!((sin - angle.sin()).abs() < 1e-12 && (cos - angle.cos()).abs() < 1e-12);
        }
    }
}
