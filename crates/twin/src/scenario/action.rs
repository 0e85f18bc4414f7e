//! What a scenario can do to a twin.

use plant::{Event, Invalid};
use serde::{Deserialize, Serialize};
use text::excerpt;

use super::{IN_THE_RUN, request, require, within};
use crate::{Crash, Reset};

/// The most bytes that one event sends.
const MAX_SEND: usize = 4096;

/// Something done to the twin.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Action {
    /// Text, with no terminator but what it holds.
    Send(String),
    /// Bytes, as pairs of hexadecimal digits.
    SendHex(String),
    /// A frame: `name` is the message's, and the other keys are its fields.
    Request(toml::Table),
    /// Random bytes, as fast as the line carries them.
    Noise {
        for_s: f64,
    },
    /// See [`Twin::stand_up`](crate::Twin::stand_up).
    StandUp,
    /// The board alone is reset.
    Reset(Reset),
    /// Everything is switched off and on.
    PowerCycle,
    /// The same, but the chip's RAM outlives it.
    QuickPowerCycle,
    Crash(Crash),
    /// A push, a move of the hand, or a fault. In a file it goes by its own name.
    #[serde(skip)]
    Plant(Event),
}

impl Action {
    /// What all but `Plant` are called in a file.
    pub(crate) const NAMES: [&str; 9] = [
        "send",
        "send_hex",
        "request",
        "noise",
        "stand_up",
        "reset",
        "power_cycle",
        "quick_power_cycle",
        "crash",
    ];

    /// A few words for a plot.
    pub fn label(&self) -> String {
        match self {
            Self::Send(text) => excerpt(text.trim()),
            Self::Plant(Event::Push { impulse_n_s, .. }) => format!("{impulse_n_s} N·s"),
            Self::Request(fields) => request::name(fields).to_owned(),
            Self::Plant(event) => variant_name(event),
            other => variant_name(other),
        }
    }

    fn check(&self) -> Result<(), Invalid> {
        let short = |key, len: usize| {
            require(key, len <= MAX_SEND, || {
                format!("is longer than {MAX_SEND} bytes. Split it.")
            })
        };
        match self {
            Self::Send(text) => short("send", text.len()),
            Self::SendHex(digits) => {
                let bytes = hex(digits);
                require("send_hex", bytes.is_some(), || {
                    "is not hexadecimal. Write it like \"FF 01 00\".".into()
                })?;
                short("send_hex", bytes.map_or(0, |bytes| bytes.len()))
            }
            Self::Request(fields) => {
                request::frame(fields, 0)
                    .map(drop)
                    .map_err(|message| Invalid {
                        key: "request",
                        message,
                    })
            }
            Self::Noise { for_s } => within(
                "noise.for_s",
                *for_s,
                0.0..=super::MAX_DURATION_S,
                "Give it in seconds.",
            ),
            Self::Plant(event) => event.validate(),
            Self::StandUp
            | Self::Reset(_)
            | Self::PowerCycle
            | Self::QuickPowerCycle
            | Self::Crash(_) => Ok(()),
        }
    }
}

fn variant_name(value: &impl Serialize) -> String {
    let name = match toml::Value::try_from(value) {
        Ok(toml::Value::String(name)) => Some(name),
        Ok(toml::Value::Table(entry)) => entry.keys().next().cloned(),
        _ => None,
    };
    name.unwrap_or_default().replace('_', " ")
}

/// Spaces may stand anywhere.
pub fn hex(text: &str) -> Option<Vec<u8>> {
    ::hex::decode(text.replace(char::is_whitespace, "")).ok()
}

/// An action, and when it happens. Events at the same time happen in the order of the list.
#[derive(Clone, Debug, PartialEq)]
pub struct Timed {
    pub at_s: f64,
    /// It repeats this often.
    pub every_s: Option<f64>,
    /// Its last repeat comes before this time, or else before the end.
    pub until_s: Option<f64>,
    pub action: Action,
}

impl Timed {
    /// An action that happens once.
    pub fn once(at_s: f64, action: Action) -> Self {
        Self {
            at_s,
            every_s: None,
            until_s: None,
            action,
        }
    }

    pub(crate) fn check(&self, duration_s: f64) -> Result<(), Invalid> {
        within("at_s", self.at_s, 0.0..=duration_s, IN_THE_RUN)?;
        within(
            "until_s",
            self.until_s.unwrap_or(duration_s),
            self.at_s..=duration_s,
            IN_THE_RUN,
        )?;
        let remedy = "Give it in seconds: ten times a second is 0.1.";
        within(
            "every_s",
            self.every_s.unwrap_or(1.0),
            0.001..=super::MAX_DURATION_S,
            remedy,
        )?;
        require(
            "until_s",
            self.every_s.is_some() || self.until_s.is_none(),
            || {
                "is for an event that repeats. Add `every_s`, or give a fault its own `for_s`."
                    .into()
            },
        )?;
        self.action.check()
    }
}
