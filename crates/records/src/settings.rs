//! The settings file: TOML, one `name = value` for each setting.

use std::collections::BTreeMap;
use std::ops::Range;

use protocol::settings::{DEFINITIONS, Group, Kind, Setting, Settings};
use text::{excerpt, printable};
use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use crate::{fall, value};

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
    let is_format = |(key, _): &Entry<'_>| key.get_ref().eq_ignore_ascii_case("format");
    let (formats, entries): (Vec<_>, Vec<_>) = entries.into_iter().partition(is_format);
    for (key, entry) in formats {
        check_format(&literal(text, entry)).map_err(|problem| at(key.span().start, problem))?;
    }
    let changes = read_table(text, entries).map_err(|(span, problem)| at(span.start, problem))?;
    (!changes.is_empty()).then_some(changes).ok_or(Error::Empty)
}

/// A key of a TOML table, and its value.
pub type Entry<'a> = (&'a Spanned<DeString<'a>>, &'a Spanned<DeValue<'a>>);
/// A place in a file's text, and what is wrong there.
pub type Problem = (Range<usize>, String);

/// The settings in a table of any file, each checked, in the order of their ids.
pub fn read_table<'a>(
    text: &str,
    entries: impl IntoIterator<Item = Entry<'a>>,
) -> Result<Vec<(Setting, f32)>, Problem> {
    let mut entries = Vec::from_iter(entries);
    entries.sort_by_key(|(key, _)| key.span().start);
    let mut changes = BTreeMap::new();
    for (key, entry) in entries {
        let setting =
            value::setting(key.get_ref()).map_err(|error| (key.span(), error.to_string()))?;
        let value = value::parse(setting, &literal(text, entry))
            .map_err(|error| (entry.span(), error.to_string()))?;
        if changes.insert(setting, value).is_some() {
            let name = setting.definition().name;
            return Err((key.span(), format!("`{name}` is given twice. Delete one.")));
        }
    }
    Ok(changes.into_iter().collect())
}

/// A value as it would be typed on the command line.
fn literal(text: &str, entry: &Spanned<DeValue<'_>>) -> String {
    match entry.get_ref() {
        DeValue::String(word) => word.to_string(),
        _ => text.get(entry.span()).unwrap_or_default().replace('_', ""),
    }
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
