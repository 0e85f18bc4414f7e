//! Files that are derived from the protocol and the commands. A test fails while any is stale.

mod commands;
mod manual;
mod python;
mod tables;
mod typescript;
mod vectors;

use std::path::PathBuf;

use miette::{IntoDiagnostic, Result};

/// Makes a file's content, given what it holds now.
type Make = fn(&str) -> Result<String>;

/// Each file, from the project's root.
const FILES: &[(&str, Make)] = &[
    ("docs/reference/commands.md", manual::refresh),
    ("docs/reference/faults.md", manual::refresh),
    ("docs/reference/protocol.md", manual::refresh),
    ("docs/reference/scenarios.md", manual::refresh),
    ("docs/reference/settings.md", manual::refresh),
    ("python/teeter/_protocol.py", |_| Ok(python::protocol())),
    ("web/src/generated/twin.ts", |_| Ok(typescript::twin())),
    ("web/src/generated/protocol.ts", |_| {
        Ok(typescript::protocol())
    }),
    ("web/tests/vectors.json", |_| vectors::json()),
];

/// Rewrites the stale files.
pub fn run() -> Result<()> {
    for (name, content) in stale()? {
        text::write(&path(name), content).into_diagnostic()?;
        println!("Wrote {name}");
    }
    Ok(())
}

fn path(name: &str) -> PathBuf {
    crate::shell::root().join(name)
}

/// The files that differ from what they should hold, each with what it should.
fn stale() -> Result<Vec<(&'static str, String)>> {
    let mut stale = Vec::new();
    for &(name, make) in FILES {
        let mut present = String::new();
        if path(name).exists() {
            present = text::read(&path(name), text::MAX_BYTES).into_diagnostic()?;
        }
        let content = make(&present)?;
        if content != present {
            stale.push((name, content));
        }
    }
    Ok(stale)
}

#[test]
fn generated_files_are_up_to_date() {
    let stale: Vec<_> = stale().unwrap().into_iter().map(|file| file.0).collect();
    assert!(stale.is_empty(), "{stale:?}: run `cargo xtask generate`");
}
