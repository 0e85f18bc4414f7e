//! CRC-16/IBM-3740 (polynomial 0x1021, start 0xFFFF), which guards frames and the EEPROM.

/// A running checksum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Crc(pub u16);

impl Crc {
    pub const START: Self = Self(0xFFFF);

    /// Takes in one byte. The shifts fold eight rounds of the polynomial into one, which needs
    /// no table: the chip has no RAM to spare for one.
    pub fn add(&mut self, byte: u8) {
        let [high, low] = self.0.to_be_bytes();
        let mut x = high ^ byte;
        x ^= x >> 4;
        self.0 = u16::from_be_bytes([low ^ (x << 4) ^ (x >> 3), x ^ (x << 5)]);
    }

    /// The checksum of `bytes`.
    #[inline(never)]
    pub fn of(bytes: &[u8]) -> u16 {
        let mut crc = Self::START;
        for &byte in bytes {
            crc.add(byte);
        }
        crc.0
    }
}
