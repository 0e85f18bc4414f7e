//! CRC-16/IBM-3740 (polynomial 0x1021, start 0xFFFF), which guards frames and the EEPROM.

/// A running checksum. Its halves are apart because the chip's compiler takes 16 bytes to join two.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Crc {
    pub low: u8,
    pub high: u8,
}

impl Crc {
    pub const START: Self = Self {
        low: 0xFF,
        high: 0xFF,
    };

    /// After one more byte. The shifts fold eight rounds of the polynomial into one, which needs
    /// no table: the chip has no RAM to spare for one.
    #[inline(always)]
    fn with(self, byte: u8) -> Self {
        let mut x = self.high ^ byte;
        x ^= x >> 4;
        Self {
            low: x ^ (x << 5),
            high: self.low ^ (x << 4) ^ (x >> 3),
        }
    }

    /// Takes in one byte.
    #[inline(never)]
    pub fn add(&mut self, byte: u8) {
        *self = self.with(byte);
    }

    /// After `bytes`, from the start.
    #[inline(never)]
    pub fn after(bytes: &[u8]) -> Self {
        let mut crc = Self::START;
        for &byte in bytes {
            crc = crc.with(byte);
        }
        crc
    }

    /// The checksum of `bytes`.
    pub fn of(bytes: &[u8]) -> u16 {
        let Self { low, high } = Self::after(bytes);
        u16::from_le_bytes([low, high])
    }
}
