//! Notices when the robot is at rest, or as near as a hand can hold it: each reading, smoothed,
//! stays near the value with which the period began.

use protocol::{ACCEL_COUNTS_PER_G, GYRO_COUNTS_PER_DEG_S};

/// A round's five readings are summed and divided by 8.
const SCALE: f32 = crate::ROUND_TICKS as f32 / 8.0;
/// The largest change of a gyro axis that counts as rest.
const GYRO_CHANGE: u16 = (8.0 * GYRO_COUNTS_PER_DEG_S * SCALE) as u16;
/// The same for the accelerometer: 2.3° of tilt.
const ACCEL_CHANGE: u16 = (0.04 * ACCEL_COUNTS_PER_G * SCALE) as u16;

#[derive(Clone, Copy, Debug, Default)]
struct Channel {
    /// Low-passed over four rounds.
    smooth: i16,
    first: i16,
}

/// Takes a round's sums, and says whether any has changed by more than `bound` since `fresh`.
#[inline(never)]
fn has_moved(channels: &mut [Channel; 3], sums: &[i32; 3], fresh: bool, bound: u16) -> bool {
    let mut moved = false;
    for (channel, sum) in channels.iter_mut().zip(sums) {
        channel.smooth = channel.smooth - (channel.smooth >> 2) + (sum >> 5) as i16;
        if fresh {
            channel.first = channel.smooth;
        }
        if channel.smooth.abs_diff(channel.first) > bound {
            // Otherwise the filter's lag would use up some of the next period's bound.
            channel.smooth = (sum >> 3) as i16;
            moved = true;
        }
    }
    moved
}

#[derive(Clone, Debug, Default)]
pub struct Stillness {
    accel: [Channel; 3],
    gyro: [Channel; 3],
    spell_rounds: u8,
}

impl Stillness {
    /// Takes the sums of a round's readings.
    #[inline(always)]
    pub fn observe(&mut self, accel: &[i32; 3], gyro: &[i32; 3]) {
        let fresh = self.spell_rounds == 0;
        self.spell_rounds = self.spell_rounds.saturating_add(1);
        if has_moved(&mut self.accel, accel, fresh, ACCEL_CHANGE)
            | has_moved(&mut self.gyro, gyro, fresh, GYRO_CHANGE)
        {
            self.disturb();
        }
    }

    /// Forgets the rest so far.
    #[inline(never)]
    pub fn disturb(&mut self) {
        self.spell_rounds = 0;
    }

    /// The length of the present period of rest, up to 255.
    pub fn rounds(&self) -> u8 {
        self.spell_rounds
    }

    /// Whether nothing has moved for half a second.
    pub fn is_still(&self) -> bool {
        self.spell_rounds >= crate::ROUND_HZ / 2
    }
}
