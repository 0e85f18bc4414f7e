//! Keeps the last moments of balancing, and writes them to the EEPROM after a fall. The record's
//! layout is in [`protocol::fall`].

use control::Sensed;
use control::math::{limit, round};
use protocol::fall::{self, MOMENT_BYTES, MOMENT_ROUNDS, MOMENTS, Moment, events};
use protocol::float::Operand;
use protocol::messages::Status;
use protocol::wire::{Half, Message};

use crate::board::Board;
use crate::counters::{add_signed, count, cycle};
use crate::sensor::Readings;
use crate::storage::Cursor;
use crate::{Robot, radio, storage};

/// Where the record is in the EEPROM.
pub const RECORD_AT: u16 = radio::RECORD_END;
const _: () = assert!(RECORD_AT as usize + fall::RECORD_BYTES <= protocol::EEPROM_BYTES);
/// Records that may be written in a row. One more is allowed every 11 minutes, so a robot that
/// stops and starts by itself would take two years to use up a cell's 100,000 writes.
const MOST_IN_A_ROW: u8 = 32;
const RING_BYTES: u8 = (MOMENTS * MOMENT_BYTES) as u8;

/// The record's bytes before the `Status`, and those that lie over its `tick`.
const SUMMARY_BYTES: usize = fall::STATUS_AT + fall::GAINS;

/// The sizes of a reading's changes from tick to tick, summed.
#[derive(Clone, Debug, Default)]
struct Variation {
    sum: u16,
    last: i16,
}

impl Variation {
    #[inline(never)]
    fn add(&mut self, now: i16) {
        let change = now.abs_diff(core::mem::replace(&mut self.last, now));
        self.sum = self.sum.saturating_add(change.min(0x1FFF));
    }
}

#[derive(Clone, Debug)]
pub struct BlackBox {
    /// The ring's oldest byte, and how many moments it holds.
    oldest: u8,
    filled: u8,
    /// The present moment so far.
    rounds: u8,
    events: u8,
    forward: i32,
    buzz: Variation,
    shake: Variation,
    balanced_rounds: u16,
    /// As it was at the fall: the end of a trial changes the gains before they are written.
    summary: [u8; SUMMARY_BYTES],
    /// Bytes of the record still to be written.
    unwritten: u8,
    cursor: Cursor,
    /// Records written lately.
    spent: u8,
    ring: [u8; RING_BYTES as usize],
}

impl Default for BlackBox {
    fn default() -> Self {
        Self {
            oldest: 0,
            filled: 0,
            rounds: 0,
            events: 0,
            forward: 0,
            buzz: Variation::default(),
            shake: Variation::default(),
            balanced_rounds: 0,
            summary: [0; SUMMARY_BYTES],
            unwritten: 0,
            cursor: Cursor::default(),
            spent: 0,
            ring: [0; RING_BYTES as usize],
        }
    }
}

impl BlackBox {
    /// Balancing begins. If the last record is still being written, its moments stay.
    pub fn begin(&mut self) {
        if !self.is_writing() {
            (self.filled, self.balanced_rounds) = (0, 0);
        }
        self.clear_moment();
    }

    #[inline(never)]
    fn clear_moment(&mut self) {
        (self.rounds, self.events, self.forward) = (0, 0, 0);
        (self.buzz.sum, self.shake.sum) = (0, 0);
    }

    /// In each tick.
    #[inline(always)]
    pub fn feel(&mut self, sensed: &Sensed, readings: &Readings) {
        match sensed.forward_counts {
            Some(counts) => add_signed(&mut self.forward, counts),
            None => self.note(events::GAP),
        }
        self.buzz.add(readings.gyro_y());
        self.shake.add(readings.accel_z());
    }

    #[inline(never)]
    pub fn note(&mut self, event: u8) {
        self.events |= event;
    }

    pub fn is_writing(&self) -> bool {
        self.unwritten > 0
    }

    /// Gives up a record of which nothing has been written.
    pub fn discard(&mut self) {
        self.unwritten = 0;
    }

    /// The ring's oldest byte, which becomes its newest.
    #[inline(never)]
    fn turn_ring(&mut self) -> &mut u8 {
        let index = self.oldest.min(RING_BYTES - 1);
        cycle(&mut self.oldest, RING_BYTES);
        &mut self.ring[usize::from(index)]
    }
}

