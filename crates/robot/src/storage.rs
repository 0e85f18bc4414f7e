//! The settings in the EEPROM.
//!
//! There are two slots, and a save goes to the one not in use. Its first byte is cleared first and
//! set last, so a power cut at any byte leaves the old set or the new one.
//!
//! | Byte | Holds |
//! |---|---|
//! | 0 | `t` (0x74) |
//! | 1 | The format's version, 1 |
//! | 2 | The generation; of two whole slots, the one that is one ahead is in use |
//! | 3 | The number of entries |
//! | 4… | Entries: an id, then its value as a little-endian `f32` |
//! | last two | The checksum of all before, low byte first |
//!
//! A setting with no entry, or with one out of range, takes its default. An unknown id is skipped.

use control::ROUND_HZ;
use protocol::crc::Crc;
use protocol::settings::{COUNT, Settings};

use crate::board::Board;

/// The size of the EEPROM.
pub const EEPROM_BYTES: usize = 1024;
/// The first byte after both slots.
pub const SLOTS_END: u16 = 2 * SLOT_BYTES;

const MAGIC: u8 = b't';
const VERSION: u8 = 1;
const MAX_ENTRIES: u8 = 64;
const HEADER_BYTES: u16 = 4;
const ENTRY_BYTES: u16 = 5;
const SLOT_BYTES: u16 = HEADER_BYTES + MAX_ENTRIES as u16 * ENTRY_BYTES + 2;
const _: () = assert!(COUNT <= MAX_ENTRIES as usize);

/// An erased EEPROM in which `settings` have been saved.
pub fn image(settings: &Settings) -> [u8; EEPROM_BYTES] {
    let mut bytes = [0xFF; EEPROM_BYTES];
    let mut writer = Writer::default();
    while let Some((offset, byte)) = writer.next(settings, 0) {
        bytes[usize::from(offset)] = byte;
    }
    bytes
}

/// Yields a slot's bytes, in the order that they are written.
#[derive(Clone, Debug, Default)]
struct Writer {
    offset: u16,
    id: u8,
    /// Which of an entry's bytes is next.
    part: u8,
    crc: u16,
}

impl Writer {
    const CRC_AT: u16 = HEADER_BYTES + COUNT as u16 * ENTRY_BYTES;

    #[inline(always)]
    fn next(&mut self, settings: &Settings, generation: u8) -> Option<(u16, u8)> {
        let offset = self.offset;
        self.offset += 1;
        let mut crc = Crc(self.crc);
        let byte = match offset {
            0 => {
                crc = Crc::START;
                MAGIC
            }
            1 => VERSION,
            2 => generation,
            3 => COUNT as u8,
            HEADER_BYTES..Self::CRC_AT => self.entry_byte(settings),
            _ => {
                let [low, high] = self.crc.to_le_bytes();
                return match offset - Self::CRC_AT {
                    0 => Some((offset, low)),
                    1 => Some((offset, high)),
                    2 => Some((0, MAGIC)),
                    _ => None,
                };
            }
        };
        crc.add(byte);
        self.crc = crc.0;
        Some((offset, if offset == 0 { 0xFF } else { byte }))
    }

