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
use protocol::EEPROM_BYTES;
use protocol::crc::Crc;
use protocol::float::{Operand, is_same};
use protocol::settings::{COUNT, Settings};

use crate::board::Board;
use crate::counters::count_down;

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
    let mut store = Store {
        settings: *settings,
        ..Store::default()
    };
    store.save();
    while store.is_busy() {
        let (address, byte) = store.next_byte(0);
        bytes[usize::from(address)] = byte;
    }
    bytes
}

/// A place in a record of the EEPROM, and the checksum of the record's bytes before it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cursor {
    address: u16,
    crc: Crc,
}

impl Cursor {
    #[inline(never)]
    pub fn start(&mut self, address: u16) {
        (self.address, self.crc) = (address, Crc::START);
    }

    /// Moves past `byte`, and returns its address.
    #[inline(never)]
    pub fn pass(&mut self, byte: u8) -> u16 {
        let address = self.address;
        self.address += 1;
        self.crc.add(byte);
        address
    }

    /// Moves past the next byte of the checksum itself, and returns its address and value.
    #[inline(always)]
    pub fn pass_checksum(&mut self) -> (u16, u8) {
        let Crc { low, high } = self.crc;
        let address = self.pass(low);
        self.crc.low = high;
        (address, low)
    }

    #[inline(never)]
    fn read(&mut self, board: &mut impl Board) -> u8 {
        let byte = board.eeprom_read(self.address);
        self.pass(byte);
        byte
    }

    /// Whether the checksum comes next.
    #[inline(always)]
    fn is_at_checksum(&mut self, board: &mut impl Board) -> bool {
        let Crc { low, high } = self.crc;
        self.read(board) == low && self.read(board) == high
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
    stored_entries: u8,
    cursor: Cursor,
    /// The next setting to load or save.
    id: u8,
    /// In a load, the entries not yet read.
    entries: u8,
    /// The entry that is being read or written.
    entry: [u8; ENTRY_BYTES as usize],
    /// Which byte a save writes next: of the header, of an entry, or of the end.
    step: u8,
    unsaved: bool,
    /// Whether a load has changed a setting that describes the hardware.
    reloaded: bool,
    trial_rounds: u16,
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
            stored_entries: 0,
            cursor: Cursor::default(),
            id: 0,
            entries: 0,
            entry: [0; ENTRY_BYTES as usize],
            step: 0,
            unsaved: false,
            reloaded: false,
            trial_rounds: 0,
            settings: Settings([0.0; COUNT]),
        }
    }
}

impl Store {
    /// Reads the settings after a reset.
    #[inline(always)]
    pub fn load(&mut self, board: &mut impl Board) {
        self.consider(board, 0);
        self.consider(board, SLOT_BYTES);
        self.revert();
        while self.is_busy() {
            self.load_one(board);
        }
        self.reloaded = false;
    }

    /// Takes a slot into use, if it holds a whole set of ours and the newest so far.
    #[inline(never)]
    fn consider(&mut self, board: &mut impl Board, slot: u16) {
        let cursor = &mut self.cursor;
        cursor.start(slot);
        if cursor.read(board) != MAGIC || cursor.read(board) != VERSION {
            return;
        }
        let (generation, entries) = (cursor.read(board), cursor.read(board));
        if entries > MAX_ENTRIES || (self.stored && generation != self.generation.wrapping_add(1)) {
            return;
        }
        for _ in 0..entries {
            for _ in 0..ENTRY_BYTES as u8 {
                cursor.read(board);
            }
        }
        if cursor.is_at_checksum(board) {
            (self.stored, self.slot, self.generation) = (true, slot, generation);
            self.stored_entries = entries;
        }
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
        let (address, byte) = self.next_byte(self.generation);
        update(board, address, byte);
    }

