//! The files that people bring.

mod dmp;
mod offsets;
mod recording;
mod released;
mod settings;
mod text;
