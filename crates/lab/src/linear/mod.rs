//! The robot and its controller near upright, as transfer functions.
//!
//! [`Physics`] is the robot: body, tyres, and the steppers as springs. [`Loop`] closes the
//! firmware's cascade around it. Left out is all that small motions do not reach (the limits, and
//! the slip damping with its dead band), and the estimator, which is taken to be exact.
//! `oracles/linear.py` builds the same loop from its differential equations in `python-control`.

mod cascade;
mod physics;
mod polynomial;
mod response;

pub use cascade::{DELAY_S, Loop, Margins, Pole};
pub use physics::{Physics, supply_v};
pub use response::{STEP_M_S, Step};
