//! A robot's answer to one shake, as phasors.

use std::f64::consts::TAU;

use control::TICK_S;
use control::damper::{CORNER, FEEDFORWARD, LEAD};
use num_complex::Complex64 as Complex;
use protocol::messages::Telemetry;
use protocol::settings::Setting::{self, *};
use protocol::settings::Settings;

use super::fit::sine;
use super::watch::Record;
use crate::linear::DELAY_S;

pub struct Tone {
    pub rad_s: f64,
    /// When the steps moved the body, and not when the firmware learnt of it.
    pub pitch_rad: Complex,
    /// Of the steps, with the damper's share.
    pub accel_rad_s2: Complex,
    /// Of the way in which the wheels roll, 1 or −1, against which their friction acts.
    pub rolling: Complex,
    pub largest_lean_rad: f64,
}

impl Tone {
    /// Of a robot with these settings, between two times.
    pub fn of(record: &Record, settings: &Settings, rad_s: f64, span_s: [f64; 2]) -> Option<Self> {
        let phasor = |pick: &dyn Fn(&Telemetry) -> f32| {
            let points = record
                .iter()
                .map(|(time_s, row)| [*time_s, pick(row).into()]);
            sine(points, rad_s, span_s)
        };
        let lean = |row: &Telemetry| row.pitch_rad.get() - row.balance_point_rad.get();
        let rate = phasor(&|row| row.pitch_rate_rad_s.get())?;
        let speed = phasor(&|row| row.speed_rad_s.get())?;

        // Telemetry leaves the damper out, so its arithmetic is done again here.
        let (get, tick_s) = (|one: Setting| f64::from(settings[one]), f64::from(TICK_S));
        let before = Complex::cis(-rad_s * tick_s);
        let change = (1.0 - before) / tick_s;
        let expected = before * (get(Toppling) * phasor(&lean)? - get(Righting) * speed * change);
        let kept = 1.0 - f64::from(CORNER) * TAU * get(Ringing) * tick_s;
        let ahead = rate * change * (1.0 + f64::from(LEAD) * (1.0 - before));
        let drive = get(Damper) * (ahead - f64::from(FEEDFORWARD) * expected);
        let offset_rad = drive * tick_s / (1.0 - kept * before);

        let leans = record.iter().map(|(_, row)| lean(row).abs());
        Some(Self {
            rad_s,
            pitch_rad: rate / Complex::new(0.0, rad_s) * Complex::cis(rad_s * DELAY_S),
            accel_rad_s2: (speed + offset_rad * change) * change,
            rolling: phasor(&|row| (row.speed_rad_s.get() + row.pitch_rate_rad_s.get()).signum())?,
            largest_lean_rad: leans.fold(0.0, f32::max).into(),
        })
    }
}
