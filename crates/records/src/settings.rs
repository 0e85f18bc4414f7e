//! The settings file: TOML, one `name = value` for each setting.

use protocol::settings::{DEFINITIONS, Group, Kind, Setting, Settings};
use toml::de::{DeTable, DeValue};

use crate::{fall, value};
use text::{excerpt, printable};

/// The version of the format.
pub const FORMAT: u32 = 1;

/// A settings file that cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("line {line}: {problem}")]
    Line { line: usize, problem: String },
    #[error("It holds no settings. `teeter settings dump` writes such a file.")]
    Empty,
}

/// Every setting, with its unit, group by group.
pub fn write(settings: &Settings) -> String {
    write_only(&DEFINITIONS.map(|row| (row.setting, settings[row.setting])))
}

/// The same for some settings, so that loading the file leaves the rest alone.
pub fn write_only(values: &[(Setting, f32)]) -> String {
    let mut text = format!("# For `teeter settings load`.\nformat = {FORMAT}\n");
    for group in Group::ALL {
        let in_group = |(setting, _): &&(Setting, f32)| setting.definition().group == group;
        for (index, &(setting, value)) in values.iter().filter(in_group).enumerate() {
            if index == 0 {
                text += &format!("\n# {}\n", group.name());
            }
            let row = setting.definition();
            let literal = match (row.kind, value::word(row.setting, value)) {
                (Kind::Switch, _) => (value != 0.0).to_string(),
                (_, Some(word)) => format!("\"{word}\""),
                (_, None) => value.to_string(),
            };
            let line = format!("{} = {literal}", row.name);
            text += &match row.unit {
                "" => format!("{line}\n"),
                unit => format!("{line:32} # {unit}\n"),
            };
        }
    }
    text
}

/// The settings that a file names, each checked, in the order of their ids. It need not name them
/// all, and it may sort them into tables.
pub fn parse(text: &str) -> Result<Vec<(Setting, f32)>, Error> {
    let at = |offset: usize, problem: String| Error::Line {
        line: 1 + text.bytes().take(offset).filter(|&b| b == b'\n').count(),
        problem,
    };
    let document = DeTable::parse(text).map_err(|error| {
        let problem = format!(
            "This is not TOML: {}. Write `name = value`, with decimal points, and words in quotes.",
            printable(error.message())
        );
        at(error.span().map_or(0, |span| span.start), problem)
    })?;
    let mut entries = Vec::new();
    for (key, entry) in document.get_ref() {
        match entry.get_ref() {
            DeValue::Table(table) => entries.extend(table),
            _ => entries.push((key, entry)),
        }
    }
    // A saved fall is a settings file too.
    entries.retain(|(key, _)| !key.get_ref().eq_ignore_ascii_case(fall::KEY));
    // The version first: a later format may have names that we do not know.
    let is_format = |key: &str| key.eq_ignore_ascii_case("format");
    entries.sort_by_key(|(key, _)| (!is_format(key.get_ref()), key.span().start));

    let mut changes: Vec<(Setting, f32)> = Vec::new();
    for (key, entry) in entries {
        let literal = match entry.get_ref() {
            DeValue::String(word) => word.to_string(),
            _ => text.get(entry.span()).unwrap_or_default().replace('_', ""),
        };
        let outcome = if is_format(key.get_ref()) {
            check_format(&literal)
        } else {
            add(&mut changes, key.get_ref(), &literal)
        };
        outcome.map_err(|problem| at(key.span().start, problem))?;
    }
    changes.sort_by_key(|&(setting, _)| setting);
    (!changes.is_empty()).then_some(changes).ok_or(Error::Empty)
}

fn check_format(literal: &str) -> Result<(), String> {
    if literal.parse() == Ok(f64::from(FORMAT)) {
        return Ok(());
    }
    Err(format!(
        "The file has format {}, and this teeter reads format {FORMAT}. Update teeter.",
        excerpt(literal)
    ))
}

fn add(changes: &mut Vec<(Setting, f32)>, name: &str, literal: &str) -> Result<(), String> {
    let setting = value::setting(name).map_err(|error| error.to_string())?;
    let value = value::parse(setting, literal).map_err(|error| error.to_string())?;
    if changes.iter().any(|&(earlier, _)| earlier == setting) {
        let name = setting.definition().name;
        return Err(format!("`{name}` is given twice. Delete one."));
    }
    changes.push((setting, value));
    Ok(())
}
