//! The files that people bring.

mod dmp;
#[path = "../../../text/tests/it/encodings.rs"]
mod encodings;
mod offsets;
mod recording;
mod released;
mod settings;
