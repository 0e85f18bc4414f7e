//! The twin in place of a robot: on the bench, on USB, with its Bluetooth module unplugged.

use std::path::{Path, PathBuf};

use link::Port;
use miette::{IntoDiagnostic, Result, miette};
use plant::Event;
use protocol::EEPROM_BYTES;
use protocol::settings::Settings;
use text::shown;
use twin::{Handle, Link, Setup, Twin};

use super::Options;
use crate::{note, twin_options};

/// The twin that a command is talking to. Dropping it keeps its EEPROM, if `--eeprom` was given.
pub struct Simulated {
    pub handle: Handle,
    eeprom: Option<EepromFile>,
}

impl Simulated {
    pub(super) fn start(options: &Options, prepare: impl FnOnce(&mut Setup)) -> Result<Self> {
        let robot = options.robot.as_ref().map(twin::files::robot).transpose()?;
        let robot = robot.unwrap_or_default();
        let mut setup = Setup {
            robot: robot.params,
            firmware: twin_options::firmware(options.image.as_deref(), options.native)?,
            ..Setup::default()
        };
        setup.robot.radio.plugged_in = false;
        setup.robot.radio.connected = false;
        let eeprom = EepromFile::load(options.eeprom.as_deref(), &mut setup)?;
        prepare(&mut setup);
        let unused = setup.eeprom == [0xFF; EEPROM_BYTES] && !setup.blank_flash;
        if unused && !robot.settings.is_empty() {
            setup = setup.with_settings(&Settings::default().with(&robot.settings));
        }
        let handle = Handle::new(Twin::new(&setup));
        Ok(Self { handle, eeprom })
    }

    pub(super) fn port(&self) -> Box<dyn Port> {
        Box::new(self.handle.open(Link::Usb))
    }

    /// Brings the `--eeprom` file up to date, if there is one.
    pub fn write_eeprom(&mut self) -> Result<(), text::Error> {
        let file = self.eeprom.as_mut();
        file.map_or(Ok(()), |file| file.keep(self.handle.lock().eeprom()))
    }

    /// After a change of settings, and before it is reported: keeps it, or says that it will not last.
    pub fn keep_settings(&mut self) -> Result<()> {
        if self.eeprom.is_none() {
            note!("The twin forgets this when the command ends, unless you add --eeprom FILE.");
        }
        self.keep_eeprom()
    }

    /// [`Self::write_eeprom`] for a command that ends if it fails. It is then not tried again.
    pub fn keep_eeprom(&mut self) -> Result<()> {
        let kept = self.write_eeprom();
        self.eeprom.take_if(|_| kept.is_err());
        kept.map_err(|error| miette!("The twin's settings were not saved. {error}"))
    }

    /// Does what a builder is asked to: plugs the module in, switches on, waits, and unplugs it.
    pub fn power_up_with_module(&self, wait_s: f64) {
        let mut twin = self.handle.lock();
        twin.apply(&Event::RadioPlugged(true));
        twin.power_cycle();
        twin.advance(wait_s);
        twin.apply(&Event::RadioPlugged(false));
    }
}

impl Drop for Simulated {
    fn drop(&mut self) {
        if let Err(error) = self.keep_eeprom() {
            note!("{error}");
        }
    }
}

/// A twin's EEPROM in a file: its 1024 bytes and nothing else, as `avrdude` reads them off a chip.
pub struct EepromFile {
    path: PathBuf,
    /// What the file holds.
    bytes: [u8; EEPROM_BYTES],
}

impl EepromFile {
    /// Puts the file, if one is named, in `setup`. One that is missing or empty is made, erased.
    pub fn load(path: Option<&Path>, setup: &mut Setup) -> Result<Option<Self>> {
        let Some(path) = path else {
            return Ok(None);
        };
        let mut bytes = Vec::new();
        if path.exists() {
            bytes = text::read_bytes(path, text::MAX_BYTES).into_diagnostic()?;
        }
        if bytes.is_empty() {
            bytes = vec![0xFF; EEPROM_BYTES];
            text::write(path, &bytes).into_diagnostic()?;
        }
        let bytes = bytes.try_into().map_err(|_| {
            miette!(
                "{} is no EEPROM, which has exactly {EEPROM_BYTES} bytes. Name a new file to start \
                 with a blank one.",
                shown(path)
            )
        })?;
        setup.eeprom = bytes;
        let path = path.into();
        Ok(Some(Self { path, bytes }))
    }

    /// Writes the file, if `bytes` differ from what it holds.
    pub fn keep(&mut self, bytes: &[u8; EEPROM_BYTES]) -> Result<(), text::Error> {
        if *bytes != self.bytes {
            text::write(&self.path, bytes)?;
            self.bytes = *bytes;
        }
        Ok(())
    }
}
