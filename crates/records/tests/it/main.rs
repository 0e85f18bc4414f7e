//! The files that people bring.

mod dmp;
mod offsets;
