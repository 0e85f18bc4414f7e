//! Measures a robot in the twin. The benchmarks and the tuner share these methods.

pub mod batch;
mod calm;
mod entrant;
pub mod margins;
pub mod push;

pub use calm::Calm;
pub use entrant::{ANY, Entrant, went_well, window};
