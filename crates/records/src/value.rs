//! Settings in words: their names, and their values by kind.

use protocol::presets::{self, Preset};
use protocol::settings::{DEFINITIONS, Kind, Setting, UNSET};

use text::{closest, excerpt};

/// A name or a value that cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("There is no setting `{typed}`. {}", match guess {
        Some(name) => format!("Did you mean `{name}`?"),
        None => "`teeter settings list` shows them all.".into(),
    })]
    Name {
        typed: String,
        guess: Option<&'static str>,
    },
    #[error("`{}` cannot be `{typed}`: it takes {}.", setting.definition().name, allowed(*setting))]
    Value { setting: Setting, typed: String },
    #[error(
        "The comma in `{typed}` could mark decimals or thousands. Use a decimal point and no \
         comma: `{}` takes {}.", setting.definition().name, allowed(*setting)
    )]
    Comma { setting: Setting, typed: String },
    #[error("`{0}` is not NAME=VALUE. Write, for example, `angle_kp=900`.")]
    Assignment(String),
    #[error("There is no preset `{0}`. The presets are: {all}.", all = list(presets::ALL.iter().map(|preset| preset.name)))]
    Preset(String),
}

/// The setting of that name. Letter case does not matter, and `-` may stand for `_`.
pub fn setting(name: &str) -> Result<Setting, Error> {
    let name = name.trim();
    Setting::from_name(&name.replace('-', "_")).ok_or_else(|| Error::Name {
        typed: excerpt(name),
        guess: closest(name, DEFINITIONS.iter().map(|row| row.name)),
    })
}

/// The preset of that name.
pub fn preset(name: &str) -> Result<&'static Preset, Error> {
    presets::by_name(name.trim()).ok_or_else(|| Error::Preset(excerpt(name)))
}

/// Reads `NAME=VALUE`.
pub fn assignment(text: &str) -> Result<(Setting, f32), Error> {
    let (name, value) = text
        .split_once('=')
        .ok_or_else(|| Error::Assignment(excerpt(text)))?;
    let setting = setting(name)?;
    Ok((setting, parse(setting, value)?))
}

/// Reads a value as a person writes it, and checks its range. A choice may also be given by its
/// number, and `default` is the default.
pub fn parse(setting: Setting, text: &str) -> Result<f32, Error> {
    let row = setting.definition();
    let word = text.trim().to_lowercase().replace('−', "-");
    let named = match (row.kind, word.as_str()) {
        (_, "default") => Some(row.range.default),
        (Kind::Switch, "on" | "true" | "yes") => Some(1.0),
        (Kind::Switch, "off" | "false" | "no") => Some(0.0),
        (Kind::Offset, "unset") => Some(UNSET),
        (Kind::Choice(choices), _) => choices
            .iter()
            .find(|(_, name)| *name == word)
            .map(|&(value, _)| value.into()),
        _ => None,
    };
    let typed = excerpt(text.trim());
    if named.is_none() && could_be_thousands(&word) {
        return Err(Error::Comma { setting, typed });
    }
    named
        .or_else(|| word.replacen(',', ".", 1).parse().ok())
        .filter(|&value| row.range.allows(value))
        // Adding zero turns -0 into 0.
        .map(|value| value + 0.0)
        .ok_or(Error::Value { setting, typed })
}

/// `1,150` is ambiguous; `0,005` and `157,5` are not.
fn could_be_thousands(word: &str) -> bool {
    let digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let parts = word.trim_start_matches(['+', '-']).split_once(',');
    parts.is_some_and(|(before, after)| {
        let grouped = (1..=3).contains(&before.len()) && after.len() == 3;
        grouped && digits(before) && digits(after) && !before.starts_with('0')
    })
}

/// The word for a value, if it has one.
pub fn word(setting: Setting, value: f32) -> Option<&'static str> {
    match setting.definition().kind {
        Kind::Switch => Some(if value == 0.0 { "off" } else { "on" }),
        Kind::Offset if value == UNSET => Some("unset"),
        Kind::Choice(choices) => choices
            .iter()
            .find(|&&(choice, _)| f32::from(choice) == value)
            .map(|&(_, name)| name),
        _ => None,
    }
}

/// Writes a value so that [`parse`] gives it back exactly.
pub fn show(setting: Setting, value: f32) -> String {
    word(setting, value).map_or_else(|| value.to_string(), str::to_owned)
}

/// The values that a setting takes, in words.
pub fn allowed(setting: Setting) -> String {
    let row = setting.definition();
    let (min, max) = (row.range.min, row.range.max);
    match row.kind {
        Kind::Real => format!("{min} to {max} {}", row.unit).trim_end().into(),
        Kind::Whole => format!("a whole number from {min} to {max}"),
        Kind::Switch => "on or off".into(),
        Kind::Choice(choices) => format!("one of {}", list(choices.iter().map(|choice| choice.1))),
        Kind::Offset => format!("a whole number from {} to {max}, or unset", min + 1.0),
    }
}

fn list<'a>(names: impl Iterator<Item = &'a str>) -> String {
    names.collect::<Vec<_>>().join(", ")
}

/// A value as every `--json` gives it.
pub fn json(setting: Setting, number: f32) -> serde_json::Value {
    match (setting.definition().kind, word(setting, number)) {
        (Kind::Switch, _) => (number != 0.0).into(),
        (Kind::Offset, _) if number == UNSET => serde_json::Value::Null,
        (_, Some(word)) => word.into(),
        // Through its shortest decimal form, so that 0.01 does not come out as 0.00999999977.
        (_, None) => number.to_string().parse().unwrap_or_default(),
    }
}

/// Settings as every `--json` gives them: an object of names and values.
pub fn json_by_name(values: impl IntoIterator<Item = (Setting, f32)>) -> serde_json::Value {
    let entry =
        |(setting, number): (Setting, f32)| (setting.definition().name, json(setting, number));
    values.into_iter().map(entry).collect()
}