    /// Entries are in the order of their ids, so one pass finds them all.
    #[inline(never)]
    fn load_one(&mut self, board: &mut impl Board) {
        let id = self.id;
        if usize::from(id) >= COUNT {
            (self.job, self.unsaved) = (Job::Idle, false);
            return;
        }
        let mut value = board.range(id).default;
        if self.entries > 0 {
            read(board, self.cursor.address, &mut self.entry);
            let [entry_id, bytes @ ..] = self.entry;
            if entry_id <= id {
                self.entries -= 1;
                self.cursor.address += ENTRY_BYTES;
                if entry_id < id {
                    return;
                }
                if allows(board, id, f32::from_le_bytes(bytes)) {
                    value = f32::from_le_bytes(bytes);
                }
            }
        }
        self.id += 1;
        if !is_same(value, self.setting(id)) && !is_live(board, id) {
            self.reloaded = true;
        }
        value.store(self.setting(id));
    }

    /// `id` is below the count of settings.
    #[inline(never)]
    pub fn setting(&mut self, id: u8) -> &mut f32 {
        &mut self.settings.0[usize::from(id).min(COUNT - 1)]
    }

    #[inline(always)]
    pub fn set(&mut self, id: u8, value: f32) {
        value.store(self.setting(id));
        self.unsaved = true;
    }

    /// Begins to write the spare slot, which is the one in use from now on.
    #[inline(always)]
    pub fn save(&mut self) {
        self.slot = if self.stored {
            SLOT_BYTES - self.slot
        } else {
            0
        };
        self.generation = self.generation.wrapping_add(1);
        self.cursor.start(self.slot);
        (self.job, self.id, self.step, self.trial_rounds) = (Job::Saving, 0, 0, 0);
    }

    /// The next byte of a save, and its address.
    #[inline(always)]
    fn next_byte(&mut self, generation: u8) -> (u16, u8) {
        const ID: u8 = HEADER_BYTES as u8;
        const VALUE: u8 = ID + 1;
        const CHECKSUM: u8 = ID + ENTRY_BYTES as u8;
        const SEAL: u8 = CHECKSUM + 2;
        let step = self.step;
        self.step += 1;
        let byte = match step {
            0 => return (self.cursor.pass(MAGIC), 0xFF),
            1 => VERSION,
            2 => generation,
            3 => COUNT as u8,
            ID => {
                let value = self.setting(self.id).to_le_bytes();
                self.entry[1..].copy_from_slice(&value);
                self.id
            }
            VALUE..CHECKSUM => {
                if self.step == CHECKSUM && usize::from(self.id) < COUNT - 1 {
                    (self.id, self.step) = (self.id + 1, ID);
                }
                self.entry[usize::from(step - ID)]
            }
            CHECKSUM..SEAL => return self.cursor.pass_checksum(),
            SEAL => return (self.slot, MAGIC),
            _ => {
                // This comes once the EEPROM has finished, and changes no byte.
                (self.job, self.stored, self.unsaved) = (Job::Idle, true, false);
                self.stored_entries = COUNT as u8;
                return (self.slot, MAGIC);
            }
        };
        (self.cursor.pass(byte), byte)
    }

    #[inline(never)]
    pub fn revert(&mut self) {
        (self.job, self.id, self.trial_rounds) = (Job::Loading, 0, 0);
        self.entries = self.stored_entries;
        self.cursor.start(self.slot + HEADER_BYTES);
    }

    pub fn start_trial(&mut self, seconds: u8) {
        self.trial_rounds = u16::from(seconds) * u16::from(ROUND_HZ);
    }

    /// Once a round.
    pub fn count_down_trial(&mut self) {
        if count_down(&mut self.trial_rounds) {
            self.revert();
        }
    }

    /// Ends a trial badly, if there is one.
    pub fn fail_trial(&mut self) {
        if self.is_on_trial() {
            self.trial_rounds = 1;
        }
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

/// Whether a setting may change while the robot balances.
#[inline(never)]
pub(crate) fn is_live(board: &impl Board, id: u8) -> bool {
    board.range(id).live
}

/// Whether a setting may have this value.
#[inline(never)]
pub(crate) fn allows(board: &impl Board, id: u8, value: f32) -> bool {
    board.range(id).allows(value)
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
