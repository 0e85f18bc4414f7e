//! The map in ARCHITECTURE.md, against the crates' manifests.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

/// The crates of ours that a folder's manifest needs to build. Its tests may use more.
fn imports(folder: &str, ours: &BTreeSet<String>) -> BTreeSet<String> {
    let manifest = fs::read_to_string(format!("{ROOT}/{folder}/Cargo.toml")).unwrap();
    let manifest: toml::Table = manifest.parse().unwrap();
    let tables = ["dependencies", "build-dependencies"].map(|kind| manifest.get(kind)?.as_table());
    let names = tables.into_iter().flatten().flat_map(toml::Table::keys);
    names.filter(|name| ours.contains(*name)).cloned().collect()
}

#[test]
fn the_map_has_every_crate_and_its_imports_point_upward() {
    let entries = fs::read_dir(format!("{ROOT}/crates")).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let ours: BTreeSet<String> = names.collect();
    let page = fs::read_to_string(format!("{ROOT}/ARCHITECTURE.md")).unwrap();
    let map = page.lines().skip_while(|line| !line.starts_with("| Crate"));
    let rows = map.take_while(|line| !line.is_empty());
    let mut above = BTreeSet::new();
    for row in rows.filter(|row| row.starts_with("| `")) {
        let cells: Vec<_> = row.split('|').map(str::trim).collect();
        let name = cells[1].trim_matches('`');
        let is_crate = ours.contains(name);
        let folder = format!("{}{name}", if is_crate { "crates/" } else { "" });
        let imports = imports(&folder, &ours);
        assert!(imports.is_subset(&above), "{name} imports a crate below it");
        if cells[3] != "any above" {
            let listed = cells[3].split_terminator(", ").map(str::to_owned).collect();
            assert_eq!(imports, listed, "{name}");
        }
        above.extend(is_crate.then(|| name.to_owned()));
    }
    assert_eq!(above, ours);
}

/// These build for a browser too, and panic there.
#[test]
fn the_procedures_have_no_thread_file_or_clock_of_their_own() {
    let names = [
        "link",
        "records",
        "bringup",
        "diagnose",
        "population",
        "measure",
        "tune",
        "report",
        "browser",
    ];
    let mut paths = Vec::from(names.map(|name| PathBuf::from(format!("{ROOT}/crates/{name}/src"))));
    while let Some(path) = paths.pop() {
        if path.is_dir() {
            paths.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
            continue;
        }
        let source = fs::read_to_string(&path).unwrap();
        for word in ["thread::", "fs::", "Instant", "SystemTime", "block_on"] {
            assert!(!source.contains(word), "{} has {word}", path.display());
        }
    }
}
