//! The `spm` instruction, with which a bootloader writes flash.

use crate::cpu::Cpu;
use crate::{FLASH_BYTES, cycles_in_us};

// SPMCSR
const ENABLE: u8 = 0x01;
const FILL: u8 = ENABLE;
const ERASE: u8 = 0x02 | ENABLE;
const WRITE: u8 = 0x04 | ENABLE;

const PAGE_BYTES: usize = 128;
/// The largest boot section begins here, and `spm` does nothing below it.
const BOOT_SECTION: usize = 0x7000;
/// The upper end of the datasheet's 3.7 to 4.5 ms.
const PAGE_CYCLES: u64 = cycles_in_us(4_500);
const ARMED_CYCLES: u64 = 4;

#[derive(Clone)]
pub struct Programmer {
    command: u8,
    command_until: u64,
    busy_until: u64,
    page: [u8; PAGE_BYTES],
}

impl Default for Programmer {
    fn default() -> Self {
        Self {
            command: 0,
            command_until: 0,
            busy_until: 0,
            page: [0xff; PAGE_BYTES],
        }
    }
}

impl Programmer {
    pub fn read(&self, now: u64) -> u8 {
        if now < self.command_until.max(self.busy_until) {
            self.command
        } else {
            0
        }
    }

    pub fn write(&mut self, value: u8, now: u64) {
        if now >= self.busy_until {
            (self.command, self.command_until) = (value & 0x1f, now + ARMED_CYCLES);
        }
    }

    pub fn store(&mut self, cpu: &mut Cpu) {
        let now = cpu.cycle();
        let armed = now <= std::mem::take(&mut self.command_until);
        if !armed || (cpu.pc() as usize) < BOOT_SECTION {
            return;
        }
        let registers = cpu.registers();
        let z = usize::from(u16::from_le_bytes([registers[30], registers[31]])) % FLASH_BYTES;
        let (page, offset) = (z - z % PAGE_BYTES, (z % PAGE_BYTES) & !1);
        match self.command {
            FILL => return self.page[offset..][..2].copy_from_slice(&registers[..2]),
            ERASE => cpu.flash_mut()[page..][..PAGE_BYTES].fill(0xff),
            WRITE => {
                // Writing only clears bits.
                for (cell, byte) in cpu.flash_mut()[page..].iter_mut().zip(&mut self.page) {
                    *cell &= std::mem::replace(byte, 0xff);
                }
            }
            _ => return,
        }
        self.busy_until = now + PAGE_CYCLES;
    }
}
