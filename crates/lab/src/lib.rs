//! Benchmarks and searches in the twin.

pub mod batch;
pub mod family;
pub mod margins;
pub mod push;
