//! The robot's physics and devices, as its firmware meets them: at pins and buses.
//!
//! [`Params`] describes a robot, [`Plant`] simulates it, and an [`Event`] is something that happens
//! to it. Nothing here knows about the controller.
//!
//! Axes: X forward, Y left, Z up. Pitch is positive leaning forward, yaw is positive turning left.
//! Times are nanoseconds since power-up. A run depends only on its inputs and its seed.
//!
//! ```
//! use plant::{Event, Params, Plant};
//!
//! let mut plant = Plant::new(&Params::default(), 1);
//! plant.place(2.0);
//! plant.apply(&Event::LetGo);
//! plant.advance_to(2_000_000_000);
//! assert!(plant.state().lying);
//! ```

mod contact;
mod driver;
mod event;
mod floor;
mod hand;
mod hub;
mod maths;
pub mod mechanics;
pub mod motor;
mod mpu;
pub mod params;
mod plant;
mod power;
mod radio;
pub mod rigid;
mod rng;
mod sonar;
mod state;
mod sway;
mod tyres;
mod vibration;

pub use driver::Level;
pub use event::{Event, Which};
pub use mpu::EarlyUse;
pub use params::{Invalid, Params};
pub use plant::{DEFAULT_STEP_NS, Plant};
pub use radio::{Radio, garble};
pub use rng::{Rng, Stream};
pub use state::State;

/// Gravity, and the accelerometer's unit.
pub const GRAVITY_M_S2: f64 = 9.81;
