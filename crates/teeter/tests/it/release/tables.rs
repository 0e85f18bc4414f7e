//! The numbers and names of messages, codes and choices, which no command lists in full.

use protocol::messages::{LAYOUTS, flags};
use protocol::settings::{DEFINITIONS, Kind};

use super::{Facts, keeps};

#[test]
fn every_message_keeps_its_layout() {
    let mut facts = Facts::new();
    for layout in LAYOUTS {
        let message = format!("{:#04x} {}", layout.kind, layout.name);
        let reply = layout.reply.unwrap_or("nothing");
        facts.insert(format!("{message} is answered by {reply}"));
        let mut at = 0;
        for field in layout.fields {
            let (name, ty, len) = (field.name, field.ty, field.len);
            facts.insert(format!("{message} has {len} at {at:02}: {name}, {ty}"));
            at += len;
        }
    }
    keeps("messages.txt", &facts);
}

#[test]
fn every_code_keeps_its_number_and_its_name() {
    let mut facts = Facts::new();
    for (kind, meanings) in protocol::codes::ALL {
        let fact =
            |known: &protocol::codes::Meaning| format!("{kind} {} {}", known.code, known.name);
        facts.extend(meanings.iter().map(fact));
    }
    facts.extend(
        flags::ALL
            .iter()
            .map(|(name, mask, _)| format!("flag {mask:#04x} {name}")),
    );
    for row in DEFINITIONS {
        if let Kind::Choice(choices) = row.kind {
            facts.extend(
                choices
                    .iter()
                    .map(|(code, name)| format!("{} {code} {name}", row.name)),
            );
        }
    }
    let found = |fault| format!("a check finds {}", serde_json::json!(fault));
    facts.extend(bringup::Fault::ALL.iter().map(found));
    for question in bringup::builder::Question::ALL {
        let answers = question.allowed();
        let fact = |answer| format!("the answer {} = {answer}", question.key());
        facts.extend(answers.split(", ").map(fact));
    }
    keeps("codes.txt", &facts);
}
