//! What the robot and its clients agree on: frames, messages, codes and the settings table.
//!
//! Each of these is written once, with its words beside it. The firmware refers only to the
//! numbers, so no text reaches the chip; the command, the app and the manual derive the rest.
#![no_std]

pub mod codes;
pub mod crc;
pub mod fall;
pub mod float;
pub mod frame;
pub mod messages;
pub mod mounting;
pub mod pins;
pub mod presets;
pub mod settings;
pub mod wire;

/// Control ticks in a second.
pub const TICK_HZ: u16 = 500;
/// The link's speed, with 8 data bits, no parity and 1 stop bit.
pub const BAUD: u32 = 115_200;
/// Its speed with a module that cannot be set up.
pub const SLOW_BAUD: u32 = 9600;
/// At that speed the robot streams one message in so many 10 ms, which fills half of the line.
pub const SLOW_STREAM_PERIOD: u8 = 10;
/// The gyro's scale at the range that the firmware sets, ±2000 °/s.
pub const GYRO_COUNTS_PER_DEG_S: f32 = 16.4;
/// The accelerometer's scale at the range that the firmware sets, ±16 g.
pub const ACCEL_COUNTS_PER_G: f32 = 2048.0;
/// The units of the sensor's offset registers, whatever its range.
pub const OFFSET_UNITS_PER_G: f32 = 2048.0;
pub const OFFSET_UNITS_PER_DEG_S: f32 = 32.8;
/// Standard gravity.
pub const G_M_S2: f32 = 9.806_65;
/// A NEMA 17's full steps in a turn.
pub const FULL_STEPS: u32 = 200;
/// The fastest stepping. Both motors at this rate take 22% of the processor.
pub const MAX_STEPS_PER_S: f32 = 28_000.0;
/// The ATmega328P's EEPROM.
pub const EEPROM_BYTES: usize = 1024;
/// The flash that a Nano's bootloader leaves free; an UNO's leaves more.
pub const MAX_IMAGE_BYTES: usize = 30_720;