    #[inline(always)]
    fn entry_byte(&mut self, settings: &Settings) -> u8 {
        let (id, part) = (self.id, self.part);
        (self.id, self.part) = if part == 4 {
            (id + 1, 0)
        } else {
            (id, part + 1)
        };
        match (part.checked_sub(1), settings.0.get(usize::from(id))) {
            (Some(index), Some(value)) => value.to_le_bytes()[usize::from(index & 3)],
            _ => id,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Job {
    #[default]
    Idle,
    Saving,
    Loading,
}

/// The settings in use, and the work of saving and restoring them a little in each tick.
#[derive(Clone, Debug)]
pub struct Store {
    job: Job,
    /// Whether a slot is in use, and where.
    stored: bool,
    slot: u16,
    generation: u8,
    /// The next id to load, and the entry at which to look for it.
    load_id: u8,
    load_entry: u8,
    unsaved: bool,
    /// Whether a load has changed a setting that describes the hardware.
    reloaded: bool,
    trial_rounds: u16,
    writer: Writer,
    pub settings: Settings,
}

impl Default for Store {
    /// All zeros, until [`Store::load`]: the defaults are in the chip's flash, not in its RAM.
    #[inline(always)]
    fn default() -> Self {
        Self {
            job: Job::Idle,
            stored: false,
            slot: 0,
            generation: 0,
            load_id: 0,
            load_entry: 0,
            unsaved: false,
            reloaded: false,
            trial_rounds: 0,
            writer: Writer::default(),
            settings: Settings([0.0; COUNT]),
        }
    }
}

impl Store {
    /// Reads the settings after a reset.
    #[inline(never)]
    pub fn load(&mut self, board: &mut impl Board) {
        for slot in [0, SLOT_BYTES] {
            if let Some(generation) = whole_slot(board, slot)
                && (!self.stored || generation == self.generation.wrapping_add(1))
            {
                (self.stored, self.slot, self.generation) = (true, slot, generation);
            }
        }
        self.revert();
        while self.job == Job::Loading {
            self.load_one(board);
        }
        self.reloaded = false;
    }

    /// In each tick: at most one byte written, or one setting read.
    #[inline(always)]
    pub fn work(&mut self, board: &mut impl Board) {
        if self.job == Job::Idle || !board.eeprom_ready() {
            return;
        }
        if self.job == Job::Loading {
            return self.load_one(board);
        }
        let spare = if self.stored {
            SLOT_BYTES - self.slot
        } else {
            0
        };
        let generation = self.generation.wrapping_add(1);
        match self.writer.next(&self.settings, generation) {
            Some((offset, byte)) => update(board, spare + offset, byte),
            None => {
                (self.stored, self.slot, self.generation) = (true, spare, generation);
                (self.job, self.unsaved) = (Job::Idle, false);
            }
        }
    }

    /// Entries are in the order of their ids, so one pass finds them all.
    #[inline(never)]
    fn load_one(&mut self, board: &mut impl Board) {
        let id = self.load_id;
        let (Some(range), Some(setting)) =
            (board.range(id), self.settings.0.get_mut(usize::from(id)))
        else {
            (self.job, self.unsaved) = (Job::Idle, false);
            return;
        };
        let mut value = range.default;
        if self.stored && self.load_entry < board.eeprom_read(self.slot + 3) {
            let mut entry = [0; ENTRY_BYTES as usize];
            read(
                board,
                self.slot + HEADER_BYTES + u16::from(self.load_entry) * ENTRY_BYTES,
                &mut entry,
            );
            let [entry_id, bytes @ ..] = entry;
            self.load_entry += u8::from(entry_id <= id);
            if entry_id < id {
                return;
            }
            if entry_id == id && range.allows(f32::from_le_bytes(bytes)) {
                value = f32::from_le_bytes(bytes);
            }
        }
        self.reloaded |= !range.live && setting.to_bits() != value.to_bits();
        *setting = value;
        self.load_id += 1;
    }

    pub fn differs(&self, id: u8, value: f32) -> bool {
        self.settings
            .0
            .get(usize::from(id))
            .is_some_and(|setting| setting.to_bits() != value.to_bits())
    }

    pub fn set(&mut self, id: u8, value: f32) {
        if let Some(setting) = self.settings.0.get_mut(usize::from(id)) {
            (*setting, self.unsaved) = (value, true);
        }
    }

    pub fn save(&mut self) {
        (self.job, self.writer, self.trial_rounds) = (Job::Saving, Writer::default(), 0);
    }

    #[inline(never)]
    pub fn revert(&mut self) {
        (self.job, self.load_id, self.load_entry, self.trial_rounds) = (Job::Loading, 0, 0, 0);
    }

    pub fn start_trial(&mut self, seconds: u8) {
        self.trial_rounds = u16::from(seconds) * u16::from(ROUND_HZ);
    }

    /// Once a round.
    pub fn count_down_trial(&mut self) {
        if self.trial_rounds == 1 {
            self.revert();
        }
        self.trial_rounds = self.trial_rounds.saturating_sub(1);
    }

    /// Ends a trial badly, if there is one.
    pub fn fail_trial(&mut self) {
        self.trial_rounds = self.trial_rounds.min(1);
    }

    /// Whether a load that has ended since the last call changed the hardware's description.
    pub fn take_reloaded(&mut self) -> bool {
        !self.is_busy() && core::mem::take(&mut self.reloaded)
    }

    pub fn is_busy(&self) -> bool {
        self.job != Job::Idle
    }

    pub fn is_stored(&self) -> bool {
        self.stored
    }

    pub fn is_on_trial(&self) -> bool {
        self.trial_rounds > 0
    }

    pub fn is_unsaved(&self) -> bool {
        self.unsaved
    }
}

/// The slot's generation, if it holds a whole set of ours.
#[inline(always)]
fn whole_slot(board: &mut impl Board, slot: u16) -> Option<u8> {
    let mut header = [0; HEADER_BYTES as usize];
    read(board, slot, &mut header);
    let [MAGIC, VERSION, generation, entries @ 0..=MAX_ENTRIES] = header else {
        return None;
    };
    let end = slot + HEADER_BYTES + u16::from(entries) * ENTRY_BYTES;
    let mut crc = Crc::START;
    for address in slot..end {
        crc.add(board.eeprom_read(address));
    }
    let mut written = [0; 2];
    read(board, end, &mut written);
    (u16::from_le_bytes(written) == crc.0).then_some(generation)
}

#[inline(never)]
pub(crate) fn read(board: &mut impl Board, address: u16, bytes: &mut [u8]) {
    for (address, byte) in (address..).zip(bytes) {
        *byte = board.eeprom_read(address);
    }
}

/// Writes a byte unless it is there already, which spares the cell and 3.4 ms.
#[inline(never)]
pub(crate) fn update(board: &mut impl Board, address: u16, byte: u8) {
    if board.eeprom_read(address) != byte {
        board.eeprom_write(address, byte);
    }
}
