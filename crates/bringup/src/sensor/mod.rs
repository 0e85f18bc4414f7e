//! The motion sensor.

pub mod calibrate;
pub mod dmp;
pub mod health;
pub mod mounting;
mod movement;
mod readings;
mod registers;
pub mod self_test;

pub use readings::{accel_noise_g, settled_pitch_deg};
