//! What `flash` and `doctor` do about a robot that still has the first release's defaults.

use link::Session;
use miette::{IntoDiagnostic, Result};
use protocol::settings::{DEFINITIONS, Setting, Settings};
use records::released::{self, NOTICE};
use records::value;
use serde_json::{Value, json};

use crate::connect::Options;
use crate::{note, ui};

/// New defaults that were offered, and what came of it.
pub struct Offer {
    before: Settings,
    changes: Vec<(Setting, f32)>,
    pub taken: bool,
}

impl Offer {
    /// Makes the offer to a held robot, if there is one to make. Only a person's yes stores anything.
    pub async fn make(options: &Options, session: &mut Session) -> Result<Option<Self>> {
        // The new defaults rely on parts that an older firmware lacks.
        if !DEFINITIONS.iter().all(|row| session.has(row.setting)) {
            note!("The robot's firmware is older than this teeter. `teeter flash` updates it.");
            return Ok(None);
        }
        let before = session.settings().await.into_diagnostic()?;
        let changes = released::offer(&before, &released::defaults(), &Settings::default());
        if changes.is_empty() {
            return Ok(None);
        }
        let mut offer = Self {
            before,
            changes,
            taken: false,
        };
        if options.attended() {
            note!("{NOTICE}\n{}", offer.table());
            offer.taken = ui::agrees("Take them? The wiring and the calibration stay.");
        }
        if offer.taken {
            session.store(&offer.changes).await.into_diagnostic()?;
        }
        Ok(Some(offer))
    }

    fn table(&self) -> String {
        let row = |&(setting, to): &(Setting, f32)| {
            let [from, to] = [self.before[setting], to].map(|number| value::show(setting, number));
            format!("  {}: {from} -> {to}", setting.definition().name)
        };
        Vec::from_iter(self.changes.iter().map(row)).join("\n")
    }

    /// The command that takes the offer.
    fn command(&self) -> String {
        let names = self.changes.iter().map(|change| change.0.definition().name);
        format!("teeter settings reset {}", Vec::from_iter(names).join(" "))
    }

    /// For the end of the command's result. It is not to be wrapped, which would break its command.
    pub fn words(&self) -> String {
        if self.taken {
            return "\nThe new defaults are saved.".into();
        }
        format!(
            "\n{NOTICE}\n{}\nNone of them was changed. To take them, run:\n  {}",
            self.table(),
            self.command()
        )
    }

    /// The value of the key `new_defaults`.
    pub fn json(&self) -> Value {
        let change = |&(setting, to): &(Setting, f32)| {
            let [from, to] = [self.before[setting], to].map(|number| value::json(setting, number));
            json!({ "name": setting.definition().name, "from": from, "to": to })
        };
        json!({
            "changes": Value::from_iter(self.changes.iter().map(change)),
            "taken": self.taken,
            "command": self.command(),
        })
    }
}
