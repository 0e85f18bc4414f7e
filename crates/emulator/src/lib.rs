//! An ATmega328P at 16 MHz, as on an Arduino UNO.
//!
//! simavr decodes and times the instructions. The interrupt logic and the peripherals are written
//! here from the datasheet (Atmel 42735B), because simavr's are kinder than the silicon: its
//! interrupts are entered in no time, its UART never overruns, its EEPROM writes at once. What is
//! not modelled is reported as a [`Violation`] when a program uses it.
//!
//! A [`Chip`] meets the world only through a [`Wiring`] and a few inputs. Runs repeat exactly, and
//! chips share nothing, so each thread can have its own.

mod chip;
#[allow(unsafe_code)]
mod cpu;
mod io;
mod usage;
mod violation;
mod wiring;

pub use chip::{Chip, Reset};
pub use usage::{Profile, Usage, VECTOR_NAMES, VectorUsage};
pub use violation::Violation;
pub use wiring::{Drive, HeldLow, Unwired, Wiring};

/// The UNO's clock.
pub const CLOCK_HZ: u64 = 16_000_000;
/// Program memory, the bootloader's part included.
pub const FLASH_BYTES: usize = 32_768;
/// The EEPROM's size.
pub const EEPROM_BYTES: usize = 1024;
/// The first address of RAM.
pub const RAM_START: u16 = 0x100;
/// The last address of RAM, where the stack begins.
pub const RAM_END: u16 = 0x8ff;
/// Pins have their Arduino numbers: D0 to D13, then A0 to A5 as 14 to 19.
pub const PINS: u8 = 20;
/// The I2C data pin, A4.
pub const SDA_PIN: u8 = 18;
/// The I2C clock pin, A5.
pub const SCL_PIN: u8 = 19;

/// The cycle of an event that is not going to happen.
const NEVER: u64 = u64::MAX;

const fn cycles_in_us(us: u64) -> u64 {
    us * CLOCK_HZ / 1_000_000
}
