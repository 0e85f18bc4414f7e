//! The sensor as an I2C slave, and its INT pin.

use super::Mpu;
use super::registers::{DATA, DATA_LEN, INT_CONFIG, INT_ENABLE, INT_STATUS};

const INT_PULSE_NS: u64 = 50_000;

/// What the sensor takes the next byte for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    Idle,
    Address,
    Pointer,
    Writing,
    Reading,
}

impl Mpu {
    pub fn start(&mut self) {
        self.phase = Phase::Address;
    }

    pub fn stop(&mut self) {
        self.phase = Phase::Idle;
    }

    /// The worst case: the byte that it was sending has only zeros left.
    pub fn abandon(&mut self) {
        if self.phase == Phase::Reading {
            self.faults.stuck_clocks = 9;
        }
        self.phase = Phase::Idle;
    }

    pub fn sda_low(&self, now_ns: u64) -> bool {
        self.faults.stuck_clocks > 0 || now_ns < self.faults.shorted_until_ns
    }

    /// A fault ends the transfer for good, even if the fault ends first.
    fn drop_out_if_faulty(&mut self, now_ns: u64) {
        if self.sda_low(now_ns) || now_ns < self.faults.silent_until_ns {
            self.phase = Phase::Idle;
        }
    }

    pub fn write(&mut self, now_ns: u64, byte: u8) -> bool {
        self.drop_out_if_faulty(now_ns);
        self.phase = match self.phase {
            Phase::Address if byte == self.params.address << 1 => Phase::Pointer,
            Phase::Address if byte >> 1 == self.params.address => {
                self.latch();
                Phase::Reading
            }
            Phase::Pointer => {
                self.pointer = byte;
                Phase::Writing
            }
            Phase::Writing => {
                self.write_register(now_ns, byte);
                Phase::Writing
            }
            _ => Phase::Idle,
        };
        self.phase != Phase::Idle
    }

    /// All the bytes of one read are of one instant.
    fn latch(&mut self) {
        self.latched
            .copy_from_slice(&self.registers[DATA..DATA + DATA_LEN]);
        if self.faults.corrupt_next
            && (DATA - 1..DATA + DATA_LEN).contains(&usize::from(self.pointer))
        {
            self.faults.corrupt_next = false;
            self.latched.fill_with(|| self.bus_noise.byte());
        }
    }

    pub fn read(&mut self, now_ns: u64, ack: bool) -> u8 {
        self.drop_out_if_faulty(now_ns);
        if self.phase != Phase::Reading {
            return if self.sda_low(now_ns) { 0x00 } else { 0xFF };
        }
        if !ack {
            self.phase = Phase::Idle;
        }
        self.read_register(now_ns)
    }

    /// Sets bits of the status, and pulses INT if one of them is enabled.
    pub(super) fn raise(&mut self, now_ns: u64, status: u8) {
        self.registers[INT_STATUS] |= status;
        if status & self.registers[INT_ENABLE] != 0 {
            self.int_pulse_until_ns = now_ns + INT_PULSE_NS;
        }
    }

    pub fn int_high(&self, now_ns: u64) -> bool {
        let config = self.registers[INT_CONFIG];
        let active = if config & 0x20 != 0 {
            self.registers[INT_STATUS] & self.registers[INT_ENABLE] != 0
        } else {
            now_ns < self.int_pulse_until_ns
        };
        active != (config & 0x80 != 0)
    }

    pub fn next_int_change_ns(&self, now_ns: u64) -> u64 {
        if now_ns < self.int_pulse_until_ns {
            self.int_pulse_until_ns
        } else if self.registers[INT_ENABLE] != 0 {
            self.next_sample_ns
        } else {
            u64::MAX
        }
    }
}
