//! The firmware in the twin.

mod wire;
