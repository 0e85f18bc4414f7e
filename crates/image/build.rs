//! Builds `firmware/` for the ATmega328P and leaves its ELF file where `lib.rs` embeds it.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

/// The crates that the firmware compiles in, beside its own folder.
const SHARED_CRATES: [&str; 3] = ["protocol", "control", "robot"];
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

    let target = out.join("target");
    let output = preflight::cargo_for_another_target(&target)
        // Cargo finds `.cargo/config.toml` from its current folder only.
        .current_dir(root.join("firmware"))
        .args(["build", "--release", "--locked"])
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
