//! teeter's own files: settings, runs, recordings and saved falls.

pub mod counters;
pub mod fall;
pub mod recording;
pub mod released;
pub mod run;
pub mod settings;
pub mod table;
pub mod value;
mod verdict;

pub use verdict::Verdict;
