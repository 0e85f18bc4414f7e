//! What reading and writing each register does.

use super::{EarlyUse, Mpu};
use crate::maths::nanoseconds;

pub const GYRO_OFFSETS: usize = 0x13;
pub const RATE_DIVIDER: usize = 0x19;
pub const CONFIG: usize = 0x1A;
pub const GYRO_CONFIG: usize = 0x1B;
pub const ACCEL_CONFIG: usize = 0x1C;
pub const ACCEL_FILTER: usize = 0x1D;
pub const FIFO_SOURCES: usize = 0x23;
pub const INT_CONFIG: usize = 0x37;
pub const INT_ENABLE: usize = 0x38;
pub const INT_STATUS: usize = 0x3A;
pub const DATA: usize = 0x3B;
pub const DATA_LEN: usize = 14;
const GYRO_DATA: usize = 0x43;
const DATA_END: usize = DATA + DATA_LEN;
const SIGNAL_RESET: usize = 0x68;
pub const USER_CONTROL: usize = 0x6A;
pub const POWER: usize = 0x6B;
pub const STANDBY: usize = 0x6C;
const BANK: usize = 0x6D;
const BANK_OFFSET: usize = 0x6E;
const MEMORY: usize = 0x6F;
pub const PROGRAM_START: usize = 0x70;
const FIFO_COUNT: usize = 0x72;
const FIFO_COUNT_LOW: usize = 0x73;
const FIFO_DATA: usize = 0x74;
const WHO_AM_I: usize = 0x75;

const SLEEP: u8 = 0x40;
/// The factory's self-test codes: accelerometer, then gyro.
pub const SELF_TEST_CODES: [u8; 6] = [15, 13, 18, 12, 17, 14];
/// How long the datasheet says to wait after power-up or a reset.
const START_NS: u64 = 100_000_000;
/// How long a commanded reset really takes. Common libraries wait only 30 ms, and work.
const RESET_S: f64 = 0.025;

impl Mpu {
    pub(super) fn reset(&mut self, now_ns: u64, deaf_s: f64) {
        self.registers = [0; 128];
        self.registers[POWER] = self.traits.power_at_reset;
        self.registers[WHO_AM_I] = self.params.who_am_i.unwrap_or(self.traits.who_am_i);
        for (axis, at) in self.traits.accel_offsets.into_iter().enumerate() {
            self.registers[at..at + 2].copy_from_slice(&self.params.accel_trim[axis].to_be_bytes());
            if self.traits.later {
                self.registers[0x0D + axis] = Self::later_self_test_code(axis);
                self.registers[axis] = Self::later_self_test_code(axis + 3);
            } else {
                self.registers[0x0D + axis] =
                    (SELF_TEST_CODES[axis] >> 2) << 5 | SELF_TEST_CODES[axis + 3];
                self.registers[0x10] |= (SELF_TEST_CODES[axis] & 3) << (4 - 2 * axis);
            }
        }
        self.fifo.clear();
        (self.dmp, self.filters, self.filtered) = Default::default();
        (self.reset_ns, self.ignores_writes_until_ns) = (now_ns, now_ns + nanoseconds(deaf_s));
        self.next_sample_ns = u64::MAX;
        self.configure(now_ns);
    }

    pub(super) fn later_self_test_code(channel: usize) -> u8 {
        if channel < 3 {
            90 + SELF_TEST_CODES[channel]
        } else {
            180 + SELF_TEST_CODES[channel]
        }
    }

    pub(super) fn asleep(&self) -> bool {
        self.registers[POWER] & SLEEP != 0
    }

    pub(super) fn word(&self, at: usize) -> i16 {
        i16::from_be_bytes([self.registers[at], self.registers[at + 1]])
    }

    fn complain(&mut self, how: EarlyUse) {
        if !self.excused {
            self.early_use.get_or_insert(how);
        }
    }

    /// The register that the pointer names; the pointer moves on, except at the two ports.
    fn take_pointer(&mut self) -> usize {
        let at = usize::from(self.pointer & 0x7F);
        if at != MEMORY && at != FIFO_DATA {
            self.pointer = self.pointer.wrapping_add(1);
        }
        at
    }

    fn memory_cell(&mut self) -> Option<&mut u8> {
        let offset = self.registers[BANK_OFFSET];
        self.registers[BANK_OFFSET] = offset.wrapping_add(1);
        self.dmp.cell(self.registers[BANK] & 0x1F, offset)
    }

    pub(super) fn read_register(&mut self, now_ns: u64) -> u8 {
        let at = self.take_pointer();
        let value = match at {
            DATA..DATA_END => {
                if self.asleep() {
                    self.complain(EarlyUse::ReadAsleep);
                } else if at >= GYRO_DATA && now_ns < self.gyro_ready_ns {
                    self.complain(EarlyUse::ReadWhileWaking);
                }
                self.latched[at - DATA]
            }
            MEMORY => self.memory_cell().map_or(0, |cell| *cell),
            FIFO_COUNT => {
                // Reading the high byte latches both.
                self.registers[at..at + 2].copy_from_slice(&(self.fifo.len() as u16).to_be_bytes());
                self.registers[at]
            }
            FIFO_DATA => {
                self.last_fifo_byte = self.fifo.pop_front().unwrap_or(self.last_fifo_byte);
                self.last_fifo_byte
            }
            _ => self.registers[at],
        };
        if at == INT_STATUS || self.registers[INT_CONFIG] & 0x10 != 0 {
            self.registers[INT_STATUS] = 0;
        }
        value
    }

    pub(super) fn write_register(&mut self, now_ns: u64, value: u8) {
        let at = self.take_pointer();
        let starting = now_ns < self.reset_ns + START_NS;
        if starting {
            self.complain(EarlyUse::WrittenWhileStarting(at as u8));
        }
        if now_ns < self.ignores_writes_until_ns.max(self.faults.deaf_until_ns) {
            self.excused |= !starting;
            return;
        }
        match at {
            INT_STATUS..DATA_END | FIFO_COUNT | FIFO_COUNT_LOW | WHO_AM_I | SIGNAL_RESET => {}
            POWER if value & 0x80 != 0 => self.reset(now_ns, RESET_S),
            MEMORY => {
                if let Some(cell) = self.memory_cell() {
                    *cell = value;
                }
            }
            FIFO_DATA => self.enqueue(now_ns, &[value]),
            USER_CONTROL => self.control(value),
            _ => {
                self.registers[at] = value;
                if matches!(at, CONFIG | ACCEL_FILTER | POWER) {
                    self.configure(now_ns);
                }
            }
        }
    }

    /// The low four bits are resets that clear themselves.
    fn control(&mut self, value: u8) {
        self.registers[USER_CONTROL] = value & 0xF0;
        if value & 0x08 != 0 {
            self.dmp.restart();
        }
        if value & 0x04 != 0 {
            self.fifo.clear();
        }
        if value & 0x01 != 0 {
            self.registers[DATA..DATA_END].fill(0);
        }
    }
}
