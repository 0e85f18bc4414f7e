//! What lies beside the program in an archive, licences apart.

use std::fs;
use std::path::Path;

use clap::CommandFactory;
use clap_complete::Shell;
use miette::{IntoDiagnostic, Result};

use super::Platform;
use crate::shell;

/// Writes the firmware, the app, the completions, the man pages and a first page to read.
pub fn write(folder: &Path, platform: Platform, needs: &str) -> Result<()> {
    shell::write(
        &folder.join("firmware/teeter.hex"),
        image::firmware().to_hex(),
    )?;
    shell::write(&folder.join("firmware/teeter.elf"), image::FIRMWARE_ELF)?;
    shell::write(&folder.join("teeter.html"), server::assets::one_file())?;
    for asset in server::assets::all() {
        shell::write(&folder.join("app").join(&*asset.name), asset.bytes)?;
    }
    write_completions(&folder.join("completions")).into_diagnostic()?;
    write_man_pages(&folder.join("man/man1")).into_diagnostic()?;
    shell::write(&folder.join("README.txt"), first_page(platform, needs))
}

fn write_completions(folder: &Path) -> std::io::Result<()> {
    fs::create_dir_all(folder)?;
    for shell in [Shell::Bash, Shell::Zsh, Shell::Fish, Shell::PowerShell] {
        clap_complete::generate_to(shell, &mut teeter::Cli::command(), "teeter", folder)?;
    }
    Ok(())
}

fn write_man_pages(folder: &Path) -> std::io::Result<()> {
    fs::create_dir_all(folder)?;
    clap_mangen::generate_to(teeter::Cli::command(), folder)
}

fn first_page(platform: Platform, needs: &str) -> String {
    let (teeter, twin) = match platform {
        Platform::Linux => (
            "./teeter",
            "It runs the firmware image on an emulated ATmega328P.",
        ),
        Platform::Windows => (
            ".\\teeter",
            "This build has no emulator, so it runs the firmware's code natively.",
        ),
    };
    let version = env!("CARGO_PKG_VERSION");
    format!(
        "\
teeter {version}, for {needs}

Flash, check, calibrate, tune and simulate a two-wheel self-balancing robot.
The program is one file, with the firmware and the app inside: put it anywhere.
In a terminal:

    {teeter} sim           watch the twin, a simulated robot, take its pushes
    {teeter} drive --sim   drive the twin from a browser
    {teeter} flash         put the firmware on an UNO; then doctor, then calibrate
    {teeter} --help        all the commands

All of this has run in the twin, and none of it on a real robot.
{twin}

firmware/      the image as Intel HEX and ELF, for another tool to flash
teeter.html    the app as one file: open it in Chrome or Edge
app/           the phone app, for any static https host
completions/   for bash, zsh, fish and PowerShell
man/           man pages: man -M man teeter
licences/      start with NOTICES.txt
SHA256SUMS     of every other file: sha256sum -c SHA256SUMS
"
    )
}

#[test]
fn every_command_gets_completions_and_a_man_page() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), Platform::Linux, "a computer").unwrap();
    let read = |name: &str| shell::read(&folder.path().join(name)).unwrap();
    for name in teeter::Cli::command()
        .get_subcommands()
        .map(clap::Command::get_name)
    {
        assert!(read(&format!("man/man1/teeter-{name}.1")).contains(".SH SYNOPSIS"));
        for file in ["teeter.bash", "_teeter", "teeter.fish", "_teeter.ps1"] {
            assert!(
                read(&format!("completions/{file}")).contains(name),
                "{file}: {name}"
            );
        }
    }
}
