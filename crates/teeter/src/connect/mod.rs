//! The flags that every robot command takes, and the way from them to a robot or the twin.

mod sim;

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use link::{Port, Session};
use miette::{IntoDiagnostic, Result, bail};
use ports::{find, list};
use protocol::codes::Mode;
use twin::{Release, Setup};

use crate::{note, say, ui};
pub use sim::{EepromFile, Simulated};

/// Where the robot is, and how to talk to the user.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct Options {
    /// The robot's serial port, USB or Bluetooth; give several to take the one that answers
    /// [default: search for it]
    #[arg(long, global = true, help_heading = HEADING)]
    pub port: Vec<String>,
    /// Use the twin, a simulated robot, instead
    #[arg(long, global = true, help_heading = HEADING)]
    pub sim: bool,
    /// With --sim: a robot file, or a shipped robot's name [default: reference]
    #[arg(long, global = true, value_name = "FILE", help_heading = HEADING)]
    pub robot: Option<PathBuf>,
    /// With --sim: keep the twin's EEPROM, and so its settings, in this file
    #[arg(long, global = true, value_name = "FILE", help_heading = HEADING)]
    pub eeprom: Option<PathBuf>,
    /// With --sim: run the firmware's code on this computer, not on an emulated chip
    #[arg(long, global = true, help_heading = HEADING)]
    pub native: bool,
    /// With --sim: the ELF or Intel HEX file in the twin's flash [default: teeter's firmware]
    #[arg(long, global = true, value_name = "FILE", conflicts_with = "native", help_heading = HEADING)]
    pub image: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// Run unattended: ask nothing, and go ahead
    #[arg(long, short, global = true)]
    pub yes: bool,
}

const HEADING: &str = "Connection";

/// What a command means to do, which decides whether it holds the robot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Holds it, after asking if it is balancing.
    SetUp,
    /// Holds it only if opening the port has reset it, so that looking never starts it.
    Look,
    /// Leaves it to balance.
    Live,
}

/// A robot that has answered.
pub struct Robot {
    pub session: Session,
    /// Its port, or "the twin".
    pub name: String,
    pub twin: Option<Simulated>,
}

impl Robot {
    /// Before a result is reported: a twin's settings count as saved only once its file has them.
    pub fn keep_eeprom(&mut self) -> Result<()> {
        self.twin.as_mut().map_or(Ok(()), Simulated::keep_eeprom)
    }
}

/// A port that nothing has been sent to.
pub struct Line {
    pub port: Box<dyn Port>,
    /// Its name, or "the twin".
    pub name: String,
    pub twin: Option<Simulated>,
}

impl Options {
    /// Finds the robot and greets it.
    pub async fn connect(&self, purpose: Purpose) -> Result<Robot> {
        self.connect_with(purpose, |_| {}).await
    }

    /// The same, but with `--sim` the twin's set-up goes through `prepare` first.
    pub async fn connect_with(
        &self,
        purpose: Purpose,
        prepare: impl FnOnce(&mut Setup),
    ) -> Result<Robot> {
        let prepare = |setup: &mut Setup| {
            if purpose != Purpose::Live {
                setup.release = Release::Never;
            }
            prepare(setup);
        };
        let mut robot = match self.simulate(prepare)? {
            Some(Line { port, name, twin }) => {
                let session = Session::connect(port).await.into_diagnostic()?;
                Robot {
                    session,
                    name,
                    twin,
                }
            }
            None => {
                let (name, session) = find::robot(&self.ports(false)).into_diagnostic()?;
                let twin = None;
                Robot {
                    session,
                    name,
                    twin,
                }
            }
        };
        match purpose {
            Purpose::SetUp => self.hold(&mut robot.session).await?,
            Purpose::Look => {
                if robot.session.hold_if_starting().await.into_diagnostic()? && !self.sim {
                    note!(
                        "The robot had only just started (opening a USB port resets it), so it is now \
                         held until `teeter arm` or a reset."
                    );
                }
            }
            Purpose::Live => {}
        }
        Ok(robot)
    }

