//! Our licences, and the notices of all that is linked into the program and the firmware.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use miette::{IntoDiagnostic, Result, miette};
use serde::Deserialize;

use super::Platform;
use crate::shell;

const OURS: [&str; 3] = ["LICENSE-APACHE", "LICENSE-GPL", "LICENSE-MIT"];
/// How the names of a crate's licence files begin.
const LICENCE_FILES: [&str; 6] = [
    "LICENSE",
    "LICENCE",
    "UNLICENSE",
    "COPYING",
    "COPYRIGHT",
    "NOTICE",
];

/// A crate, as `cargo metadata` describes it.
#[derive(Deserialize)]
struct Package {
    name: String,
    version: String,
    license: Option<String>,
    repository: Option<String>,
    authors: Vec<String>,
    manifest_path: PathBuf,
    /// None for our own.
    source: Option<String>,
}

#[derive(Deserialize)]
struct Metadata {
    packages: Vec<Package>,
}

/// Fills an archive's folder of licences.
pub fn write(folder: &Path, platform: Platform) -> Result<()> {
    let copy = |from: &Path, name: &str| shell::write(&folder.join(name), shell::read(from)?);
    for name in OURS {
        copy(&shell::root().join(name), name)?;
    }
    let sysroot = shell::output(Command::new("rustc").args(["--print", "sysroot"]))?;
    let rust = Path::new(sysroot.trim()).join("share/doc/rust/COPYRIGHT-library.html");
    copy(&rust, "rust-library.html")?;

    let (package, name, others) = match platform {
        Platform::Linux => (
            "libelf-dev",
            "libelf.txt",
            "libelf.txt          libelf, in the program\n\
             LICENSE-GPL         also simavr, by Michel Pollet and others, in the program.\n\
             \x20                   Its source is in the crate simavr-ffi",
        ),
        Platform::Windows => (
            "mingw-w64-common",
            "mingw-w64.txt",
            "mingw-w64.txt       MinGW-w64's runtime, in the program",
        ),
    };
    for (package, name) in [(package, name), ("avr-libc", "avr-libc.txt")] {
        let notice = Path::new("/usr/share/doc").join(package).join("copyright");
        copy(&notice, name).map_err(|error| {
            miette!("{error}. The archive needs that notice, from the Debian package {package}.")
        })?;
    }
    shell::write(&folder.join("crates.txt"), describe(&linked(platform)?)?)?;
    shell::write(&folder.join("NOTICES.txt"), overview(others))
}

fn overview(others: &str) -> String {
    let mut git = Command::new("git");
    git.args(["describe", "--always", "--dirty", "--abbrev=12"]);
    let described = git
        .current_dir(shell::root())
        .stderr(Stdio::null())
        .output();
    let commit = described
        .ok()
        .filter(|output| output.status.success())
        .map(|output| {
            format!(
                ", commit {}",
                String::from_utf8_lossy(&output.stdout).trim()
            )
        });
    format!(
        "\
The program teeter is under the GNU GPL, version 3 or later (LICENSE-GPL).
Whoever passes it on must offer its source too: teeter {}{},
with the crates that its Cargo.lock names.

The firmware and the app are under the MIT licence (LICENSE-MIT) or Apache-2.0
(LICENSE-APACHE), as you choose.

They contain the work of others:

crates.txt          the Rust crates in the program, and where their source is
rust-library.html   Rust's standard library, in the program and the firmware
avr-libc.txt        avr-libc, in the firmware
../app/licences.txt the libraries and the font in the app
{others}
",
        env!("CARGO_PKG_VERSION"),
        commit.unwrap_or_default(),
    )
}

/// Other people's crates in the program. Macros and build scripts only run while it is built.
fn linked(platform: Platform) -> Result<Vec<Package>> {
    let mut tree = shell::cargo();
    tree.args([
        "tree",
        "--edges",
        "normal,no-proc-macro",
        "--prefix",
        "none",
    ]);
    let tree = shell::output(tree.args(platform.selection()))?;
    let mut metadata = shell::cargo();
    metadata.args(["metadata", "--locked", "--format-version", "1"]);
    let json = shell::output(metadata.args(["--filter-platform", platform.target()]))?;
    let Metadata { mut packages } = serde_json::from_str(&json).into_diagnostic()?;
    packages.retain(|package| {
        let id = [package.name.clone(), format!("v{}", package.version)];
        package.source.is_some() && tree.lines().any(|line| line.split(' ').take(2).eq(&id))
    });
    Ok(packages)
}

/// A list of the crates, then each licence text once, under the names of all that use it.
fn describe(packages: &[Package]) -> Result<String> {
    let mut page = String::from("The Rust crates in teeter, each used unchanged.\n\n");
    let mut texts = BTreeMap::<String, Vec<&str>>::new();
    for package in packages {
        let Package { name, version, .. } = package;
        let licence = package.license.as_ref().ok_or_else(|| {
            miette!("The crate {name} names no licence, so it cannot be shipped.")
        })?;
        page += &format!("{name} {version}: {licence}\n");
        if let Some(repository) = &package.repository {
            page += &format!("    {repository}\n");
        }
        let files = licence_files(&package.manifest_path.with_file_name(""))?;
        if files.is_empty() {
            let by: String = package
                .authors
                .iter()
                .map(|author| format!(" By {author}."))
                .collect();
            page += &format!("    It comes without a licence file.{by}\n");
        }
        for file in files {
            let text = shell::read(&file)?.replace('\r', "").trim_end().to_owned();
            texts.entry(text).or_default().push(name);
        }
    }
    for (text, mut users) in texts {
        users.dedup();
        page += &format!("\n\n== {} ==\n\n{text}\n", users.join(", "));
    }
    Ok(page)
}

fn licence_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder).into_diagnostic()?.flatten();
    let named = entries.filter(|entry| {
        let name = entry.file_name().to_string_lossy().to_uppercase();
        LICENCE_FILES.iter().any(|start| name.starts_with(start))
    });
    Ok(named
        .map(|entry| entry.path())
        .filter(|path| path.is_file())
        .collect())
}

#[test]
fn a_shared_text_stands_once_and_an_unlicensed_crate_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let package = |name: &str, license: Option<&str>| {
        shell::write(&folder.path().join(name).join("License.md"), "Take it.\r\n").unwrap();
        Package {
            name: name.into(),
            version: "1.0.0".into(),
            license: license.map(Into::into),
            repository: None,
            authors: Vec::new(),
            manifest_path: folder.path().join(name).join("Cargo.toml"),
            source: None,
        }
    };
    let page = describe(&[package("a", Some("MIT")), package("b", Some("MIT"))]).unwrap();
    assert!(
        page.ends_with("b 1.0.0: MIT\n\n\n== a, b ==\n\nTake it.\n"),
        "{page}"
    );
    assert!(describe(&[package("c", None)]).is_err());
}
