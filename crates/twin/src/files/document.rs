//! A TOML table that remembers where each of its parts was written.

use std::ops::Range;

use protocol::settings::Setting;
use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, DeValue, Deserializer};

use super::FORMAT;
use super::mistake::Problem;

/// The keys whose text is kept as it is. Everything else is read without regard to letter case.
const VERBATIM: [&str; 5] = ["title", "about", "name", "base", "send"];

#[derive(Clone)]
pub struct Table<'a> {
    pub entries: DeTable<'a>,
    pub span: Range<usize>,
    text: &'a str,
}

impl<'a> Table<'a> {
    /// Reads a whole file, and checks its version. A file that gives none has the first.
    pub fn parse(text: &'a str) -> Result<Self, Problem> {
        let entries = DeTable::parse(text).map_err(|error| {
            Problem::new(
                error.span().unwrap_or(0..0),
                format!("This is not TOML: {}.", error.message()),
                "Write `key = value`, each key once, with words in quotes, and numbers with a decimal point and no unit.",
            )
        })?;
        let mut file = Self {
            entries: fold_case(entries.into_inner())?,
            span: 0..0,
            text,
        };
        if file.entries.is_empty() {
            let remedy = "Start from a shipped one: `teeter sim --list` names them.";
            return Err(Problem::new(0..0, "The file is empty.", remedy));
        }
        let span = file.locate("format");
        match file.take::<u32>("format")? {
            None | Some(FORMAT) => Ok(file),
            Some(other) => Err(Problem::new(
                span,
                format!("The file has format {other}, and this teeter reads format {FORMAT}."),
                "Update teeter.",
            )),
        }
    }

    /// Refuses a file that has any of `keys`, which show that it is of the other kind.
    pub fn refuse(&self, keys: &[&str], kind: &str, remedy: &str) -> Result<(), Problem> {
        let telltale = self
            .entries
            .keys()
            .find(|key| keys.contains(&key.get_ref().as_ref()));
        telltale.map_or(Ok(()), |key| {
            Err(Problem::new(
                key.span(),
                format!("`{}` belongs in a {kind} file.", key.get_ref()),
                remedy,
            ))
        })
    }

    /// Removes a key, and reads its value.
    pub fn take<T: DeserializeOwned>(&mut self, key: &str) -> Result<Option<T>, Problem> {
        let Some(value) = self.entries.remove(key) else {
            return Ok(None);
        };
        let span = value.span();
        let read = T::deserialize(toml::de::ValueDeserializer::from(value));
        read.map(Some)
            .map_err(|error| Problem::of_serde(&error, span, &[]))
    }

    /// Removes a table. One that is absent is empty.
    pub fn take_table(&mut self, key: &str) -> Result<Self, Problem> {
        match self.entries.remove(key) {
            Some(value) => self.table(value, &format!("[{key}]")),
            None => Ok(Self {
                entries: DeTable::new(),
                span: self.span.clone(),
                text: self.text,
            }),
        }
    }

    /// Removes a list of at most `limit` tables.
    pub fn take_tables(&mut self, key: &str, limit: usize) -> Result<Vec<Self>, Problem> {
        let Some(value) = self.entries.remove(key) else {
            return Ok(Vec::new());
        };
        let items: Vec<_> = match value.get_ref().as_array() {
            Some(array) => array.iter().cloned().collect(),
            None => vec![value],
        };
        if let Some(excess) = items.get(limit) {
            let problem = format!("A scenario can have at most {limit} of `[[{key}]]`.");
            return Err(Problem::new(
                excess.span(),
                problem,
                "Split it into several.",
            ));
        }
        items
            .into_iter()
            .map(|item| self.table(item, &format!("[[{key}]]")))
            .collect()
    }

    fn table(&self, value: Spanned<DeValue<'a>>, heading: &str) -> Result<Self, Problem> {
        let span = value.span();
        match value.into_inner() {
            DeValue::Table(entries) => Ok(Self {
                entries,
                span,
                text: self.text,
            }),
            _ => {
                let remedy = format!("Write `{heading}` on a line of its own, and its keys below.");
                Err(Problem::new(span, "This must be a table.", remedy))
            }
        }
    }

    /// Reads all that is left. `taken` are the keys removed before, to suggest for a misspelt one.
    pub fn read<T: DeserializeOwned>(&self, taken: &[&str]) -> Result<T, Problem> {
        let entries = Spanned::new(self.span.clone(), self.entries.clone());
        T::deserialize(Deserializer::from(entries)).map_err(|error| {
            let own_key = self
                .entries
                .keys()
                .any(|key| Some(key.span()) == error.span());
            Problem::of_serde(&error, self.span.clone(), if own_key { taken } else { &[] })
        })
    }

    /// Reads this as a table of settings.
    pub fn settings(&self) -> Result<Vec<(Setting, f32)>, Problem> {
        records::settings::read_table(self.text, &self.entries)
            .map_err(|(span, message)| Problem::told(span, message))
    }

    /// Where the value of a dotted key is, or else the nearest table that would hold it.
    pub fn locate(&self, dotted: &str) -> Range<usize> {
        let (mut span, mut table) = (self.span.clone(), Some(&self.entries));
        for key in dotted.split('.') {
            let Some(value) = table.and_then(|table| table.get(key)) else {
                break;
            };
            (span, table) = (value.span(), value.get_ref().as_table());
        }
        span
    }

    /// Gives a refused value its place.
    pub fn blame(&self, invalid: &plant::Invalid) -> Problem {
        Problem::told(self.locate(invalid.key), invalid)
    }
}

fn fold_case(table: DeTable<'_>) -> Result<DeTable<'_>, Problem> {
    let mut folded = DeTable::new();
    for (key, mut value) in table {
        let (span, name) = (key.span(), key.get_ref().to_lowercase());
        if !VERBATIM.contains(&name.as_str()) {
            fold_value(value.get_mut())?;
        }
        if folded
            .insert(Spanned::new(span.clone(), name.into()), value)
            .is_some()
        {
            return Err(Problem::new(
                span,
                "This key is given twice.",
                "Delete one.",
            ));
        }
    }
    Ok(folded)
}

fn fold_value(value: &mut DeValue<'_>) -> Result<(), Problem> {
    match value {
        DeValue::String(text) => *text = text.to_lowercase().into(),
        DeValue::Table(table) => *table = fold_case(std::mem::take(table))?,
        DeValue::Array(items) => items
            .iter_mut()
            .try_for_each(|item| fold_value(item.get_mut()))?,
        _ => {}
    }
    Ok(())
}
