//! The robot and its controller near upright, as transfer functions.
//!
//! [`Physics`] is the robot: body, battery, tyres, and the steppers as springs. [`Loop`] closes the
//! firmware's cascade and damper around it. Left out are friction and play, the limits, which small
//! motions do not reach, and the estimator's corrections.
//! `oracles/linear.py` builds the same loop from its differential equations in `python-control`.

mod bode;
mod cascade;
mod margins;
mod physics;
mod pole;
mod polynomial;
mod response;

pub use bode::Response;
pub use cascade::{DELAY_S, Loop};
pub use margins::Margins;
pub use physics::{Physics, supply_v};
pub use pole::Pole;
pub use response::{STEP_M_S, Step};
