//! Measures of a fall that several rules share.

use protocol::TICK_HZ;
use protocol::fall::events;
use protocol::settings::Setting;

use crate::fall::{Fall, MOMENT_S, Moment};

/// Beyond this lean from where it began, a fall says more of the floor than of its cause.
const LOST_RAD: f64 = 0.3;

impl Fall {
    pub(crate) fn setting(&self, setting: Setting) -> f64 {
        self.settings[setting].into()
    }

    pub(crate) fn count(&self, event: u8) -> usize {
        self.moments.iter().filter(|m| m.has(event)).count()
    }

    /// Whether it comes from the black box, which has the accelerometer and sees every tick.
    pub(crate) fn is_felt(&self) -> bool {
        self.moments.iter().any(|moment| moment.accel.is_some())
    }

    /// The first moment at which the motors stalled or were at their limit, or else the last.
    pub(crate) fn onset(&self) -> usize {
        let troubled = |moment: &Moment| moment.has(events::STALL | events::LIMITED);
        let first = self.moments.iter().position(troubled);
        first.unwrap_or(self.moments.len().saturating_sub(1))
    }

    /// The moments that it spent waiting to be let go, if the record reaches back so far.
    pub(crate) fn in_hand(&self) -> &[Moment] {
        let held = |m: &&Moment| m.has(events::IN_HAND) && !m.has(events::STALL | events::LIMITED);
        &self.moments[..self.moments.iter().take_while(held).count()]
    }

    /// Whether the record reaches back to when it began to balance.
    pub(crate) fn is_whole(&self) -> bool {
        self.balanced_s < (self.moments.len() + 2) as f64 * MOMENT_S
    }

    /// Whether it lost control as soon as it first needed the wheels.
    pub(crate) fn never_stood(&self) -> bool {
        const FIRST_CATCH: usize = 5;
        let from_the_start = self.is_whole() || self.count(events::IN_HAND) > 0;
        from_the_start && self.onset() <= self.in_hand().len() + FIRST_CATCH
    }

    /// For each moment from the onset until the fall is past saving: the gyro's buzz, less what
    /// the body's own tipping accounts for. That leaves the motors' rattle.
    pub(crate) fn rattle_rad_s(&self) -> Vec<f64> {
        let from = self.onset().max(1);
        let Some(before) = self.moments.get(from - 1) else {
            return Vec::new();
        };
        let pairs = self.moments[from - 1..].windows(2).enumerate();
        let early = |(n, pair): &(usize, &[Moment])| {
            *n < 3 || (pair[1].pitch_rad - before.pitch_rad).abs() < LOST_RAD
        };
        let rattle = |(_, pair): (usize, &[Moment])| {
            let tipping_rad_s = (pair[1].rate_rad_s - pair[0].rate_rad_s).abs();
            (pair[1].buzz_rad_s - tipping_rad_s / (MOMENT_S * f64::from(TICK_HZ))).max(0.0)
        };
        pairs.take_while(early).map(rattle).collect()
    }

    /// How often the pitch turned back after a swing of 4° or more.
    pub(crate) fn swings(&self) -> usize {
        const SWING_RAD: f64 = 0.07;
        let mut pitches = self.moments.iter().map(|moment| moment.pitch_rad);
        let (mut furthest, mut way, mut legs) = (pitches.next().unwrap_or(0.0), 0.0, 0usize);
        for pitch in pitches {
            let change = pitch - furthest;
            if change * way > 0.0 {
                furthest = pitch;
            } else if change.abs() > SWING_RAD {
                (furthest, way, legs) = (pitch, change.signum(), legs + 1);
            }
        }
        legs.saturating_sub(1)
    }
}

/// The middle value; of an even number, the lower of the middle two.
pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len().saturating_sub(1) / 2).copied()
}

/// A direction in words.
pub fn way(signed: f64) -> &'static str {
    if signed < 0.0 { "backward" } else { "forward" }
}
