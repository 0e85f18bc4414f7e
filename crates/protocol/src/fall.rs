//! The black box's record of the last fall, as the EEPROM keeps it and `ReadFall` returns it.
//!
//! | Byte | Holds |
//! |---|---|
//! | 0 | The format's version, 1 |
//! | 1 | The `Restart` code of the run in which it fell, or of the one that the fall began |
//! | 2 | How many moments are filled, counting back from the last |
//! | 3, 4 | Rounds of 10 ms for which it had balanced, as far as 65535 |
//! | 5, 6 | The balance point that it had learnt, as an `f16` in rad |
//! | 7 to 10 | The first four settings, `angle_kp` to `speed_kp`, each as [`pack_gain`] makes it |
//! | 11 to 29 | The payload of a `Status` after its `tick`; `fault` says how it ended |
//! | 30 to 197 | [`MOMENTS`] moments, oldest first, each a [`Moment`]'s fields in order |
//! | 198, 199 | The checksum of all before, low byte first |

use crate::messages::Status;
use crate::wire::Message;

pub const VERSION: u8 = 1;
/// Where a `Status` would begin. The gains lie over its `tick`.
pub const STATUS_AT: usize = 7;
pub const GAINS: usize = 4;
/// The part of a `Status` that is kept. Fields that it gains later are not.
pub const STATUS_BYTES: usize = 23;
pub const MOMENTS_AT: usize = STATUS_AT + STATUS_BYTES;
pub const MOMENTS: usize = 24;
pub const MOMENT_BYTES: usize = 7;
/// Rounds of 10 ms in a moment. The last moment ends up to this long before the wheels stopped.
pub const MOMENT_ROUNDS: u8 = 6;
pub const CRC_AT: usize = MOMENTS_AT + MOMENTS * MOMENT_BYTES;
pub const RECORD_BYTES: usize = CRC_AT + 2;
const _: () = assert!(STATUS_BYTES <= Status::LEN);

/// Counts of [`Moment::pitch`] in a radian.
pub const PITCH_PER_RAD: f32 = 128.0;
/// Counts of [`Moment::rate`] in a rad/s.
pub const RATE_PER_RAD_S: f32 = 16.0;
/// Counts of [`Moment::speed`] in a rad/s.
pub const SPEED_PER_RAD_S: f32 = 2.0;

/// An `f32`'s exponent and first three bits, for 2⁻¹⁷: the least gain that is told from 0.
const LEAST_GAIN: u16 = (127 - 17) << 3;

/// A gain in one byte, to 6%. The record keeps the gains because unsaved ones are lost at the next
/// reset, and opening the USB port to read it is one.
#[inline(always)]
pub fn pack_gain(gain: f32) -> u8 {
    let [_, _, low, high] = gain.to_le_bytes();
    (u16::from_le_bytes([low, high & 0x7F]) >> 4).saturating_sub(LEAST_GAIN) as u8
}

/// The middle of the gains that [`pack_gain`] makes this byte of.
pub fn unpack_gain(byte: u8) -> f32 {
    match byte {
        0 => 0.0,
        _ => f32::from_bits(u32::from(u16::from(byte) + LEAST_GAIN) << 20 | 1 << 19),
    }
}

/// The bits of [`Moment::events`].
pub mod events {
    /// The acceleration was at its limit.
    pub const LIMITED: u8 = 1 << 0;
    /// A stall was caught.
    pub const STALL: u8 = 1 << 1;
    /// A sample was missing or not believed.
    pub const GAP: u8 = 1 << 2;
    /// It had not been let go.
    pub const IN_HAND: u8 = 1 << 3;
    /// It was being driven.
    pub const DRIVEN: u8 = 1 << 4;
    /// The battery was below its warning level, however briefly.
    pub const SAG: u8 = 1 << 5;
    /// It turned at over 1 rad/s with no steering. The first release never set this.
    pub const VEERED: u8 = 1 << 6;
}

/// 60 ms of balancing. The first three are at its end; every number stops at the end of its range.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Moment {
    pub pitch: i8,
    pub rate: i8,
    /// The wheels' speed, as stepped.
    pub speed: i8,
    /// The sensor's level acceleration: its counts summed over the ticks, over 512.
    pub forward: i8,
    /// The change of the pitch gyro from tick to tick: its sizes in counts, summed, over 32.
    pub buzz: u8,
    /// The same for the vertical accelerometer, over 256.
    pub shake: u8,
    /// All that happened in it.
    pub events: u8,
}

impl Moment {
    #[inline(always)]
    pub fn to_bytes(self) -> [u8; MOMENT_BYTES] {
        let Self {
            pitch,
            rate,
            speed,
            forward,
            buzz,
            shake,
            events,
        } = self;
        [
            pitch as u8,
            rate as u8,
            speed as u8,
            forward as u8,
            buzz,
            shake,
            events,
        ]
    }

    pub fn from_bytes(
        [pitch, rate, speed, forward, buzz, shake, events]: [u8; MOMENT_BYTES],
    ) -> Self {
        Self {
            pitch: pitch as i8,
            rate: rate as i8,
            speed: speed as i8,
            forward: forward as i8,
            buzz,
            shake,
            events,
        }
    }
}
