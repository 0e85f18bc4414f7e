//! `cargo xtask dist`: the archives that run without any build tool.

mod contents;
mod notices;
mod platform;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use miette::{IntoDiagnostic, Result, ensure, miette};
pub use platform::Platform;

use crate::shell;

/// In an archive, it covers every other file; beside the archives, it covers them.
pub const CHECKSUMS: &str = "SHA256SUMS";

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The archives to make [default: both]
    platforms: Vec<Platform>,
    /// Where to leave them [default: target/dist]
    #[arg(long, short, value_name = "FOLDER")]
    out: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<()> {
    let out = args.out.clone();
    let out = out.unwrap_or_else(|| shell::target().join("dist"));
    let all = [Platform::Linux, Platform::Windows];
    let chosen =
        |platform: &Platform| args.platforms.is_empty() || args.platforms.contains(platform);
    for platform in all.into_iter().filter(chosen) {
        make(platform, &out)?;
    }
    let mut archives = all
        .map(|platform| PathBuf::from(platform.archive_name()))
        .to_vec();
    archives.retain(|name| out.join(name).exists());
    write_checksums(&out, &archives)
}

/// Builds one platform's archive in `out`, and returns its path. An older one stays until the new
/// one is whole.
pub fn make(platform: Platform, out: &Path) -> Result<PathBuf> {
    ensure!(
        cfg!(target_os = "linux"),
        "The archives are made on Debian or Ubuntu. Here, `cargo install` is the way: see docs/install.md."
    );
    let unusable = |error| {
        miette!(
            "Cannot write in {}: {error}. Give --out another folder.",
            out.display()
        )
    };
    fs::create_dir_all(out).map_err(unusable)?;
    let draft = tempfile::tempdir_in(out).map_err(unusable)?;
    let folder = draft.path().join(platform.folder_name());
    fs::create_dir(&folder).map_err(unusable)?;

    let program = folder.join(platform.program_name());
    platform.build(&program)?;
    let needs = platform.needs(&program)?;
    contents::write(&folder, platform, &needs)?;
    notices::write(&folder.join("licences"), platform)?;
    write_checksums(&folder, &files_in(&folder, Path::new(""))?)?;
    shell::run(platform.pack().current_dir(draft.path()))?;

    let archive = out.join(platform.archive_name());
    fs::rename(draft.path().join(platform.archive_name()), &archive).map_err(unusable)?;
    let size_mb = archive.metadata().into_diagnostic()?.len() as f64 / 1e6;
    println!(
        "Wrote {}: {size_mb:.1} MB. It needs {needs}.",
        archive.display()
    );
    Ok(archive)
}

fn write_checksums(folder: &Path, files: &[PathBuf]) -> Result<()> {
    let sums = shell::output(Command::new("sha256sum").args(files).current_dir(folder))?;
    shell::write(&folder.join(CHECKSUMS), sums)
}

/// Every file below `base/inner`, sorted and relative to `base`.
fn files_in(base: &Path, inner: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(base.join(inner)).into_diagnostic()? {
        let path = inner.join(entry.into_diagnostic()?.file_name());
        if base.join(&path).is_dir() {
            files.extend(files_in(base, &path)?);
        } else {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}
