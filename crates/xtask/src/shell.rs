//! The checkout's folders, and running other programs.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use miette::{Result, ensure, miette};

/// The checkout.
pub fn root() -> &'static Path {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.ancestors().nth(2).unwrap_or(xtask)
}

/// Where the chores build. They tell cargo so, whatever its configuration says.
pub fn target() -> PathBuf {
    let named = env::var_os("CARGO_TARGET_DIR").and_then(|path| std::path::absolute(path).ok());
    named.unwrap_or_else(|| root().join("target"))
}

/// The cargo that runs this chore, in the checkout.
pub fn cargo() -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.current_dir(root());
    cargo
}

/// Calls a function of `scripts/tools.sh`, which installs what is missing and says so.
pub fn need(function: &str) -> Result<()> {
    let script = format!("set -euo pipefail; source scripts/tools.sh; {function}");
    run(Command::new("bash")
        .args(["-c", &script])
        .current_dir(root()))
}

/// Runs a program to a successful end, and lets it print.
pub fn run(command: &mut Command) -> Result<()> {
    output(command.stdout(Stdio::inherit())).map(drop)
}

/// Runs a program to a successful end, and returns its standard output.
pub fn output(command: &mut Command) -> Result<String> {
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.map_err(|error| miette!("Cannot start {command:?}: {error}"))?;
    ensure!(output.status.success(), "{command:?}: {}", output.status);
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// Reads a file, which need not be clean UTF-8.
pub fn read(path: &Path) -> Result<String> {
    let bytes = fs::read(path).map_err(|error| miette!("{}: {error}", path.display()))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// Writes a file, and makes the folders above it.
pub fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path))
        .and_then(|()| fs::write(path, content))
        .map_err(|error| miette!("{}: {error}", path.display()))
}
