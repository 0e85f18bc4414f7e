//! The manual's tables. Each stands between `<!-- generated: NAME -->` and `<!-- end -->`.

use miette::{Result, bail};
use protocol::codes::{self, Meaning, Refusal};
use protocol::messages::{self, LAYOUTS, flags};
use protocol::settings::{DEFINITIONS, Group, Kind, Setting};
use protocol::wire::{Layout, Message};
use protocol::{frame, presets};
use records::value::{allowed, show};
use twin::scenario::{MEASURES, Source};

const BEGIN: &str = "<!-- generated: ";
const END: &str = "<!-- end -->";

/// `page`, with its tables made anew.
pub fn refresh(page: &str) -> Result<String> {
    let mut parts = page.split(BEGIN);
    let mut fresh = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (Some((name, _)), Some((_, rest))) = (part.split_once(" -->"), part.split_once(END))
        else {
            bail!("A `{BEGIN}` has no `{END}` after it.");
        };
        fresh += &format!("{BEGIN}{name} -->\n{}\n{END}{rest}", block(name)?.trim());
    }
    Ok(fresh)
}

fn block(name: &str) -> Result<String> {
    Ok(match name {
        "settings" => Group::ALL.map(settings).concat(),
        "commands" => super::commands::reference(),
        "presets" => presets(),
        "flags" => flags(),
        "messages" => LAYOUTS.iter().map(message).collect(),
        "physics measures" => measures(Source::World),
        "chip measures" => measures(Source::Chip),
        "firmware measures" => measures(Source::Status),
        "examples" => examples(),
        _ => match codes::ALL.iter().find(|(code, _)| *code == name) {
            Some((_, meanings)) => code(meanings),
            None => bail!("There is no table `{name}` to generate."),
        },
    })
}

pub fn table<const N: usize>(
    head: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    let line = |cells: [String; N]| format!("| {} |\n", cells.join(" | "));
    let rows: String = rows.into_iter().map(line).collect();
    format!("| {} |\n|{}\n{rows}\n", head.join(" | "), "---|".repeat(N))
}

/// A doc comment, without the brackets of its links.
fn prose(doc: &str) -> String {
    doc.replace("[`", "`").replace("`]", "`")
}

fn measures(source: Source) -> String {
    let rows = MEASURES.iter().filter(|row| row.source == source);
    table(
        ["Measure", "Meaning"],
        rows.map(|row| [format!("`{}`", row.key), prose(row.help)]),
    )
}

fn settings(group: Group) -> String {
    let rows = DEFINITIONS.iter().filter(|row| row.group == group);
    let rows = rows.map(|row| {
        let values = match row.kind {
            Kind::Choice(choices) => {
                let numbered = choices.iter().map(|(n, name)| format!("`{name}` ({n})"));
                numbered.collect::<Vec<_>>().join(", ")
            }
            Kind::Offset => format!("{} (unit: {})", allowed(row.setting), row.unit),
            _ => allowed(row.setting),
        };
        let default = show(row.setting, row.range.default);
        [
            row.setting.id().to_string(),
            format!("`{}`", row.name),
            default,
            values,
            prose(row.help),
        ]
    });
    let head = ["Id", "Name", "Default", "Values", "What it does"];
    format!("### {}\n\n{}", group.name(), table(head, rows))
}

fn presets() -> String {
    let change = |&(setting, value): &(Setting, f32)| {
        format!("`{}={}`", setting.definition().name, show(setting, value))
    };
    let rows = presets::ALL.iter().map(|preset| {
        let changes: Vec<_> = preset.changes.iter().map(change).collect();
        [
            format!("`{}`", preset.name),
            prose(preset.help),
            changes.join(", "),
        ]
    });
    table(["Preset", "What it is", "Changes"], rows)
}

fn code(meanings: &[Meaning]) -> String {
    let rows = meanings.iter().map(|meaning| {
        let name = format!("`{}`", meaning.name);
        [
            meaning.code.to_string(),
            name,
            meaning.text.into(),
            meaning.remedy.into(),
        ]
    });
    table(["Code", "Name", "Meaning", "What to do"], rows)
}

fn flags() -> String {
    let rows = flags::ALL.iter();
    let rows =
        rows.map(|(name, mask, doc)| [format!("{mask:#04x}"), format!("`{name}`"), prose(doc)]);
    table(["Mask", "Flag", "Meaning"], rows)
}

fn message(layout: &Layout) -> String {
    let reply = layout
        .reply
        .map_or(String::new(), |reply| format!(" → {reply}"));
    let mut text = format!(
        "### {:#04x} {}{reply}\n\n{}\n\n",
        layout.kind,
        layout.name,
        prose(layout.doc)
    );
    if layout.fields.is_empty() {
        return text;
    }
    let rows = layout.fields.iter().scan(0, |next, field| {
        let at = std::mem::replace(next, *next + field.len);
        let ty = match field.ty {
            "bytes" => format!("{} bytes", field.len),
            ty => ty.into(),
        };
        Some([
            at.to_string(),
            format!("`{}`", field.name),
            ty,
            prose(field.doc),
        ])
    });
    text += &table(["At", "Field", "Type", "Meaning"], rows);
    text
}

fn examples() -> String {
    fn row<M: Message>(words: &str, sequence: u8, message: M) -> [String; 3] {
        let bytes: Vec<u8> = frame::encode(sequence, &message);
        let hex: Vec<_> = bytes.iter().map(|byte| format!("{byte:02X}")).collect();
        [
            words.into(),
            sequence.to_string(),
            format!("`{}`", hex.join(" ")),
        ]
    }
    let (id, value) = (Setting::AngleKp.id(), 1000.0);
    let (speed_rad_s, steering_rad_s) = (8.0, -2.0);
    let (telemetry_period, sample_period) = (2, 0);
    let reason = Refusal::OutOfRange;
    let rows = [
        row("`Hello`", 1, messages::Hello {}),
        row("`Set` `angle_kp` to 1000", 2, messages::Set { id, value }),
        row("Its reply, `Value`", 2, messages::Value { id, value }),
        row(
            "Or `Refused`, out of range",
            2,
            messages::Refused { reason },
        ),
        row(
            "`Stream` telemetry at 50 Hz",
            3,
            messages::Stream {
                telemetry_period,
                sample_period,
            },
        ),
        row("Its reply, `Done`", 3, messages::Done {}),
        row(
            "`Drive` at 8, steering −2",
            0,
            messages::Drive {
                speed_rad_s,
                steering_rad_s,
            },
        ),
    ];
    table(["Message", "Sequence", "Bytes"], rows)
}
