//! `teeter app`: writes the app out, for any static host or as one file.

use std::path::{Path, PathBuf};

use miette::{IntoDiagnostic, Result, bail};
use server::assets;
use text::shown;

use crate::{Outcome, outputs, say, ui};

/// By this file a folder is known to hold an earlier copy of the app.
const MANIFEST: &str = "app.webmanifest";
/// These name the other files. They go last, so that a live host never serves half an update.
const ENTRIES: [&str; 2] = ["index.html", "worker.js"];

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The folder to write; it is made if it is missing. With --one-file, the file
    #[arg(long, short, value_name = "FOLDER")]
    out: PathBuf,
    /// Write it all as one HTML file, which works when it is opened from a disk
    #[arg(long)]
    one_file: bool,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<Outcome> {
    if args.one_file {
        return write_one_file(args);
    }
    let folder = &args.out;
    let mut paths = assets::all().map(|asset| folder.join(&*asset.name));
    if let Some(foreign) = paths
        .find(|path| path.exists())
        .filter(|_| !holds_app(folder))
    {
        bail!(
            "{} exists, and is no part of teeter's app. Name a new folder.",
            shown(&foreign)
        );
    }
    outputs::make_folder(folder)?;
    let mut files = Vec::from_iter(assets::all());
    files.sort_by_key(|asset| (asset.name != MANIFEST, ENTRIES.contains(&&*asset.name)));
    for asset in &files {
        text::write(&folder.join(&*asset.name), &asset.bytes).into_diagnostic()?;
    }
    let (folder, count) = (shown(folder), files.len());
    if args.json {
        let names: Vec<_> = files.iter().map(|asset| &asset.name).collect();
        ui::json(&serde_json::json!({ "folder": folder, "files": names }))?;
    } else {
        say!("Wrote the app to {folder}: {count} files. Put them on any https host.");
    }
    Ok(Outcome::Passed)
}

fn write_one_file(args: &Args) -> Result<Outcome> {
    let (page, file) = (assets::one_file(), shown(&args.out));
    let is_ours = |old: String| old.contains("<title>teeter</title>");
    if args.out.exists() && !text::read(&args.out, 4 * page.len() as u64).is_ok_and(is_ours) {
        bail!("{file} exists, and is not teeter's app. Name a new file, such as teeter.html.");
    }
    text::write(&args.out, &page).into_diagnostic()?;
    if args.json {
        ui::json(&serde_json::json!({ "file": file, "bytes": page.len() }))?;
    } else {
        say!("Wrote the app to {file}. Open it in Chrome or Edge.");
    }
    Ok(Outcome::Passed)
}

fn holds_app(folder: &Path) -> bool {
    let manifest = text::read(&folder.join(MANIFEST), text::MAX_BYTES).unwrap_or_default();
    serde_json::from_str::<serde_json::Value>(&manifest).is_ok_and(|json| json["name"] == "teeter")
}
