//! The protocol's tables, as Python.

use protocol::codes;
use protocol::messages::{LAYOUTS, flags};
use protocol::settings::DEFINITIONS;
use protocol::wire::{FieldLayout, Layout};

use super::tables::{CONSTANTS, choices, each};

const HEAD: &str = "\
# Written by `cargo xtask generate` from crates/protocol. Do not edit.
# fmt: off
from dataclasses import dataclass
from typing import Literal

from ._types import Meaning, Message, Request, Setting

";

/// The content of `python/teeter/_protocol.py`.
pub fn protocol() -> String {
    let constants = each(CONSTANTS, |(name, value)| format!("{name} = {value}\n"));
    let flags = each(flags::ALL, |(name, mask, doc)| {
        format!("{name} = {mask}  # {doc}\n")
    });
    // A request names its reply, so replies come first.
    let (requests, others): (Vec<_>, Vec<_>) =
        LAYOUTS.iter().partition(|layout| layout.reply.is_some());
    let messages = each(others.into_iter().chain(requests), message);
    let kinds = each(LAYOUTS, |Layout { name, kind, .. }| {
        format!("    {kind:#04x}: {name},\n")
    });
    format!(
        "{HEAD}{constants}\n{flags}\n{}{messages}\n\nMESSAGES: dict[int, type[Message]] = {{\n{kinds}}}\n\n{}",
        codes(),
        settings()
    )
}

fn codes() -> String {
    let all = |meanings: &'static [codes::Meaning]| meanings.iter().chain([&codes::UNKNOWN]);
    let types = each(codes::ALL, |&(name, meanings)| {
        let names = Vec::from_iter(all(meanings).map(|meaning| meaning.name));
        format!("{name} = Literal{names:?}\n")
    });
    let tables = each(codes::ALL, |&(name, meanings)| {
        let rows = each(
            all(meanings),
            |codes::Meaning {
                 code,
                 name,
                 text,
                 remedy,
             }| {
                format!("        {name:?}: Meaning({code}, {text:?}, {remedy:?}),\n")
            },
        );
        format!("    {name:?}: {{\n{rows}    }},\n")
    });
    format!("{types}\nCODES: dict[str, dict[str, Meaning]] = {{\n{tables}}}\n")
}

/// A field's type, and its format for `struct`.
fn field_type(field: &FieldLayout) -> (&'static str, String) {
    let (ty, format) = match field.ty {
        "bytes" => return ("bytes", format!("{}s", field.len)),
        "u8" => ("int", "B"),
        "i8" => ("int", "b"),
        "u16" => ("int", "H"),
        "i16" => ("int", "h"),
        "u32" => ("int", "I"),
        "f16" => ("float", "e"),
        "f32" => ("float", "f"),
        code => (code, "B"),
    };
    (ty, format.into())
}

fn message(
    Layout {
        name,
        kind,
        doc,
        reply,
        fields,
    }: &Layout,
) -> String {
    let base = reply.map_or("Message".into(), |reply| format!("Request[{reply}]"));
    let format = each(*fields, |field| field_type(field).1);
    let coded = fields
        .iter()
        .filter(|field| field.ty.starts_with(char::is_uppercase));
    let coded =
        Vec::from_iter(coded.map(|field| format!("{:?}: {:?}", field.name, field.ty))).join(", ");
    let reply = reply.map_or(String::new(), |reply| format!("    REPLY = {reply}\n"));
    let fields = each(*fields, |field| {
        let gap = if field.doc.is_empty() { "" } else { "  # " };
        format!(
            "    {}: {}{gap}{}\n",
            field.name,
            field_type(field).0,
            field.doc.trim()
        )
    });
    format!(
        "\n\n@dataclass(frozen=True)\nclass {name}({base}):\n    \"\"\"{}\"\"\"\n\n    \
         KIND, FORMAT, CODED = {kind:#04x}, \"<{format}\", {{{coded}}}\n{reply}{fields}",
        doc.trim()
    )
}

fn settings() -> String {
    let rows = each(DEFINITIONS, |row| {
        let choices = Vec::from_iter(
            choices(row)
                .iter()
                .map(|(value, name)| format!("{name:?}: {value}")),
        )
        .join(", ");
        let (id, range) = (row.setting.id(), row.range);
        format!(
            "    {:?}: Setting({id}, {:?}, {}, {}, {{{choices}}}, {:?}),\n",
            row.name, row.unit, range.min, range.max, row.help
        )
    });
    format!("SETTINGS: dict[str, Setting] = {{\n{rows}}}\n")
}
