//! The files that people bring.

#[path = "../../../text/tests/it/encodings.rs"]
mod encodings;
mod recording;
mod released;
mod settings;
