//! Benchmarks and campaigns in the twin.

pub mod baseline;
pub mod bench;
pub mod falls;
pub mod faults;
pub mod misbuilt;
pub mod moves;
pub mod paper;
pub mod released;
pub mod skid;
pub mod steady;
pub mod sticks;
pub mod student;
pub mod tuning;
