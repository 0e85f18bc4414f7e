//! Lists the shipped scenarios and robots, so that a new file needs no registration.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let variable = |name| env::var_os(name).ok_or_else(|| io::Error::other(name));
    let root = Path::new(&variable("CARGO_MANIFEST_DIR")?).join("../..");
    for kind in ["scenarios", "robots"] {
        let folder = root.join(kind);
        println!("cargo::rerun-if-changed={}", folder.display());
        let mut rows = Vec::new();
        for entry in fs::read_dir(folder)? {
            let path = entry?.path();
            let name = path
                .file_name()
                .and_then(|name| name.to_str()?.strip_suffix(".toml"));
            rows.extend(name.map(|name| format!("({name:?}, include_str!({path:?}))")));
        }
        rows.sort();
        let list = Path::new(&variable("OUT_DIR")?).join(format!("{kind}.rs"));
        fs::write(list, format!("&[{}]", rows.join(",\n")))?;
    }
    Ok(())
}
