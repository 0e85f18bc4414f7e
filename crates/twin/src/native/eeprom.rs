//! The EEPROM.

use protocol::EEPROM_BYTES;

/// A write erases the cell, then programs it.
const WRITE_NS: u64 = 3_400_000;

#[derive(Clone)]
pub struct Eeprom {
    pub bytes: [u8; EEPROM_BYTES],
    written: usize,
    ready_ns: u64,
}

impl Default for Eeprom {
    fn default() -> Self {
        Self {
            bytes: [0xFF; EEPROM_BYTES],
            written: 0,
            ready_ns: 0,
        }
    }
}

impl Eeprom {
    pub fn ready(&self, now_ns: u64) -> bool {
        now_ns >= self.ready_ns
    }

    /// The address register has ten bits.
    pub fn read(&self, address: u16) -> u8 {
        self.bytes[usize::from(address) % EEPROM_BYTES]
    }

    pub fn write(&mut self, now_ns: u64, address: u16, byte: u8) {
        self.written = usize::from(address) % EEPROM_BYTES;
        self.bytes[self.written] = byte;
        self.ready_ns = now_ns + WRITE_NS;
    }

    /// A cell that was being written is left erased, or with only some of its zeros programmed.
    /// A mere reset lets the write finish (ATmega328P, "Preventing EEPROM Corruption").
    pub fn lose_power(&mut self, now_ns: u64) {
        let left_ns = self.ready_ns.saturating_sub(now_ns);
        let unprogrammed_bits = (16 * left_ns).div_ceil(WRITE_NS).min(8);
        self.bytes[self.written] |= ((1u16 << unprogrammed_bits) - 1) as u8;
        self.ready_ns = 0;
    }
}
