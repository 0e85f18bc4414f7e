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
/// Where a Rust installation keeps the source of `core`.
const LIBRARY_SOURCE: &str = "lib/rustlib/src/rust/library";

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
    let library = find_tools()?;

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
        .env("__CARGO_TESTS_ONLY_SRC_ROOT", library)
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

/// Returns the source of `core`, or one message that names all that is missing.
fn find_tools() -> Result<PathBuf, String> {
    let mut missing = Vec::new();
    // Without avr-libc the compiler echoes the library's bare name.
    let libm = output_of(
        "avr-gcc".as_ref(),
        &["-mmcu=atmega328p", "-print-file-name=libm.a"],
    );
    if !libm.is_some_and(|path| Path::new(&path).is_absolute()) {
        missing.push("  the AVR linker and C library:  sudo apt install gcc-avr avr-libc");
    }
    let library = find_library_source();
    if library.is_none() {
        missing.push("  Rust's library source:         rustup component add rust-src");
    }
    library.filter(|_| missing.is_empty()).ok_or_else(|| {
        format!(
            "teeter builds its firmware from source, and this machine lacks:\n{}\n\
             On Debian or Ubuntu, `./run` in teeter's checkout installs what is missing.",
            missing.join("\n")
        )
    })
}

/// In the toolchain, or where `./run` puts it when rustup cannot.
fn find_library_source() -> Option<PathBuf> {
    let rustc = path_from("RUSTC").ok()?;
    let sysroot = output_of(&rustc, &["--print", "sysroot"]).map(PathBuf::from);
    let version = output_of(&rustc, &["--version"])?;
    let folder = format!("teeter/rust-src-{}", version.split(' ').nth(1)?);
    let home_cache = env::home_dir().map(|home| home.join(".cache"));
    let caches = path_from("XDG_CACHE_HOME").into_iter().chain(home_cache);
    let prefixes = sysroot
        .into_iter()
        .chain(caches.map(|cache| cache.join(&folder)));
    prefixes
        .map(|prefix| prefix.join(LIBRARY_SOURCE))
        .find(|path| path.join("core").is_dir())
}

fn output_of(program: &Path, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).output().ok()?;
    output
        .status
        .success()
        .then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
