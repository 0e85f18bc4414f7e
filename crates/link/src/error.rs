//! What can go wrong on the way to a robot. Each message names the likely cause and the next step.

use std::io;

use protocol::codes::{Fault, Refusal};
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
    Io(io::Error),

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

    #[error(
        "Other settings are on trial, and saving would keep them too, so nothing has changed. Try \
         again when the trial has ended, which takes five minutes at most."
    )]
    OnTrial,

    #[error("The robot has stopped balancing. {} {}", .0.meaning().text, .0.meaning().remedy)]
    Down(Fault),

    #[error("Someone else has switched the robot's motors off. Run `teeter arm`, or `teeter up`.")]
    SwitchedOff,

    #[error("Nothing has changed: {0}")]
    Clash(protocol::pins::Clash),
    #[error(
        "This needs the line at 115200 baud, and the robot's runs at 9600. Lay the robot down, \
         unplug its module, connect it by USB, and run this again."
    )]
    SlowLine,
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

    #[error(
        "The bootloader does not answer. The usual cause is a Bluetooth module that is still on \
         D0/D1: unplug it and try again. Flashing needs the USB cable, and an UNO or a Nano."
    )]
    NoBootloader,

    #[error(
        "The board's chip has the signature {0:02X?}, so it is no ATmega328P or 328PB. teeter needs an UNO \
         or a classic Nano."
    )]
    WrongChip([u8; 3]),

    #[error("The firmware has {0} bytes, more than a board can hold. Use a release of teeter.")]
    ImageTooLarge(usize),

    #[error(
        "The bootloader stopped answering, so the firmware is incomplete: leave the motors' power \
         off. Unplug whatever is on D0/D1, check the cable, and run `teeter flash` again."
    )]
    FlashInterrupted,

    #[error(
        "The flash reads back wrongly at address {0:#06x}: leave the motors' power off. Try \
         another cable or USB port; if it is always this address, the chip is worn out."
    )]
    FlashDiffers(usize),

    #[error(
        "The firmware is written, but the robot could not be held, so leave the motors' power off \
         and run `teeter flash` again. {0}"
    )]
    NotHeld(Box<Error>),
}

// By hand, because thiserror would make it the source too, and reports would print it twice.
impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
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
