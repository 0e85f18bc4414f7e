//! Any message to the robot, from its name and fields in a file.

use protocol::messages::LAYOUTS;
use protocol::wire::{FieldLayout, Layout};
use protocol::{codes, frame};
use records::value;
use text::excerpt;
use toml::{Table, Value};

/// Kinds from here up come from the robot.
const FIRST_REPLY: u8 = 0x80;

pub fn name(fields: &Table) -> &str {
    fields
        .get("name")
        .and_then(Value::as_str)
        .unwrap_or_default()
}

/// The whole frame. An error is the rest of a sentence that starts with `request`.
pub fn frame(fields: &Table, sequence: u8) -> Result<Vec<u8>, String> {
    let requests = || LAYOUTS.iter().filter(|layout| layout.kind < FIRST_REPLY);
    let wanted = name(fields).replace('_', "");
    let layout = requests()
        .find(|layout| layout.name.eq_ignore_ascii_case(&wanted))
        .ok_or_else(|| {
            let names: Vec<_> = requests().map(|layout| layout.name).collect();
            format!(
                "has no known `name`. The requests are: {}.",
                names.join(", ")
            )
        })?;
    let known =
        |key: &&String| *key == "name" || layout.fields.iter().any(|field| key_of(field) == *key);
    if let Some(key) = fields.keys().find(|key| !known(key)) {
        return Err(format!(
            "has no field `{}`. {}",
            excerpt(key),
            usage(layout)
        ));
    }
    let mut payload = Vec::new();
    for field in layout.fields {
        let bytes = fields
            .get(key_of(field))
            .and_then(|value| bytes(field, value));
        payload.extend(
            bytes.ok_or_else(|| format!("needs a valid `{}`. {}", key_of(field), usage(layout)))?,
        );
    }
    Ok(frame::encode_payload(layout.kind, sequence, &payload))
}

/// `name` is taken by the request's own.
fn key_of(field: &FieldLayout) -> &'static str {
    if field.name == "name" {
        "data"
    } else {
        field.name
    }
}

fn usage(layout: &Layout) -> String {
    let fields: Vec<_> = layout
        .fields
        .iter()
        .map(|field| format!("{} ({})", key_of(field), field.ty))
        .collect();
    let fields = if fields.is_empty() {
        "nothing".into()
    } else {
        fields.join(", ")
    };
    format!("{} takes {fields}.", layout.name)
}

fn bytes(field: &FieldLayout, value: &Value) -> Option<Vec<u8>> {
    match (field.ty, value) {
        ("f32", Value::Float(number)) => Some((*number as f32).to_le_bytes().into()),
        ("f32", Value::Integer(number)) => Some((*number as f32).to_le_bytes().into()),
        ("bytes", Value::String(digits)) => {
            let mut bytes = super::action::hex(digits).filter(|bytes| bytes.len() <= field.len)?;
            bytes.resize(field.len, 0);
            Some(bytes)
        }
        ("u8", Value::String(name)) if field.name == "id" => {
            Some(vec![value::setting(name).ok()?.id()])
        }
        (code, Value::String(name)) => {
            let (_, meanings) = codes::ALL.iter().find(|(ty, _)| *ty == code)?;
            let mut known = meanings.iter();
            Some(vec![
                known.find(|one| one.name.eq_ignore_ascii_case(name))?.code,
            ])
        }
        ("u8" | "u16" | "u32" | "i8" | "i16", Value::Integer(number)) => {
            let count = 1i64 << (8 * field.len);
            let low = if field.ty.starts_with('i') {
                -count / 2
            } else {
                0
            };
            (low..low + count)
                .contains(number)
                .then(|| number.to_le_bytes()[..field.len].into())
        }
        _ => None,
    }
}
