//! Installs teeter in each way that the manual offers, and tries what was installed.

mod driving;
mod trial;
mod wine;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use miette::{IntoDiagnostic, Result, ensure};
use trial::Installed;

use crate::dist::{self, CHECKSUMS, Platform};
use crate::shell;

/// One of each kind of thing that an archive promises.
const CONTENTS: [&str; 9] = [
    "README.txt",
    "firmware/teeter.hex",
    "firmware/teeter.elf",
    "app/index.html",
    "app/licences.txt",
    "completions/teeter.bash",
    "man/man1/teeter.1",
    "licences/NOTICES.txt",
    "licences/crates.txt",
];

/// `cargo install` of what is committed, tried after every copy of the source that it read is gone.
pub fn cargo() -> Result<()> {
    let place = scratch()?;
    let clone = tempfile::Builder::new()
        .prefix("teeter-campaign-")
        .tempdir()
        .into_diagnostic()?;
    let mut git = Command::new("git");
    shell::run(
        git.args(["clone", "--quiet"])
            .arg(shell::root())
            .arg(clone.path()),
    )?;
    let installed = shell::run(
        shell::cargo()
            .args(["install", "--locked", "--git"])
            .arg(format!("file://{}", clone.path().display()))
            .args(["teeter", "--root"])
            .arg(place.path()),
    );
    forget_checkout(clone.path())?;
    drop(clone);
    installed?;
    Installed::native(&place.path().join("bin/teeter"), place.path()).try_out("image")
}

/// Removes the two copies that cargo keeps of a repository, which it names after the repository.
fn forget_checkout(clone: &Path) -> Result<()> {
    let usual = env::home_dir().unwrap_or_default().join(".cargo");
    let home = env::var_os("CARGO_HOME").map_or(usual, PathBuf::from);
    let start = format!("{}-", clone.file_name().unwrap_or_default().display()).to_lowercase();
    for kind in ["git/db", "git/checkouts"] {
        for entry in fs::read_dir(home.join(kind))
            .into_iter()
            .flatten()
            .flatten()
        {
            if entry
                .file_name()
                .to_string_lossy()
                .to_lowercase()
                .starts_with(&start)
            {
                fs::remove_dir_all(entry.path()).into_diagnostic()?;
            }
        }
    }
    Ok(())
}

/// The Linux archive, unpacked elsewhere.
pub fn archive() -> Result<()> {
    let place = scratch()?;
    let folder = unpack(Platform::Linux, place.path())?;
    let teeter = Installed::native(&folder.join("teeter"), place.path());
    teeter.has_firmware(&folder.join("firmware/teeter.hex"))?;
    teeter.try_out("image")
}

/// The Windows archive, under Wine.
pub fn windows() -> Result<()> {
    shell::need("need_wine")?;
    let place = scratch()?;
    let folder = unpack(Platform::Windows, place.path())?;
    let wine = wine::Wine::start(place.path())?;
    let teeter = wine.install(&folder.join("teeter.exe"), place.path())?;
    teeter.has_firmware(&folder.join("firmware/teeter.hex"))?;
    teeter.try_out("native")?;
    teeter.refuses_what_needs_unix()
}

fn scratch() -> Result<tempfile::TempDir> {
    // The space catches a path that is passed on unquoted.
    tempfile::Builder::new()
        .prefix("teeter trial ")
        .tempdir()
        .into_diagnostic()
}

/// Makes the archive, unpacks it in `place`, checks its files, and returns its folder.
fn unpack(platform: Platform, place: &Path) -> Result<PathBuf> {
    let archive = dist::make(platform, place)?;
    let (program, flags) = match platform {
        Platform::Linux => ("tar", "-xzf"),
        Platform::Windows => ("unzip", "-q"),
    };
    shell::run(
        Command::new(program)
            .arg(flags)
            .arg(archive)
            .current_dir(place),
    )?;
    let folder = place.join(platform.folder_name());
    let sums = shell::read(&folder.join(CHECKSUMS))?;
    for name in CONTENTS.into_iter().chain([platform.program_name()]) {
        ensure!(
            sums.contains(&format!("  {name}\n")),
            "{CHECKSUMS} lacks {name}"
        );
    }
    let mut check = Command::new("sha256sum");
    shell::run(
        check
            .args(["--check", "--quiet", CHECKSUMS])
            .current_dir(&folder),
    )?;
    println!("  {} files match their checksums", sums.lines().count());
    Ok(folder)
}
