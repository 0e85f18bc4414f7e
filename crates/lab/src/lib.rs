//! Benchmarks and searches in the twin.

pub mod baseline;
pub mod batch;
pub mod bench;
pub mod falls;
pub mod family;
pub mod faults;
pub mod linear;
pub mod margins;
pub mod paper;
pub mod population;
pub mod push;
pub mod released;
pub mod steady;
pub mod sticks;
pub mod student;
pub mod tune;
