//! Benchmarks and searches.

mod baseline;
mod bench;
mod black_box;
mod class;
mod falls;
mod faults;
mod linear;
mod population;
mod push;
mod real;
mod robust;
#[cfg(unix)]
mod student;
mod tune;
