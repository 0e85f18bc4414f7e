//! Settings as tables and as JSON.

use miette::Result;
use protocol::presets;
use protocol::settings::{Kind, Setting, Settings};
use records::value::{self, show};
use serde_json::{Value, json};

use crate::connect::Options;
use crate::ui;

/// A setting's old value and its new one.
pub struct Change {
    pub setting: Setting,
    pub from: f32,
    pub to: f32,
}

/// An object of names and values.
pub fn by_name(settings: &Settings, chosen: &[Setting]) -> Value {
    value::json_by_name(chosen.iter().map(|&setting| (setting, settings[setting])))
}

pub fn values(options: &Options, settings: &Settings, chosen: &[Setting]) -> Result<()> {
    let line = |&setting: &Setting| show(setting, settings[setting]) + "\n";
    options.report(&by_name(settings, chosen), || {
        chosen.iter().map(line).collect()
    })
}

pub fn list(options: &Options, settings: &Settings, chosen: &[Setting], help: bool) -> Result<()> {
    let entry = |&setting: &Setting| {
        let row = setting.definition();
        json!({
            "id": setting.id(),
            "name": row.name,
            "value": value::json(setting, settings[setting]),
            "default": value::json(setting, row.range.default),
            "unit": row.unit,
            "allowed": value::allowed(setting),
            "group": row.group.name(),
            "live": row.range.live,
            "help": row.help,
        })
    };
    let json = json!({ "settings": chosen.iter().map(entry).collect::<Value>() });
    options.report(&json, || {
        let same_group = |a: &Setting, b: &Setting| a.definition().group == b.definition().group;
        let (mut rows, mut notes) = (Vec::new(), String::new());
        for group in chosen.chunk_by(same_group) {
            rows.push(vec![group[0].definition().group.name().to_owned()]);
            rows.extend(
                group
                    .iter()
                    .map(|&setting| listed(setting, settings[setting], help)),
            );
        }
        if help {
            for row in chosen.iter().map(|setting| setting.definition()) {
                let default = show(row.setting, row.range.default);
                notes += &format!("{}: {} Default: {default}.\n", row.name, row.help);
            }
        } else {
            notes += "* differs from the default. `teeter settings list NAME` says what one does.";
        }
        format!("{}\n{notes}", ui::table(rows, 1..2))
    })
}

fn listed(setting: Setting, number: f32, help: bool) -> Vec<String> {
    let row = setting.definition();
    let mark = if number == row.range.default {
        ' '
    } else {
        '*'
    };
    let allowed = match row.kind {
        Kind::Choice(choices) if choices.len() > 8 && !help => format!("one of {}", choices.len()),
        _ => value::allowed(setting),
    };
    vec![
        format!("{mark} {}", row.name),
        show(setting, number),
        allowed,
    ]
}

pub fn difference(
    options: &Options,
    settings: &Settings,
    theirs: &[(Setting, f32)],
    from_file: bool,
) -> Result<()> {
    let (other, others) = if from_file {
        ("file", "the file")
    } else {
        ("default", "the defaults")
    };
    let mut rows = vec![["setting", "robot", other].map(String::from)];
    let mut entries = Vec::new();
    for &(setting, their) in theirs {
        let (name, our) = (setting.definition().name, settings[setting]);
        if our != their {
            rows.push([name.into(), show(setting, our), show(setting, their)]);
            let (our, their) = (value::json(setting, our), value::json(setting, their));
            entries.push(json!({ "name": name, "value": our, other: their }));
        }
    }
    let text = match entries.is_empty() {
        true => format!("No setting differs from {others}."),
        false => ui::table(rows, 1..3),
    };
    options.report(&json!({ "differences": entries }), || text)
}

pub fn changes(options: &Options, changes: &[Change], saved: bool) -> Result<()> {
    let mut text = String::new();
    let mut entries = Vec::new();
    for &Change { setting, from, to } in changes {
        let name = setting.definition().name;
        text += &format!("{name}: {} -> {}\n", show(setting, from), show(setting, to));
        let (from, to) = (value::json(setting, from), value::json(setting, to));
        entries.push(json!({ "name": name, "from": from, "to": to }));
    }
    if changes.is_empty() {
        text += "The robot had those values already.\n";
    }
    text += if saved {
        "Saved."
    } else {
        "Not saved: a reset undoes this."
    };
    options.report(&json!({ "changes": entries, "saved": saved }), || text)
}

pub fn presets(options: &Options) -> Result<()> {
    let mut text = String::new();
    let mut entries = Vec::new();
    for preset in presets::ALL {
        let values = value::json_by_name(preset.changes.iter().copied());
        entries.push(json!({ "name": preset.name, "help": preset.help, "settings": values }));
        text += &format!("{}: {}\n", preset.name, preset.help);
    }
    options.report(&json!({ "presets": entries }), || text)
}
