//! Benchmarks and searches.

mod baseline;
mod bench;
mod class;
mod push;
mod robust;
#[cfg(unix)]
mod student;
