//! Robots and scenarios as TOML that reads back the same. Defaults are left out.

use plant::Params;
use protocol::settings::Setting;
use records::value;
use serde::Serialize;
use toml::{Table, Value};

use super::{FORMAT, RobotFile};
use crate::scenario::{Action, Scenario, Timed};

impl RobotFile {
    /// The text of its file.
    pub fn to_toml(&self) -> String {
        let about = Value::from(self.about.as_str());
        let settings = settings(self.settings.iter().copied());
        format!(
            "format = {FORMAT}\nabout = {about}\n{}{settings}",
            sections("", &self.params)
        )
    }
}

impl Scenario {
    /// The text of a file that repeats it, and needs no other file.
    pub fn to_toml(&self) -> String {
        let mut text = format!(
            "format = {FORMAT}\n{}",
            changes(table(self), &table(&Self::default()))
        );
        text += &sections("robot.", &self.robot);
        text += &settings(
            self.settings
                .iter()
                .map(|(&setting, &value)| (setting, value)),
        );
        text.extend(self.events.iter().map(event));
        text.extend(
            self.expectations
                .iter()
                .map(|expect| format!("\n[[expect]]\n{}", lines(table(expect)))),
        );
        text
    }
}

/// None of our structs holds anything that TOML cannot.
pub(super) fn table(value: &impl Serialize) -> Table {
    Table::try_from(value).unwrap_or_default()
}

fn lines(entries: impl IntoIterator<Item = (String, Value)>) -> String {
    entries
        .into_iter()
        .map(|(key, value)| format!("{key} = {value}\n"))
        .collect()
}

fn changes(keys: Table, defaults: &Table) -> String {
    lines(
        keys.into_iter()
            .filter(|(key, value)| defaults.get(key) != Some(value)),
    )
}

fn sections(prefix: &str, params: &Params) -> String {
    let defaults = table(&Params::default());
    let section = |(name, keys): (String, Value)| {
        let body = changes(keys.as_table()?.clone(), defaults.get(&name)?.as_table()?);
        (!body.is_empty()).then(|| format!("\n[{prefix}{name}]\n{body}"))
    };
    table(params).into_iter().filter_map(section).collect()
}

fn settings(changes: impl Iterator<Item = (Setting, f32)>) -> String {
    let line = |(setting, number): (Setting, f32)| match value::word(setting, number) {
        Some(word) => format!("{} = \"{word}\"\n", setting.definition().name),
        None => format!("{} = {number}\n", setting.definition().name),
    };
    let body: String = changes.map(line).collect();
    if body.is_empty() {
        body
    } else {
        format!("\n[settings]\n{body}")
    }
}

fn event(event: &Timed) -> String {
    let timing = [
        ("at_s", Some(event.at_s)),
        ("every_s", event.every_s),
        ("until_s", event.until_s),
    ];
    let timing = timing
        .into_iter()
        .filter_map(|(key, value)| Some((key.to_owned(), value?.into())));
    let action = match &event.action {
        Action::Plant(event) => Value::try_from(event),
        other => Value::try_from(other),
    };
    let action = match action {
        Ok(Value::Table(entry)) => lines(entry),
        Ok(Value::String(name)) => format!("{name} = true\n"),
        _ => String::new(),
    };
    format!("\n[[event]]\n{}{action}", lines(timing))
}
