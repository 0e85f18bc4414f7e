//! Builds the app in `web/`, for `src/assets.rs` to embed.
//!
//! The work is done on a copy under `OUT_DIR`, so the source tree may be read-only.

#[path = "build/module.rs"]
mod module;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};

use preflight::NPM;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const LOCK: &str = "web/package-lock.json";
/// All that the app is built from, relative to the repository's root.
const SOURCES: [&str; 13] = [
    LOCK,
    "web/package.json",
    "web/index.html",
    "web/tsconfig.json",
    "web/vite.config.ts",
    "web/build",
    "web/public",
    "web/src",
    "crates/report/assets/scene.js",
    "hardware/images/wiring.svg",
    "hardware/images/yabr.svg",
    "hardware/images/balancingwii.svg",
    "hardware/images/cnc-shield.svg",
];

fn main() -> ExitCode {
    match build() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn build() -> Result {
    let root = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?).join("../..");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let web = out.join("web");
    for source in SOURCES {
        println!("cargo::rerun-if-changed={}", root.join(source).display());
        copy(&root.join(source), &out.join(source))?;
    }

    let installed = web.join("node_modules/installed-from.json");
    let lock = fs::read(root.join(LOCK))?;
    if fs::read(&installed).ok().as_ref() != Some(&lock) {
        npm(
            &web,
            &[
                "ci",
                "--omit=dev",
                "--ignore-scripts",
                "--prefer-offline",
                "--no-audit",
                "--no-fund",
            ],
        )?;
        fs::write(&installed, lock)?;
    }
    module::build(&root, &out, &web.join("engine"))?;
    npm(&web, &["run", "build"])
}

/// Makes `to` the same as `from`, a file or a folder.
fn copy(from: &Path, to: &Path) -> Result {
    if from.is_file() {
        fs::create_dir_all(to.parent().unwrap_or(to))?;
        // Not `fs::copy`, which would carry a read-only mode over and fail the next time.
        return Ok(fs::write(to, fs::read(from)?)?);
    }
    if to.exists() {
        fs::remove_dir_all(to)?;
    }
    for entry in fs::read_dir(from).map_err(|error| format!("{}: {error}", from.display()))? {
        let name = entry?.file_name();
        copy(&from.join(&name), &to.join(&name))?;
    }
    Ok(())
}

fn npm(folder: &Path, args: &[&str]) -> Result {
    let output = Command::new(NPM).args(args).current_dir(folder).output()?;
    if output.status.success() {
        return Ok(());
    }
    let said = [output.stdout, output.stderr].concat();
    Err(format!(
        "`npm {}` failed:\n{}",
        args.join(" "),
        String::from_utf8_lossy(&said)
    )
    .into())
}
