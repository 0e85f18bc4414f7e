//! The protocol's tables and the set-up's constants, as TypeScript for the app.

use protocol::messages::{LAYOUTS, SET_MOVING, flags};
use protocol::settings::{DEFINITIONS, Definition, Group, Kind};
use protocol::wire::{FieldLayout, Layout};
use protocol::{codes, pins, presets};

use super::tables::{CONSTANTS, choices, each};

/// The content of `web/src/generated/protocol.ts`.
pub fn protocol() -> String {
    let head = "// Written by `cargo xtask generate` from crates/protocol. Do not edit.\n";
    [
        head.to_owned(),
        constants(),
        codes(),
        messages(),
        settings(),
    ]
    .join("\n")
}

/// The content of `web/src/generated/twin.ts`.
pub fn twin() -> String {
    let list = |name: &str, pairs: Vec<(&str, String)>| {
        let rows = each(pairs, |(key, text)| {
            format!("  {key:?}: {},\n", serde_json::Value::from(text))
        });
        format!("\nexport const {name} = {{\n{rows}}} as const;\n")
    };
    let (templates, robots): (Vec<_>, Vec<_>) = twin::files::ROBOTS
        .iter()
        .partition(|(name, _)| *name == "template");
    let about = |name| {
        twin::files::robot(name)
            .map(|robot| robot.about)
            .unwrap_or_default()
    };
    let template = each(templates, |&(_, text): &(&str, &str)| text.into());
    [
        "// Written by `cargo xtask generate` from robots/, crates/rehearsal and crates/bringup. Do not edit.\n".into(),
        list("ROBOTS", robots.iter().map(|&&(name, _)| (name, about(name))).collect()),
        list("FAULTS", rehearsal::faults::ALL.iter().map(|fault| (fault.name, fault.label.into())).collect()),
        list("TASKS", bringup::builder::Task::ALL.map(|task| (task.key(), task.text().into())).into()),
        format!("\nexport const TEMPLATE = {};\n", serde_json::Value::from(template)),
    ]
    .concat()
}

fn constants() -> String {
    let numbers = each(CONSTANTS, |(name, value)| {
        format!("export const {name} = {value};\n")
    });
    let flags = each(flags::ALL, |(name, mask, doc)| {
        format!("  /** {doc} */\n  {name}: {mask},\n")
    });
    let (moving, spare) = (
        moving(),
        Vec::from_iter((0..=u8::MAX).filter(|&pin| pins::may_be_spare(pin))),
    );
    format!(
        "{numbers}\nexport const FLAGS = {{\n{flags}}} as const;\n\n\
         export const SET_MOVING: readonly string[] = {moving:?};\n\n\
         export const SPARE_PINS = {spare:?} as const;\n"
    )
}

fn moving() -> Vec<&'static str> {
    let moving = LAYOUTS
        .iter()
        .filter(|layout| SET_MOVING.contains(&layout.kind));
    moving.map(|layout| layout.name).collect()
}

fn codes() -> String {
    let tables = each(codes::ALL, |(name, meanings)| {
        let rows = each(meanings.iter().chain([&codes::UNKNOWN]), |meaning| {
            let codes::Meaning {
                code,
                name,
                text,
                remedy,
            } = meaning;
            format!("    {name}: {{ code: {code}, text: {text:?}, remedy: {remedy:?} }},\n")
        });
        format!("  {name}: {{\n{rows}  }},\n")
    });
    let types = each(codes::ALL, |(name, _)| {
        format!("export type {name} = keyof typeof CODES.{name};\n")
    });
    format!("export const CODES = {{\n{tables}}} as const;\n{types}")
}

fn field_type(field: &FieldLayout) -> &'static str {
    match field.ty {
        "bytes" => "Uint8Array",
        code if code.starts_with(char::is_uppercase) => code,
        _ => "number",
    }
}

fn messages() -> String {
    let types = each(
        LAYOUTS,
        |Layout {
             name, doc, fields, ..
         }| {
            let fields = each(*fields, |field| {
                format!("    {}: {};\n", field.name, field_type(field))
            });
            let body = if fields.is_empty() {
                "object".to_owned()
            } else {
                format!("{{\n{fields}  }}")
            };
            format!("  /** {doc} */\n  {name}: {body};\n")
        },
    );
    let layouts = each(
        LAYOUTS,
        |Layout {
             name,
             kind,
             reply,
             fields,
             ..
         }| {
            let fields: Vec<_> = fields
                .iter()
                .map(|field| format!("[{:?}, {:?}, {}]", field.name, field.ty, field.len))
                .collect();
            let reply = reply.map_or("null".to_owned(), |reply| format!("{reply:?}"));
            format!(
                "  {name}: {{ kind: {kind:#04x}, reply: {reply}, fields: [{}] }},\n",
                fields.join(", ")
            )
        },
    );
    format!(
        "export interface Messages {{\n{types}}}\n\n\
         /** Each field is its name, its type on the wire and its size. */\n\
         export const LAYOUTS = {{\n{layouts}}} as const;\n"
    )
}

fn setting(row: &Definition) -> String {
    let kind = match row.kind {
        Kind::Real => "real",
        Kind::Whole => "whole",
        Kind::Switch => "switch",
        Kind::Choice(_) => "choice",
        Kind::Offset => "offset",
    };
    let choices: Vec<_> = choices(row)
        .iter()
        .map(|(value, name)| format!("[{value}, {name:?}]"))
        .collect();
    let Definition {
        name,
        unit,
        help,
        range,
        ..
    } = row;
    format!(
        "  {{ id: {}, name: {name:?}, group: {:?}, kind: {kind:?}, unit: {unit:?}, min: {}, max: {}, \
         default: {}, live: {}, choices: [{}], help: {help:?} }},\n",
        row.setting.id(),
        row.group.name(),
        range.min,
        range.max,
        range.default,
        range.live,
        choices.join(", "),
    )
}

fn settings() -> String {
    let presets = each(
        presets::ALL,
        |presets::Preset {
             name,
             help,
             changes,
         }| {
            let changes = each(*changes, |(setting, value)| {
                format!(" {}: {value},", setting.definition().name)
            });
            format!("  {{ name: {name:?}, help: {help:?}, changes: {{{changes} }} }},\n")
        },
    );
    format!(
        "export const GROUPS = {:?} as const;\n\n/** By id. */\nexport const SETTINGS = [\n{}] as const;\n\nexport const PRESETS = [\n{presets}] as const;\n",
        Group::ALL.map(Group::name),
        each(DEFINITIONS, setting)
    )
}
