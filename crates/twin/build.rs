//! Lists the shipped scenarios and robots, so that a new file needs no registration.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let folder = |name| {
        env::var_os(name)
            .map(PathBuf::from)
            .ok_or_else(|| io::Error::other(name))
    };
    let (root, out) = (
        folder("CARGO_MANIFEST_DIR")?.join("../.."),
        folder("OUT_DIR")?,
    );
    let scenarios = list(&root.join("scenarios"))?;
    fs::write(out.join("scenarios.rs"), embedded(&scenarios))?;
    fs::write(
        out.join("robots.rs"),
        embedded(&list(&root.join("robots"))?),
    )?;

    let test = |(name, _): &(String, PathBuf)| {
        format!(
            "{} {name:?}\n",
            name.replace(|c: char| !c.is_alphanumeric(), "_")
        )
    };
    let tests: String = scenarios.iter().map(test).collect();
    fs::write(
        out.join("scenario_tests.rs"),
        format!("scenarios! {{ {tests} }}"),
    )
}

/// The name and path of each TOML file.
fn list(folder: &Path) -> io::Result<Vec<(String, PathBuf)>> {
    println!("cargo::rerun-if-changed={}", folder.display());
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = path
            .file_name()
            .and_then(|name| name.to_str()?.strip_suffix(".toml"));
        files.extend(name.map(|name| (name.to_owned(), path.clone())));
    }
    files.sort();
    Ok(files)
}

fn embedded(files: &[(String, PathBuf)]) -> String {
    let row = |(name, path): &(String, PathBuf)| format!("({name:?}, include_str!({path:?})),\n");
    format!("&[{}]", files.iter().map(row).collect::<String>())
}