#[inline(never)]
fn small(value: f32) -> i8 {
    round(limit(value, 127.0)) as i8
}

#[inline(always)]
fn packed(gain: &f32) -> u8 {
    fall::pack_gain(*gain)
}

impl Robot {
    /// Starts writing the record, unless too many have been written lately.
    #[inline(never)]
    pub(crate) fn keep_record(&mut self) {
        let this = &mut self.black_box;
        if this.spent >= MOST_IN_A_ROW || this.is_writing() {
            return;
        }
        this.spent += 1;
        this.unwritten = fall::RECORD_BYTES as u8;
        this.cursor.start(RECORD_AT);
        let [
            version,
            restart,
            filled,
            rounds_low,
            rounds_high,
            point_low,
            point_high,
            gains @ ..,
        ] = &mut this.summary;
        (*version, *restart, *filled) = (fall::VERSION, self.restart as u8, this.filled);
        [*rounds_low, *rounds_high] = this.balanced_rounds.to_le_bytes();
        [*point_low, *point_high] = Half::new(self.balancer.balance_point_rad()).0.to_le_bytes();
        for (byte, gain) in gains.iter_mut().zip(&self.store.settings.0) {
            *byte = packed(gain);
        }
    }

    /// Once a round.
    #[inline(always)]
    pub(crate) fn remember(&mut self, balancing: bool) {
        let this = &mut self.black_box;
        // Five and 65,536 have no common factor, so this is once in 65,536 rounds.
        if self.ticks as u16 == 0 && this.spent > 0 {
            this.spent -= 1;
        }
        if !balancing || this.is_writing() {
            return;
        }
        if self.balancer.limited {
            this.note(events::LIMITED);
        }
        if self.balancer.in_hand {
            this.note(events::IN_HAND);
        }
        if !self.command.is_halt() {
            this.note(events::DRIVEN);
        }
        if self.battery.is_sagging() {
            this.note(events::SAG);
        }
        count(&mut this.balanced_rounds);
        if cycle(&mut this.rounds, MOMENT_ROUNDS) {
            self.close_moment();
        }
    }

    #[inline(always)]
    fn close_moment(&mut self) {
        let this = &mut self.black_box;
        let moment = Moment {
            pitch: small(fall::PITCH_PER_RAD.times(&self.sensed.pitch_rad)),
            rate: small(fall::RATE_PER_RAD_S.times(&self.sensed.rate_rad_s)),
            speed: small(fall::SPEED_PER_RAD_S.times(&self.balancer.speed_rad_s)),
            forward: small(this.forward as f32 * (1.0 / 512.0)),
            buzz: (this.buzz.sum >> 5).min(255) as u8,
            shake: (this.shake.sum >> 8) as u8,
            events: this.events,
        };
        for &byte in &moment.to_bytes() {
            *this.turn_ring() = byte;
        }
        if this.filled < MOMENTS as u8 {
            this.filled += 1;
        }
        this.clear_moment();
    }

    /// There is no RAM to keep the status in, so it is made anew for each of its bytes.
    #[inline(always)]
    fn status_byte(&self, at: usize) -> u8 {
        let mut status = [0; Status::LEN];
        self.write_status(&mut status);
        status.get(at).copied().unwrap_or(0)
    }

    /// In each tick: writes a byte of the record, if one is waiting and the EEPROM is free.
    #[inline(always)]
    pub(crate) fn write_record(&mut self, board: &mut impl Board) {
        if !self.black_box.is_writing() || self.is_restart_in_doubt() || !board.eeprom_ready() {
            return;
        }
        let at = fall::RECORD_BYTES as u8 - self.black_box.unwritten;
        self.black_box.unwritten -= 1;
        let byte = match usize::from(at) {
            at @ ..SUMMARY_BYTES => self.black_box.summary[at],
            at @ ..fall::MOMENTS_AT => self.status_byte(at - fall::STATUS_AT),
            ..fall::CRC_AT => *self.black_box.turn_ring(),
            _ => {
                let (address, byte) = self.black_box.cursor.pass_checksum();
                return storage::update(board, address, byte);
            }
        };
        storage::update(board, self.black_box.cursor.pass(byte), byte);
    }
}
