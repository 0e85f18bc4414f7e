//! Benchmarks and searches.

mod push;
