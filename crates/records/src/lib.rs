//! The files and words that people bring and take away: settings, recordings, plain text.

pub mod dmp;
pub mod fall;
pub mod offsets;
pub mod recording;
pub mod released;
pub mod settings;
pub mod value;
