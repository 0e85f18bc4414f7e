//! Builds `firmware/` for the ATmega328P and leaves its ELF file where `lib.rs` embeds it.

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};

/// The crates that the firmware compiles in, beside its own folder.
const SHARED_CRATES: [&str; 3] = ["protocol", "control", "robot"];
/// What the outer cargo tells its children about the host's build, which would spoil the chip's.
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

fn main() -> ExitCode {
    match build() {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}

fn build() -> Result<(), String> {
    let root = path_from("CARGO_MANIFEST_DIR")?.join("../..");
    let out = path_from("OUT_DIR")?;
    watch_sources(&root)?;

    let mut cargo = Command::new(path_from("CARGO")?);
    for (name, _) in env::vars_os() {
        if HOST_VARIABLES
            .iter()
            .any(|prefix| name.to_string_lossy().starts_with(prefix))
        {
            cargo.env_remove(name);
        }
    }
    // Cargo finds `.cargo/config.toml` from its current folder only. A target folder of its own
    // keeps it from waiting for the outer build's lock.
    let target = out.join("target");
    let output = cargo
        .current_dir(root.join("firmware"))
        .args(["build", "--release", "--locked", "--target-dir"])
        .arg(&target)
        .env("CARGO_BUILD_BUILD_DIR", &target)
        // A user's cargo config outranks the profile, and incremental builds fail on naked handlers.
        .env("CARGO_INCREMENTAL", "0")
        .env("RUSTC_BOOTSTRAP", "1")
        .env(
            "__CARGO_TESTS_ONLY_SRC_ROOT",
            preflight::RUST_LIBRARY_SOURCE,
        )
        .output()
        .map_err(|error| format!("Could not start cargo for the firmware: {error}"))?;
    if !output.status.success() {
        return Err(format!(
            "The firmware did not build:\n{}",
            String::from_utf8_lossy(&output.stderr)
        ));
    }
    let built = target.join("avr-none/release/teeter-firmware.elf");
    fs::copy(&built, out.join("firmware.elf"))
        .map(drop)
        .map_err(|error| format!("Could not copy {}: {error}", built.display()))
}

fn path_from(variable: &str) -> Result<PathBuf, String> {
    env::var_os(variable)
        .map(PathBuf::from)
        .ok_or_else(|| format!("{variable} is not set."))
}

fn watch_sources(root: &Path) -> Result<(), String> {
    let firmware = fs::read_dir(root.join("firmware"))
        .map_err(|error| format!("Could not read the firmware's folder: {error}"))?;
    let own = firmware
        .flatten()
        .map(|entry| entry.path())
        .filter(|path| !path.ends_with("target"));
    let shared = SHARED_CRATES.iter().flat_map(|name| {
        ["src", "Cargo.toml"].map(|part| root.join("crates").join(name).join(part))
    });
    for path in own.chain(shared) {
        println!("cargo::rerun-if-changed={}", path.display());
    }
    Ok(())
}
