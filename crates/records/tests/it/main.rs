//! The files that people bring.

mod dmp;
mod offsets;
mod recording;
mod settings;
mod text;
