//! Robot and scenario files: finding them, reading them, and writing them back.

mod document;
mod mistake;
mod robot;
mod scenario;
mod write;

use std::path::{Path, PathBuf};

use text::closest;

use crate::scenario::Scenario;
pub use mistake::{Error, Mistake};
pub use robot::RobotFile;

/// The version of both formats.
pub const FORMAT: u32 = 1;
/// The name and text of each file in `scenarios/`.
pub const SCENARIOS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/scenarios.rs"));
/// The same for `robots/`.
pub const ROBOTS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/robots.rs"));

/// Reads a robot file, or the shipped robot of that name.
pub fn robot(name: impl AsRef<Path>) -> Result<RobotFile, Error> {
    let (name, text) = find(name.as_ref(), "robot", ROBOTS)?;
    RobotFile::parse(&name, &text)
}

/// Reads a scenario file, or the shipped scenario of that name. `robot` replaces the robot that
/// the scenario starts from; its changes to that robot still apply.
pub fn scenario(name: impl AsRef<Path>, robot: Option<&RobotFile>) -> Result<Scenario, Error> {
    let (name, text) = find(name.as_ref(), "scenario", SCENARIOS)?;
    Scenario::parse(&name, &text, robot)
}

/// A file wins over a shipped one of the same name.
fn find(
    name: &Path,
    kind: &'static str,
    shipped: &[(&str, &str)],
) -> Result<(PathBuf, String), Error> {
    let word = name
        .to_str()
        .filter(|word| !word.contains(['/', '\\', '.']));
    let Some(word) = word.filter(|_| !name.is_file()) else {
        return Ok((name.into(), text::read(name, text::MAX_BYTES)?));
    };
    if let Some((known, text)) = shipped
        .iter()
        .find(|(known, _)| known.eq_ignore_ascii_case(word))
    {
        return Ok((known.into(), (*text).to_owned()));
    }
    let guess = closest(word, shipped.iter().map(|(known, _)| *known));
    Err(Error::Unknown {
        kind,
        name: text::excerpt(word),
        remedy: match guess {
            Some(guess) => format!("Did you mean `{guess}`?"),
            None => "Give a file's path, or a name from `teeter sim --list`.".into(),
        },
    })
}

/// What a file is called in reports.
fn stem(path: &Path) -> String {
    text::printable(&path.file_stem().unwrap_or_default().to_string_lossy())
}
