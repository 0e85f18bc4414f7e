//! What can go wrong on the way to a robot. Each message names the likely cause and the next step.

use std::io;

use protocol::codes::Refusal;
use protocol::settings::Setting;

/// The result of talking to a robot.
pub type Result<T, E = Error> = std::result::Result<T, E>;

const UNPLUG: &str =
    "A Bluetooth module on D0/D1 drowns out USB: unplug it, or connect through Bluetooth.";

/// A failure to reach a robot, or to make it do something.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("The connection broke: {0}. Check the cable, or the robot's power and distance.")]
    Io(#[from] io::Error),

    #[error(
        "The robot does not answer. {UNPLUG} Otherwise check that it is switched on, and if the \
         board is new, run `teeter flash`."
    )]
    Silent,

    #[error("The robot is talking, but it does not hear us. {UNPLUG}")]
    Deaf,

    #[error(
        "Something answers, but not teeter's firmware. If the board holds another sketch, run \
         `teeter flash`; if it holds teeter, the line is at the wrong baud rate. {UNPLUG}"
    )]
    Stranger,

    #[error(
        "The robot speaks version {0} of the protocol, and this program version {ours}. Run \
         `teeter flash` to bring it in line; that keeps the settings.",
        ours = protocol::frame::VERSION
    )]
    Version(u8),

    #[error(
        "The robot stopped answering (at `{request}`). Check its power, and the cable or its \
         distance. {UNPLUG}"
    )]
    NoReply { request: &'static str },

    #[error("The robot refused `{request}`. {} {}", reason.meaning().text, reason.meaning().remedy)]
    Refused {
        request: &'static str,
        reason: Refusal,
    },

    #[error(
        "The robot restarted in the middle of that. Check its supply: a weak battery or USB port \
         dips when the motors start."
    )]
    Restarted,

    #[error("Gave up waiting for {0}. Run `teeter status` to see what the robot is doing.")]
    TimedOut(&'static str),

    #[error(
        "The robot's firmware is too old to have `{}`. Run `teeter flash`; that keeps the settings.",
        .0.definition().name
    )]
    NoSuchSetting(Setting),

    #[error(
        "The settings read back differently after saving. Try again; if that fails too, the \
         chip's EEPROM is worn out, and the board needs replacing."
    )]
    NotSaved,
}

impl Error {
    /// The robot's reason, if it refused.
    pub fn refusal(&self) -> Option<Refusal> {
        match self {
            Self::Refused { reason, .. } => Some(*reason),
            _ => None,
        }
    }
}
