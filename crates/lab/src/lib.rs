//! Benchmarks and searches in the twin.

pub mod batch;
pub mod push;
