//! The firmware in the twin.

mod bringup;
mod wire;
