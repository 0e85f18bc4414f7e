//! The tools that building teeter needs. This crate compiles only where all of them are found.
//!
//! The build scripts that use those tools depend on it, so one message names all that is missing.
//! simavr's build script cannot be made to wait, but cargo starts first the work that most other
//! work waits for, and more waits for this crate than for simavr.

use std::env;
use std::path::Path;
use std::process::Command;

/// What the outer cargo tells its children about the host's build, which would spoil another target's.
const HOST_VARIABLES: [&str; 8] = [
    "CARGO_ENCODED_RUSTFLAGS",
    "RUSTFLAGS",
    "RUSTC_WORKSPACE_WRAPPER",
    "CLIPPY",
    "CARGO_PROFILE_",
    "CARGO_BUILD_",
    "CARGO_TARGET_",
    "CARGO_UNSTABLE_",
];

/// The source of Rust's standard library, from which the firmware's and the app's are built.
pub const RUST_LIBRARY_SOURCE: &str = env!("RUST_LIBRARY_SOURCE");

/// The name by which `Command` finds npm, which is a batch file on Windows.
pub const NPM: &str = env!("NPM");

/// For a build script: a cargo that can build the standard library. A `target` folder of its own keeps it
/// from waiting for the outer build's lock.
pub fn cargo_for_another_target(target: &Path) -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    for (name, _) in env::vars_os() {
        if HOST_VARIABLES
            .iter()
            .any(|prefix| name.to_string_lossy().starts_with(prefix))
        {
            cargo.env_remove(name);
        }
    }
    cargo
        .env("CARGO_TARGET_DIR", target)
        .env("CARGO_BUILD_BUILD_DIR", target)
        // A user's cargo config outranks the profile, and incremental builds fail on naked handlers.
        .env("CARGO_INCREMENTAL", "0")
        .env("RUSTC_BOOTSTRAP", "1")
        .env("__CARGO_TESTS_ONLY_SRC_ROOT", RUST_LIBRARY_SOURCE);
    cargo
}
