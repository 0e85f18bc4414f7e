//! Benchmarks and searches.

mod baseline;
mod bench;
mod class;
mod black_box;
mod falls;
mod push;
mod robust;
#[cfg(unix)]
mod student;
