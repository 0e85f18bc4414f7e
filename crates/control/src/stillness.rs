//! Notices when the robot is at rest, or as near as a hand can hold it.

use protocol::{ACCEL_COUNTS_PER_G, GYRO_COUNTS_PER_DEG_S};

/// A round's five readings are summed and divided by 8.
const SCALE: f32 = crate::ROUND_TICKS as f32 / 8.0;
/// The widest swing of a smoothed gyro axis that counts as rest.
const GYRO_SWING: u16 = (8.0 * GYRO_COUNTS_PER_DEG_S * SCALE) as u16;
/// The same for the accelerometer: 2.3° of tilt. This is what tells a slow, steady tip from a
/// gyro's bias.
const ACCEL_SWING: u16 = (0.04 * ACCEL_COUNTS_PER_G * SCALE) as u16;

/// The readings of a spell of rest, summed.
#[derive(Clone, Debug, Default)]
pub struct Rest {
    pub accel: [i32; 3],
    pub gyro: [i32; 3],
    pub rounds: u8,
    /// The widest swing of any gyro axis, in 5/8 of a count.
    pub wobble: u16,
}

#[derive(Clone, Copy, Debug, Default)]
struct Channel {
    smooth: i16,
    low: i16,
    high: i16,
}

impl Channel {
    /// Takes a round's sum, and returns the swing since `fresh` was last true.
    #[inline(never)]
    fn swing(&mut self, sum: &i32, total: &mut i32, fresh: bool) -> u16 {
        *total = if fresh { *sum } else { *total + *sum };
        let value = (*sum >> 3) as i16;
        self.smooth = self.smooth - (self.smooth >> 2) + (value >> 2);
        if fresh || self.smooth < self.low {
            self.low = self.smooth;
        }
        if fresh || self.smooth > self.high {
            self.high = self.smooth;
        }
        self.high.wrapping_sub(self.low) as u16
    }
}

/// Measures the present spell of rest.
#[derive(Clone, Debug, Default)]
pub struct Stillness {
    accel: [Channel; 3],
    gyro: [Channel; 3],
    rest: Rest,
    /// Rounds without movement, across spells.
    calm_rounds: u8,
}

impl Stillness {
    /// Takes the sums of a round's readings.
    #[inline(always)]
    pub fn observe(&mut self, accel: &[i32; 3], gyro: &[i32; 3]) {
        let rest = &mut self.rest;
        let fresh = rest.rounds == 0 || rest.rounds == u8::MAX;
        let (mut shake, mut wobble) = (0, 0);
        for axis in 0..3 {
            shake = self.accel[axis]
                .swing(&accel[axis], &mut rest.accel[axis], fresh)
                .max(shake);
            wobble = self.gyro[axis]
                .swing(&gyro[axis], &mut rest.gyro[axis], fresh)
                .max(wobble);
        }
        rest.wobble = wobble;
        rest.rounds = if fresh { 1 } else { rest.rounds + 1 };
        self.calm_rounds = self.calm_rounds.saturating_add(1);
        if shake > ACCEL_SWING || wobble > GYRO_SWING {
            self.disturb();
        }
    }

    /// Forgets the rest so far.
    #[inline(never)]
    pub fn disturb(&mut self) {
        self.rest.rounds = 0;
        self.calm_rounds = 0;
    }

    /// Ends the present spell without calling it movement.
    pub fn next_spell(&mut self) {
        self.rest.rounds = 0;
    }

    pub fn rest(&self) -> &Rest {
        &self.rest
    }

    /// Whether nothing has moved for half a second.
    pub fn is_still(&self) -> bool {
        self.calm_rounds >= crate::ROUND_HZ / 2
    }
}
