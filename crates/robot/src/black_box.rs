//! Keeps the last moments of balancing, and writes them to the EEPROM after a fall. The record's
//! layout is in [`protocol::fall`].

use control::Sensed;
use control::math::{limit, round};
use protocol::codes::Restart;
use protocol::fall::{self, MOMENT_BYTES, MOMENT_ROUNDS, MOMENTS, Moment, events};
use protocol::messages::Status;
use protocol::settings::Settings;
use protocol::wire::{Half, Message};

use crate::board::Board;
use crate::counters::count;
use crate::storage::Cursor;
use crate::{Robot, radio, storage};

/// Where the record is in the EEPROM.
pub const RECORD_AT: u16 = radio::RECORD_END;
const _: () = assert!(RECORD_AT as usize + fall::RECORD_BYTES <= storage::EEPROM_BYTES);
/// Records that may be written in a row. One more is allowed every 11 minutes, so a robot that
/// stops and starts by itself would take two years to use up a cell's 100,000 writes.
const MOST_IN_A_ROW: u8 = 32;
const RING_BYTES: u8 = (MOMENTS * MOMENT_BYTES) as u8;

#[derive(Clone, Debug, Default)]
pub struct BlackBox {
    /// Where the next moment goes, and how many there are.
    head: u8,
    filled: u8,
    /// The present moment so far.
    rounds: u8,
    events: u8,
    forward: i16,
    buzz: u16,
    shake: u16,
    last_gyro: i16,
    last_accel: i16,
    balanced_rounds: u16,
    balance_point: Half,
    /// As they were at the fall: the end of a trial changes them before they are written.
    gains: [u8; fall::GAINS],
    /// Bytes of the record still to be written.
    unwritten: u8,
    cursor: Cursor,
    /// Records written lately.
    spent: u8,
    ring: [[u8; MOMENT_BYTES]; MOMENTS],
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
        (
            self.rounds,
            self.events,
            self.forward,
            self.buzz,
            self.shake,
        ) = (0, 0, 0, 0, 0);
    }

    /// In each tick, with the pitch gyro and the vertical accelerometer.
    #[inline(always)]
    pub fn feel(&mut self, sensed: &Sensed, gyro: i16, accel: i16) {
        match sensed.forward_counts {
            Some(counts) => self.forward = self.forward.saturating_add(counts >> 4),
            None => self.events |= events::GAP,
        }
        add_change(&mut self.buzz, &mut self.last_gyro, gyro, 3);
        add_change(&mut self.shake, &mut self.last_accel, accel, 0);
    }

    pub fn note(&mut self, event: u8) {
        self.events |= event;
    }

    /// Starts writing the record, unless too many have been written lately.
    #[inline(never)]
    pub fn keep(&mut self, settings: &Settings, balance_point_rad: f32) {
        if self.spent < MOST_IN_A_ROW && !self.is_writing() {
            self.spent += 1;
            self.balance_point = Half::new(balance_point_rad);
            self.unwritten = fall::RECORD_BYTES as u8;
            self.cursor.start(RECORD_AT);
            for (packed, &gain) in self.gains.iter_mut().zip(&settings.0) {
                *packed = fall::pack_gain(gain);
            }
        }
    }

    pub fn is_writing(&self) -> bool {
        self.unwritten > 0
    }
}

/// Adds the size of a reading's change, times 2^`shift`.
#[inline(never)]
fn add_change(sum: &mut u16, last: &mut i16, now: i16, shift: u8) {
    let change = now.abs_diff(core::mem::replace(last, now)).min(0x1FFF);
    *sum = sum.saturating_add(change << (shift & 3));
}

#[inline(never)]
fn small(value: &f32, scale: f32) -> i8 {
    round(limit(value * scale, 127.0)) as i8
}

impl Robot {
    /// Once a round.
    #[inline(never)]
    pub(crate) fn remember(&mut self, balancing: bool) {
        let this = &mut self.black_box;
        // Five and 65,536 have no common factor, so this is once in 65,536 rounds.
        if self.ticks as u16 == 0 {
            this.spent = this.spent.saturating_sub(1);
        }
        if !balancing || this.is_writing() {
            return;
        }
        let event = |happened: bool, event: u8| if happened { event } else { 0 };
        this.events |= event(self.balancer.limited, events::LIMITED)
            | event(self.balancer.in_hand, events::IN_HAND)
            | event(!self.command.is_halt(), events::DRIVEN)
            | event(self.battery.is_sagging(), events::SAG);
        count(&mut this.balanced_rounds);
        this.rounds += 1;
        if this.rounds < MOMENT_ROUNDS {
            return;
        }
        let moment = Moment {
            pitch: small(&self.sensed.pitch_rad, fall::PITCH_PER_RAD),
            rate: small(&self.sensed.rate_rad_s, fall::RATE_PER_RAD_S),
            speed: small(&self.balancer.speed_rad_s, fall::SPEED_PER_RAD_S),
            forward: (this.forward >> 5).clamp(-127, 127) as i8,
            buzz: (this.buzz >> 8) as u8,
            shake: (this.shake >> 8) as u8,
            events: this.events,
        };
        if let Some(slot) = this.ring.get_mut(usize::from(this.head)) {
            *slot = moment.to_bytes();
        }
        this.head = if this.head + 1 < MOMENTS as u8 {
            this.head + 1
        } else {
            0
        };
        this.filled = (this.filled + 1).min(MOMENTS as u8);
        this.clear_moment();
    }

    /// In each tick: writes a byte of the record, if one is waiting and the EEPROM is free.
    #[inline(always)]
    pub(crate) fn write_record(&mut self, board: &mut impl Board) {
        if !self.black_box.is_writing() || !board.eeprom_ready() {
            return;
        }
        let at = fall::RECORD_BYTES as u8 - self.black_box.unwritten;
        self.black_box.unwritten -= 1;
        if at >= fall::CRC_AT as u8 {
            let (address, byte) = self.black_box.cursor.pass_checksum();
            return storage::update(board, address, byte);
        }
        let this = &self.black_box;
        let byte = if let Some(index) = at.checked_sub(fall::MOMENTS_AT as u8) {
            let oldest = this.head * MOMENT_BYTES as u8;
            let index = index
                .checked_sub(RING_BYTES - oldest)
                .unwrap_or(index.wrapping_add(oldest));
            this.ring
                .as_flattened()
                .get(usize::from(index))
                .copied()
                .unwrap_or(0)
        } else {
            self.head_byte(board.restart(), at)
        };
        storage::update(board, self.black_box.cursor.pass(byte), byte);
    }

    /// There is no RAM to keep the record's head in, so it is made anew for each of its bytes.
    #[inline(always)]
    fn head_byte(&self, restart: Restart, at: u8) -> u8 {
        let this = &self.black_box;
        let ([rounds_low, rounds_high], [point_low, point_high]) = (
            this.balanced_rounds.to_le_bytes(),
            this.balance_point.0.to_le_bytes(),
        );
        match at {
            0 => fall::VERSION,
            1 => restart as u8,
            2 => this.filled,
            3 => rounds_low,
            4 => rounds_high,
            5 => point_low,
            6 => point_high,
            7..=10 => this.gains[usize::from(at - 7)],
            _ => {
                let mut status = [0; Status::LEN];
                self.write_status(&mut status);
                status
                    .get(usize::from(at) - fall::STATUS_AT)
                    .copied()
                    .unwrap_or(0)
            }
        }
    }
}
