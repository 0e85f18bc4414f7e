//! The estimator and the balance law: arithmetic on samples and settings, with no register, clock
//! or heap.
//!
//! Axes are X forward, Y left and Z up. Pitch is positive leaning forward, yaw turning left, and a
//! wheel's speed rolling forward, measured against the body.
//!
//! A float operation costs the chip about 150 cycles of a tick's 32,000. So only the angle loop
//! and its limits run in every tick; the rest runs once in a *round* of five, each part in its turn.
#![no_std]

mod balancer;
pub mod damper;
pub mod envelope;
mod estimator;
mod faults;
mod gravity;
mod lift;
pub mod math;
pub mod observer;
pub mod plan;
pub mod skid;
mod stall;
mod stillness;
pub mod torque;
mod trajectory;
mod vector;

pub use balancer::{Balancer, Sensed, Terms};
pub use estimator::Estimator;
pub use faults::{FaultDetector, Symptoms};
pub use lift::{Accelerations, LiftDetector};
pub use stillness::Stillness;
pub use trajectory::{Command, Trajectory};

/// The control period.
pub const TICK_S: f32 = 1.0 / protocol::TICK_HZ as f32;
/// Ticks in a round.
pub const ROUND_TICKS: u8 = 5;
/// Rounds in a second.
pub const ROUND_HZ: u8 = (protocol::TICK_HZ / ROUND_TICKS as u16) as u8;
/// A round's duration.
pub const ROUND_S: f32 = 1.0 / ROUND_HZ as f32;
/// One count of the gyro.
pub const GYRO_RAD_S: f32 = core::f32::consts::PI / 180.0 / protocol::GYRO_COUNTS_PER_DEG_S;
/// One count of the accelerometer.
pub const ACCEL_G: f32 = 1.0 / protocol::ACCEL_COUNTS_PER_G;
