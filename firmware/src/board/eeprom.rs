//! The EEPROM (datasheet, "EEPROM Data Memory").

use core::arch::asm;

use super::registers::*;
use super::shared::{spin, uninterrupted};

const READ: u8 = 0x01;
const WRITING: u8 = 0x02;

pub fn is_ready() -> bool {
    EECR.read() & WRITING == 0
}

/// A write goes on through a reset. This gives it up to 10 ms, three times what it needs.
#[inline(always)]
pub fn finish_write() {
    for _ in 0..210u8 {
        if !is_ready() {
            spin(255);
        }
    }
}

#[inline(never)]
pub fn read(address: u16) -> u8 {
    EEAR.write_word(address);
    EECR.write(READ);
    EEDR.read()
}

pub fn write(address: u16, byte: u8) {
    EEAR.write_word(address);
    EEDR.write(byte);
    EECR.write(0);
    // SAFETY: this only starts the write. EEPE must follow EEMPE within four cycles.
    uninterrupted(|| unsafe { asm!("sbi {eecr}, 2", "sbi {eecr}, 1", eecr = const EECR.io()) });
}
