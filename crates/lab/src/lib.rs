//! Benchmarks and campaigns in the twin.

pub mod baseline;
pub mod bench;
mod builder;
pub mod falls;
pub mod faults;
pub mod misbuilt;
pub mod paper;
pub mod released;
pub mod steady;
pub mod sticks;
pub mod student;
pub mod tuning;

pub use builder::ScriptedBuilder;
