//! `teeter sim --pty`: the twin as a robot on a serial port.

use std::path::PathBuf;

use miette::Result;
use twin::Bootloader;

use crate::{Outcome, twin_options};

const HEADING: &str = "Serial port";

#[derive(Debug, clap::Args)]
#[group(id = "serial port")]
pub struct Options {
    /// Run in real time behind a pseudo-terminal, as an UNO on USB, until Ctrl-C
    #[arg(long, conflicts_with_all = ["scenario", "out", "telemetry"], help_heading = HEADING)]
    pub pty: bool,
    /// With --pty: keep the EEPROM, and so the settings, in this file
    #[arg(long, requires = "pty", conflicts_with_all = ["set", "preset"], value_name = "FILE", help_heading = HEADING)]
    eeprom: Option<PathBuf>,
    /// With --pty: the board's bootloader [default: optiboot]
    #[arg(long, requires = "pty", value_name = "NAME", help_heading = HEADING)]
    bootloader: Option<BootloaderName>,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum BootloaderName {
    /// The UNO's and the newer Nano's, at 115200 baud
    Optiboot,
    /// The older Nano's, at 57600 baud
    OldNano,
}

impl From<BootloaderName> for Bootloader {
    fn from(name: BootloaderName) -> Self {
        match name {
            BootloaderName::Optiboot => Self::Optiboot,
            BootloaderName::OldNano => Self::OldNano,
        }
    }
}

#[cfg(not(unix))]
pub fn run(_: &Options, _: &twin_options::Options, _: bool) -> Result<Outcome> {
    miette::bail!(
        "This system has no pseudo-terminals. Give --sim to the command that you want to try."
    )
}

#[cfg(unix)]
pub use serve::run;

#[cfg(unix)]
mod serve {
    use miette::{IntoDiagnostic, miette};
    use twin::pty::{Change, Terminal};
    use twin::{Release, Twin, seconds};

    use super::{Bootloader, Options, Outcome, Result, twin_options};
    use crate::connect::EepromFile;
    use crate::{note, say};

    /// How long a fallen robot lies before the hand stands it up.
    const LYING_S: f64 = 2.0;

    pub fn run(options: &Options, flags: &twin_options::Options, json: bool) -> Result<Outcome> {
        let mut setup = flags.scenario()?.setup(flags.firmware()?);
        // The module would override USB on D0.
        setup.robot.radio.plugged_in = false;
        if flags.let_go.is_none() {
            setup.park();
        }
        setup.bootloader = options
            .bootloader
            .map_or_else(Bootloader::default, Into::into);
        let mut eeprom = EepromFile::load(options.eeprom.as_deref(), &mut setup)?;
        let mut terminal = Terminal::new().map_err(|error| {
            miette!("Cannot make a pseudo-terminal: {error}. Is /dev/pts mounted?")
        })?;
        if json {
            // On one line, since the reader cannot wait for the output's end.
            let (port, tier) = (terminal.name(), setup.firmware.tier());
            say!("{}", serde_json::json!({ "port": port, "tier": tier }));
        } else {
            say!("{}", terminal.name());
            note!(
                "That port is a robot, with {}. Ctrl-C ends it.",
                twin_options::describe(&setup.firmware)
            );
        }

        let mut twin = Twin::new(&setup);
        let mut attendant = Attendant {
            let_go_s: flags.let_go,
            lifting: false,
            rules_told: 0,
        };
        loop {
            let change = terminal.turn(&mut twin).into_diagnostic()?;
            attendant.attend(&mut twin, change);
            if let Some(file) = &mut eeprom {
                file.keep(twin.eeprom()).into_diagnostic()?;
            }
        }
    }

    /// Holds the robot while it starts, stands it up after a fall, and says what happens. One that
    /// rests on its skid is left there.
    struct Attendant {
        let_go_s: Option<f64>,
        lifting: bool,
        rules_told: usize,
    }

    impl Attendant {
        fn attend(&mut self, twin: &mut Twin, change: Option<Change>) {
            let (now_s, landed_ns) = (twin.now_s(), twin.state().landed_ns);
            self.lifting &= landed_ns.is_some();
            if change == Some(Change::Opened) {
                note!("{now_s:7.1} s  The port was opened, which resets the board.");
                if !twin.state().on_skid {
                    twin.stand_up();
                }
                if let Some(after_s) = self.let_go_s {
                    twin.set_release(Release::At(now_s + after_s));
                }
            } else if !self.lifting && landed_ns.is_some_and(|at| now_s > seconds(at) + LYING_S) {
                note!("{now_s:7.1} s  The robot has fallen. A hand stands it up.");
                twin.stand_up();
                self.lifting = true;
            }
            for violation in &twin.violations()[self.rules_told..] {
                note!("{violation}");
            }
            self.rules_told = twin.violations().len();
        }
    }
}
