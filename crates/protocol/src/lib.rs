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
pub mod presets;
pub mod settings;
pub mod wire;

/// Control ticks in a second.
pub const TICK_HZ: u16 = 500;
/// The link's speed, with 8 data bits, no parity and 1 stop bit.
pub const BAUD: u32 = 115_200;
/// The gyro's scale at the range that the firmware sets, ±2000 °/s.
pub const GYRO_COUNTS_PER_DEG_S: f32 = 16.4;
/// The accelerometer's scale at the range that the firmware sets, ±16 g.
pub const ACCEL_COUNTS_PER_G: f32 = 2048.0;