    /// The robot's port, for a caller that speaks for itself. A twin's set-up goes through `prepare`.
    pub fn open_port(&self, prepare: impl FnOnce(&mut Setup)) -> Result<Line> {
        if let Some(line) = self.simulate(prepare)? {
            return Ok(line);
        }
        let (name, session) = find::robot(&self.ports(false)).into_diagnostic()?;
        let (port, twin) = (session.into_port(), None);
        Ok(Line { port, name, twin })
    }

    /// The USB port of a board that need not have our firmware. The twin's is blank, but for
    /// `--image`. Opening a port resets its board, so `warning` comes first, with the port's name.
    pub fn open_board(&self, warning: &str) -> Result<Line> {
        let new_board = |setup: &mut Setup| {
            setup.blank_flash = self.image.is_none();
            setup.release = Release::Never;
        };
        if let Some(line) = self.simulate(new_board)? {
            note!("{warning}");
            return Ok(line);
        }
        let tell = |words: String| {
            if self.attended() {
                return self.confirm(&words);
            }
            note!("{words}");
            Ok(())
        };
        let named = |name: &str| format!("This replaces the program of the board on {name}.");
        let ports = self.ports(true);
        match &ports[..] {
            [] => {}
            [name] => tell(format!("{warning}\n{}", named(name)))?,
            _ => tell(format!(
                "{warning}\nFinding the board resets whatever is on {}.",
                ports.join(" and ")
            ))?,
        }
        let (name, port) = find::board(&ports).into_diagnostic()?;
        if ports.len() > 1 {
            tell(named(&name))?;
        }
        let twin = None;
        Ok(Line { port, name, twin })
    }

    fn simulate(&self, prepare: impl FnOnce(&mut Setup)) -> Result<Option<Line>> {
        if !self.sim {
            if self.robot.is_some() || self.eeprom.is_some() || self.image.is_some() || self.native
            {
                bail!(
                    "--robot, --eeprom, --image and --native describe the twin. Add --sim, or leave them out."
                );
            }
            return Ok(None);
        }
        if !self.port.is_empty() {
            bail!("--sim uses no serial port. Leave out either --sim or --port.");
        }
        let twin = Simulated::start(self, prepare)?;
        Ok(Some(Line {
            port: twin.port(),
            name: "the twin".into(),
            twin: Some(twin),
        }))
    }

    fn ports(&self, only_usb: bool) -> Vec<String> {
        let mut ports = self.port.clone();
        if ports.is_empty() {
            let candidates = list::candidates().into_iter();
            ports.extend(
                candidates
                    .filter(|port| port.usb || !only_usb)
                    .map(|port| port.name),
            );
        }
        ports.sort();
        ports.dedup();
        ports
    }

    async fn hold(&self, session: &mut Session) -> Result<()> {
        if session.status().await.into_diagnostic()?.mode == Mode::Balancing {
            self.confirm("The robot is balancing, and this makes it fall: take hold of it first.")?;
        }
        session.hold().await.into_diagnostic()?;
        session.drop_abandoned_trial().await.into_diagnostic()
    }

    /// Whether there is someone to ask.
    pub fn attended(&self) -> bool {
        !self.yes && io::stdin().is_terminal()
    }

    /// Gives a warning, and goes on only with the user's consent or `--yes`.
    pub fn confirm(&self, warning: &str) -> Result<()> {
        if self.yes {
            note!("{warning}");
            return Ok(());
        }
        if !self.attended() {
            bail!("{warning} Add --yes to go ahead.");
        }
        if !ui::agrees(&format!("{warning} Go ahead?")) {
            bail!("Stopped, with nothing changed.");
        }
        Ok(())
    }

    /// Prints a result: as JSON with `--json`, and otherwise in words.
    pub fn report(
        &self,
        json: &impl serde::Serialize,
        words: impl FnOnce() -> String,
    ) -> Result<()> {
        if self.json {
            return ui::json(json);
        }
        say!("{}", words().trim_end());
        Ok(())
    }
}
