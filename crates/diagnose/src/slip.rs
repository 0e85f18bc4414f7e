//! What the steps asked of the axle, against what the accelerometer felt it do.
//!
//! ```text
//! stepped = radius · Δ(wheel speed + pitch rate)
//! felt    = level acceleration · Δt − sensor height · Δ(pitch rate · cos pitch)
//! ```
//!
//! The two agree on a sound robot, whatever pushes it.

use protocol::TICK_HZ;
use protocol::fall::events;
use protocol::settings::Setting;

use crate::fall::{Fall, MOMENT_S};

/// From one moment to the next.
#[derive(Clone, Copy, Debug, Default)]
pub struct Change {
    pub stepped_m_s: f64,
    pub felt_m_s: f64,
    pub tipped_rad_s: f64,
    /// The gyro's buzz, less what that tipping accounts for.
    pub rattle_rad_s: f64,
    pub shake_g: f64,
}

impl Change {
    pub fn lag_m_s(&self) -> f64 {
        self.stepped_m_s - self.felt_m_s
    }
}

/// A straight line through the axle's felt speed against its stepped speed.
#[derive(Clone, Copy, Debug)]
pub struct Gearing {
    /// How far it rolls for each metre that is stepped.
    pub ratio: f64,
    pub correlation: f64,
    /// From the least stepped speed to the greatest.
    pub range_m_s: f64,
}

impl Fall {
    /// One for each moment; the first is empty. A recording has no accelerometer, and so none.
    pub(crate) fn changes(&self) -> Option<Vec<Change>> {
        let [radius_m, height_m] =
            [Setting::WheelRadius, Setting::SensorHeight].map(|size| self.setting(size));
        let mut changes = vec![Change::default()];
        for pair in self.moments.windows(2) {
            let (before, now, accel) = (pair[0], pair[1], pair[1].accel?);
            let tipped_rad_s = now.rate_rad_s - before.rate_rad_s;
            let swung_rad_s =
                now.rate_rad_s * now.pitch_rad.cos() - before.rate_rad_s * before.pitch_rad.cos();
            changes.push(Change {
                stepped_m_s: radius_m * (now.speed_rad_s - before.speed_rad_s + tipped_rad_s),
                felt_m_s: accel.forward_m_s2 * MOMENT_S - height_m * swung_rad_s,
                tipped_rad_s,
                rattle_rad_s: (now.buzz_rad_s
                    - tipped_rad_s.abs() / (MOMENT_S * f64::from(TICK_HZ)))
                .max(0.0),
                shake_g: accel.shake_g,
            });
        }
        Some(changes)
    }

    /// The first moment with a stall, or else the last. From there on, the catches jerk the steps.
    pub(crate) fn first_stall(&self) -> usize {
        let first = self
            .moments
            .iter()
            .position(|moment| moment.has(events::STALL));
        first.unwrap_or(self.moments.len().saturating_sub(1))
    }
}

pub fn sum(changes: &[Change], part: impl Fn(&Change) -> f64) -> f64 {
    changes.iter().map(part).sum()
}

/// Up to `count` changes from `start` on.
pub fn from(changes: &[Change], start: usize, count: usize) -> &[Change] {
    &changes[start.min(changes.len())..changes.len().min(start + count)]
}

/// Up to `count` changes before `end`.
pub fn before(changes: &[Change], end: usize, count: usize) -> &[Change] {
    &changes[end.saturating_sub(count)..end]
}

pub fn gearing(changes: &[Change]) -> Gearing {
    let speeds = |part: fn(&Change) -> f64| {
        let speeds = Vec::from_iter((1..=changes.len()).map(|end| sum(&changes[..end], part)));
        let mean = speeds.iter().sum::<f64>() / speeds.len().max(1) as f64;
        Vec::from_iter(speeds.iter().map(|speed| speed - mean))
    };
    let (stepped, felt) = (
        speeds(|change| change.stepped_m_s),
        speeds(|change| change.felt_m_s),
    );
    let dot =
        |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>() + f64::EPSILON;
    let furthest = |way: f64| stepped.iter().map(|speed| way * speed).fold(0.0, f64::max);
    Gearing {
        ratio: dot(&stepped, &felt) / dot(&stepped, &stepped),
        correlation: dot(&stepped, &felt) / (dot(&stepped, &stepped) * dot(&felt, &felt)).sqrt(),
        range_m_s: furthest(1.0) + furthest(-1.0),
    }
}
