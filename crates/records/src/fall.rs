//! The black box's record of a fall: its bytes, and the file that keeps them with the settings.

use protocol::codes::Restart;
use protocol::crc::Crc;
use protocol::fall::{
    CRC_AT, GAINS, MOMENT_BYTES, MOMENTS, MOMENTS_AT, Moment, RECORD_BYTES, STATUS_AT, VERSION,
};
use protocol::messages::Status;
use protocol::settings::Settings;
use protocol::wire::{Half, Message};

use crate::settings;

/// The key that a settings file gains when it keeps a record.
pub(crate) const KEY: &str = "fall_record";

/// Why there is no record to read.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("There is no record: the robot has not fallen since it got teeter's firmware.")]
    Blank,
    #[error(
        "There is no whole record: the power went off within a second of the last fall, or \
         another sketch left these bytes. After the next fall, wait a second before switching off."
    )]
    Damaged,
    #[error("The record has version {0}, and this teeter reads version {VERSION}. Update teeter.")]
    Newer(u8),
    #[error(
        "It has no line `{KEY}` with {RECORD_BYTES} bytes in hex, so it is no saved record. \
         `teeter diagnose --save FILE` makes one."
    )]
    NoRecord,
    #[error(transparent)]
    Settings(#[from] settings::Error),
}

/// A record, checked. [`protocol::fall`] says what each part means.
#[derive(Clone, Debug, PartialEq)]
pub struct Record {
    pub restart: Restart,
    pub balanced_rounds: u16,
    pub balance_point_rad: f32,
    /// Packed.
    pub gains: [u8; GAINS],
    /// Its `tick` is not kept, and is 0.
    pub status: Status,
    /// Oldest first.
    pub moments: Vec<Moment>,
}

impl Record {
    pub fn parse(bytes: &[u8; RECORD_BYTES]) -> Result<Self, Error> {
        if bytes.iter().all(|&byte| byte == bytes[0]) {
            return Err(Error::Blank);
        }
        if Crc::of(&bytes[..CRC_AT]).to_le_bytes() != bytes[CRC_AT..] {
            return Err(Error::Damaged);
        }
        let [version, restart, filled, r0, r1, p0, p1, ..] = *bytes;
        if version > VERSION {
            return Err(Error::Newer(version));
        }
        let mut status = [0; Status::LEN];
        let kept = &bytes[STATUS_AT + GAINS..MOMENTS_AT];
        status[GAINS..][..kept.len()].copy_from_slice(kept);
        let status = Status::read(&status).ok_or(Error::Damaged)?;
        let balance_point = Half(u16::from_le_bytes([p0, p1]));
        let numbers = [balance_point, status.battery_v, status.lowest_battery_v];
        let sane = version == VERSION && numbers.iter().all(|half| half.get().abs() <= 100.0);
        let empty = MOMENTS.checked_sub(filled.into()).filter(|_| sane);
        let (slots, _) = bytes[MOMENTS_AT..CRC_AT].as_chunks::<MOMENT_BYTES>();
        let slots = &slots[empty.ok_or(Error::Damaged)?..];
        Ok(Self {
            restart: Restart::from_code(restart),
            balanced_rounds: u16::from_le_bytes([r0, r1]),
            balance_point_rad: balance_point.get(),
            gains: std::array::from_fn(|id| bytes[STATUS_AT + id]),
            status,
            moments: slots.iter().copied().map(Moment::from_bytes).collect(),
        })
    }
}

/// A record's bytes with the robot's settings. Its file is a settings file with one more line.
#[derive(Clone, Debug, PartialEq)]
pub struct Saved {
    pub bytes: [u8; RECORD_BYTES],
    pub settings: Settings,
}

impl Saved {
    /// The file's text.
    pub fn write(&self) -> String {
        let hex = hex::encode(self.bytes);
        format!(
            "# A fall, and the robot's settings. Read it with `teeter diagnose FILE`.\n\
             {KEY} = \"{hex}\"\n\n{}",
            settings::write(&self.settings)
        )
    }

    /// Whether a line of a file is the one that holds a record.
    pub fn is_record_line(line: &str) -> bool {
        let key = line.split('=').next().unwrap_or_default();
        key.trim().eq_ignore_ascii_case(KEY)
    }

    /// Reads a file's text. The bytes are not checked yet.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let line = text.lines().find(|line| Self::is_record_line(line));
        let hex = line.and_then(|line| line.split(['"', '\'']).nth(1));
        let bytes = hex
            .and_then(|hex| hex::decode(hex).ok()?.try_into().ok())
            .ok_or(Error::NoRecord)?;
        let changes = settings::parse(text)?;
        let settings = Settings::default().with(&changes);
        Ok(Self { bytes, settings })
    }
}
