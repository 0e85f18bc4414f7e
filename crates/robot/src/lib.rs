//! All that the firmware decides, over one [`board::Board`] trait. The chip and the twin's native
//! tier run this same crate.
//!
//! Nothing here waits. Each part is a small state machine that does a bounded piece of work when
//! [`Robot::tick`] gives it its turn.
#![no_std]

mod battery;
mod black_box;
pub mod board;
mod console;
mod constants;
mod counters;
mod excite;
mod led;
mod modes;
mod noinit;
mod parking;
mod pins;
mod radio;
mod requests;
mod restart;
mod schedule;
mod sensor;
mod spare;
mod spin;
pub mod steps;
pub mod storage;
mod telemetry;
pub mod text;
#[cfg(test)]
mod wraps;

pub use schedule::Robot;
