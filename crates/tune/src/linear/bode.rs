//! A transfer function's response to sines, for a Bode plot.

use std::f64::consts::TAU;

use super::polynomial::Ratio;

/// From 0.01 Hz to the 100 Hz at which the slow loops run.
const DECADES: std::ops::RangeInclusive<i16> = -2..=2;
const POINTS_PER_DECADE: i16 = 150;

/// The response at one frequency.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Response {
    pub hz: f64,
    pub gain_db: f64,
    /// Unwrapped, and between −360° and 0° at 1 Hz.
    pub phase_deg: f64,
}

impl Response {
    pub(super) fn sweep(ratio: &Ratio) -> Vec<Self> {
        let mut sweep: Vec<Self> = Vec::new();
        let mut turns_deg = 0.0;
        for point in DECADES.start() * POINTS_PER_DECADE..=DECADES.end() * POINTS_PER_DECADE {
            let hz = 10_f64.powf(f64::from(point) / f64::from(POINTS_PER_DECADE));
            let (size, angle_rad) = ratio.at(TAU * hz).to_polar();
            let mut phase_deg = angle_rad.to_degrees();
            if let Some(last) = sweep.last() {
                phase_deg += 360.0 * ((last.phase_deg - phase_deg) / 360.0).round();
            }
            if point == 0 {
                // A lag of a hair must not count as one of a whole turn.
                turns_deg = 360.0 * ((phase_deg - 1.0) / 360.0).ceil();
            }
            sweep.push(Self {
                hz,
                gain_db: 20.0 * size.log10(),
                phase_deg,
            });
        }
        for response in &mut sweep {
            response.phase_deg -= turns_deg;
        }
        sweep
    }
}
