//! What has been released keeps working: additions pass, and a removal or a renaming fails.
//!
//! `surface/` lists what the release offered, one fact a line, and `stored/` has a sample of each
//! thing that it stored. Neither is ever edited to make a test pass. The tests drive the command and
//! the wire, and depend on no default and no figure. Only `tables.rs` uses our crates.
//!
//! To pin another release, run these tests in its checkout with `TEETER_PIN=1`: that adds its facts
//! to the lists.

mod bridge;
mod commands;
mod files;
mod json;
mod settings;
mod stored;
mod tables;
mod text;
#[cfg(unix)]
mod wire;

use std::collections::BTreeSet;
use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::Value;
use tempfile::TempDir;

use crate::{Ran, teeter};

const HERE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/it/release");
/// How long a twin that keeps to the wall clock may take over anything, on a busy computer.
const PATIENCE: Duration = Duration::from_secs(60);

type Facts = BTreeSet<String>;

fn surface(name: &str) -> PathBuf {
    Path::new(HERE).join("surface").join(name)
}

/// The lines of a file in `surface/`, but for its comments.
fn listed(name: &str) -> Vec<String> {
    let text = fs::read_to_string(surface(name)).unwrap();
    let lines = text.lines().filter(|line| !line.starts_with('#'));
    lines.map(str::to_owned).collect()
}

/// Fails if one of the facts in the list `name` is not among `today`'s.
fn keeps(name: &str, today: &Facts) {
    keeps_unless(name, today, |_| false);
}

/// The same, but for the facts that are `excused`.
fn keeps_unless(name: &str, today: &Facts, excused: impl Fn(&str) -> bool) {
    if std::env::var_os("TEETER_PIN").is_some() {
        let before = fs::read_to_string(surface(name)).unwrap_or_default();
        let mut all: BTreeSet<_> = before.lines().collect();
        all.extend(today.iter().map(String::as_str));
        fs::write(surface(name), Vec::from_iter(all).join("\n") + "\n").unwrap();
    }
    let mut lost = listed(name);
    lost.retain(|fact| !today.contains(fact) && !excused(fact));
    assert!(
        lost.is_empty(),
        "These were released, and must stay (surface/{name}):\n{}",
        lost.join("\n")
    );
}

/// A scratch folder that starts with a copy of `stored/`.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for entry in fs::read_dir(Path::new(HERE).join("stored")).unwrap() {
            let entry = entry.unwrap();
            fs::copy(entry.path(), folder.0.path().join(entry.file_name())).unwrap();
        }
        folder
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn read(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    fn run(&self, line: &str) -> Ran {
        teeter(self.0.path(), &Vec::from_iter(line.split_whitespace()))
    }

    /// What a command that must do its job prints with `--json`; of a stream, the first.
    fn json(&self, line: &str) -> Value {
        let ran = self.run(&format!("{line} --json"));
        assert!(matches!(ran.code, Some(0 | 1)), "{line}: {}", ran.stderr);
        let mut values = serde_json::Deserializer::from_str(&ran.stdout).into_iter();
        let json: Value = values.next().unwrap().unwrap();
        assert_eq!(ran.code == Some(1), json["passed"] == false, "{line}");
        json
    }

    /// Starts a command that serves until it is ended.
    fn serve(&self, line: &str) -> Serving {
        let mut child = Command::new(env!("CARGO_BIN_EXE_teeter"))
            .args(line.split(' ').chain(["--json"]))
            .current_dir(self.0.path())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let first = BufReader::new(child.stdout.take().unwrap()).lines().next();
        let json = serde_json::from_str(&first.unwrap().unwrap()).unwrap();
        Serving { child, json }
    }
}

/// A running command, and its first line. Dropping it ends it.
struct Serving {
    child: Child,
    json: Value,
}

impl Drop for Serving {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
