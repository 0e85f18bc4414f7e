//! Benchmarks and searches.

mod baseline;
mod bench;
mod black_box;
mod bringup;
mod class;
mod falls;
mod faults;
mod linear;
mod manoeuvres;
mod push;
mod real;
mod robust;
#[cfg(unix)]
mod student;
mod tune;
