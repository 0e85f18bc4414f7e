//! The tools that building teeter needs. This crate compiles only where all of them are found.
//!
//! The build scripts that use those tools depend on it, so one message names all that is missing.
//! simavr's build script cannot be made to wait, but cargo starts first the work that most other
//! work waits for, and more waits for this crate than for simavr.

/// The source of Rust's `core`, from which the firmware's is built.
pub const RUST_LIBRARY_SOURCE: &str = env!("RUST_LIBRARY_SOURCE");

/// The name by which `Command` finds npm, which is a batch file on Windows.
pub const NPM: &str = env!("NPM");
