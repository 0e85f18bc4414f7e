//! The robot file.

use std::path::Path;

use plant::Params;
use protocol::settings::Setting;

use super::document::Table;
use super::mistake::{Error, Problem};

/// A robot, and the settings that go with it. The default is the reference robot.
#[derive(Clone, Debug, PartialEq)]
pub struct RobotFile {
    /// The file's name, without its ending.
    pub name: String,
    pub about: String,
    pub params: Params,
    /// What its builder would have stored, where that differs from the defaults.
    pub settings: Vec<(Setting, f32)>,
}

impl Default for RobotFile {
    fn default() -> Self {
        Self {
            name: "reference".into(),
            about: String::new(),
            params: Params::default(),
            settings: Vec::new(),
        }
    }
}

impl RobotFile {
    /// Reads the `text` of the file at `path`.
    pub fn parse(path: &Path, text: &str) -> Result<Self, Error> {
        let read = || {
            let mut file = Table::parse(text)?;
            let remedy = "To run a scenario, give it to `teeter sim` without --robot.";
            file.refuse(&["duration_s", "event", "expect"], "scenario", remedy)?;
            let about = file.take("about")?.unwrap_or_default();
            let settings = file.take_table("settings")?.settings()?;
            let params = valid(file.read(&["format", "about", "settings"])?, &file)?;
            Ok(Self {
                name: super::stem(path),
                about,
                params,
                settings,
            })
        };
        read().map_err(|problem: Problem| problem.in_file(path, text))
    }
}

/// `base`, with the keys that `sections` gives.
pub(super) fn changed(
    base: &Params,
    sections: &Table<'_>,
    taken: &[&str],
) -> Result<Params, Problem> {
    // Read alone first: merged values no longer know their lines.
    sections.read::<Params>(taken)?;
    let mut merged = super::write::table(base);
    for (name, section) in sections.read::<toml::Table>(taken)? {
        match (merged.get_mut(&name), section) {
            (Some(toml::Value::Table(keys)), toml::Value::Table(changes)) => keys.extend(changes),
            _ => {
                return Err(Problem::new(
                    sections.locate(&name),
                    "This must be a table.",
                    format!("Write `[{name}]`."),
                ));
            }
        }
    }
    let params = merged
        .try_into()
        .map_err(|error| Problem::of_serde(&error, sections.span.clone(), &[]))?;
    valid(params, sections)
}

fn valid(params: Params, sections: &Table<'_>) -> Result<Params, Problem> {
    params
        .validate()
        .map_err(|invalid| sections.blame(&invalid))?;
    Ok(params)
}
