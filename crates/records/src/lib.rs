//! teeter's own files: settings, recordings and saved falls.

pub mod counters;
pub mod fall;
pub mod recording;
pub mod released;
pub mod settings;
pub mod value;
mod verdict;

pub use verdict::Verdict;
