//! The command, run as a user runs it.

mod app;
mod architecture;
mod bench;
mod bringup;
mod compare;
mod diagnose;
#[cfg(unix)]
mod hardware;
#[cfg(feature = "emulator")]
mod images;
mod manual;
mod moves;
#[cfg(unix)]
mod over_bluetooth;
#[cfg(all(target_os = "linux", feature = "emulator"))]
mod preflight;
mod release;
mod robot_commands;
mod sim;
mod tune;
mod upgrade;
mod usage;
mod wiring;

use std::path::Path;
use std::process::Command;

/// What a run of the command left.
pub struct Ran {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// Runs `teeter` with `args` in `folder`.
pub fn teeter(folder: &Path, args: &[&str]) -> Ran {
    let output = Command::new(env!("CARGO_BIN_EXE_teeter"))
        .args(args)
        .current_dir(folder)
        .output()
        .unwrap();
    Ran {
        code: output.status.code(),
        stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
        stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
    }
}
