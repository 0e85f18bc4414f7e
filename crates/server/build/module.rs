//! Builds `crates/browser` as WebAssembly, with the notices of the crates in it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Result;

const TARGET: &str = "wasm32-unknown-unknown";
const SELECTION: [&str; 5] = ["--locked", "--package", "browser", "--target", TARGET];

/// Leaves `teeter.wasm` and `crates.txt` in `folder`.
pub fn build(root: &Path, out: &Path, folder: &Path) -> Result {
    // Beside the profiles' folders, so that builds and lints share it, and none waits for its own lock.
    let target = out.ancestors().nth(4).unwrap_or(out).join("browser-build");
    let mut cargo = preflight::cargo_for_another_target(&target);
    // With no messages for panics it is a tenth smaller.
    cargo.env("RUSTFLAGS", "-Zunstable-options -Cpanic=immediate-abort");
    run(cargo
        .current_dir(root)
        .args([
            "build",
            "--profile",
            "browser",
            "-Zbuild-std=std,panic_abort",
            "-Zbuild-std-features=optimize_for_size",
        ])
        .args(SELECTION))?;
    let module = target.join(TARGET).join("browser/browser.wasm");
    // Cargo lists beside it every source that went into it.
    let sources = fs::read_to_string(module.with_extension("d"))?.replace("\\ ", "\0");
    for source in sources.split_whitespace().skip(1) {
        println!("cargo::rerun-if-changed={}", source.replace('\0', " "));
    }
    println!(
        "cargo::rerun-if-changed={}",
        root.join("Cargo.lock").display()
    );
    fs::create_dir_all(folder)?;
    fs::write(folder.join("teeter.wasm"), fs::read(module)?)?;
    Ok(fs::write(
        folder.join("crates.txt"),
        notices(root, &target)?,
    )?)
}

fn run(command: &mut Command) -> Result<String> {
    let output = command.output()?;
    if !output.status.success() {
        return Err(format!(
            "The app's WebAssembly did not build:\n{}",
            String::from_utf8_lossy(&output.stderr)
        )
        .into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

/// Each crate's MIT notice, or failing that its other ones. A text that several share stands once.
fn notices(root: &Path, target: &Path) -> Result<String> {
    let cargo = |args: &[&str]| {
        run(preflight::cargo_for_another_target(target)
            .current_dir(root)
            .args(args))
    };
    let tree = cargo(
        &[
            &[
                "tree",
                "--edges",
                "normal,no-proc-macro",
                "--prefix",
                "none",
            ],
            &SELECTION[..],
        ]
        .concat(),
    )?;
    let linked: BTreeSet<_> = tree
        .lines()
        .map(|line| Vec::from_iter(line.split(' ').take(2)).join(" "))
        .collect();
    let metadata = cargo(&[
        "metadata",
        "--locked",
        "--format-version",
        "1",
        "--filter-platform",
        TARGET,
    ])?;
    let metadata: serde_json::Value = serde_json::from_str(&metadata)?;
    let mut texts = BTreeMap::<String, Vec<String>>::new();
    for package in metadata["packages"].as_array().into_iter().flatten() {
        let field = |name: &str| package[name].as_str().unwrap_or_default();
        let id = format!("{} v{}", field("name"), field("version"));
        if field("source").is_empty() || !linked.contains(&id) {
            continue;
        }
        let name = |path: &PathBuf| {
            path.file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .to_uppercase()
        };
        let entries = fs::read_dir(Path::new(field("manifest_path")).with_file_name(""))?;
        let mut files = Vec::from_iter(
            entries
                .flatten()
                .map(|entry| entry.path())
                .filter(|path| name(path).starts_with("LICEN")),
        );
        files.sort_by_key(|path| (!name(path).contains("MIT"), name(path)));
        let text = match files.first() {
            Some(file) => fs::read_to_string(file)?,
            None => format!(
                "Under {}, with no licence file of its own.\n",
                field("license")
            ),
        };
        texts.entry(text).or_default().push(id);
    }
    Ok(texts
        .iter()
        .map(|(text, users)| format!("== {} ==\n\n{text}\n", users.join(", ")))
        .collect())
}
