//! The computer's serial ports, USB and Bluetooth.

use std::io::{self, Read, Write};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use async_trait::async_trait;
use link::Port;
use serialport::{ErrorKind, SerialPort, SerialPortInfo};

use crate::interrupt::{self, Sender};
use crate::{Error, Result, list};

/// A Bluetooth link may take this long to accept its first bytes.
const WRITE_TIMEOUT: Duration = Duration::from_secs(5);
/// Lets the capacitor between DTR and the reset pin discharge.
const DTR_RELEASED: Duration = Duration::from_millis(100);

/// An open port.
pub struct Serial {
    /// Its receiving and its sending side. `None` only if opening it again has failed.
    line: Option<(Box<dyn SerialPort>, Arc<Sender>)>,
    name: String,
    opened: Instant,
}

/// Opens a port for this program alone. That may reset a board on USB.
pub fn open(name: &str) -> Result<Serial> {
    #[cfg(unix)]
    let _first = keep_dtr(name);
    let line = open_line(name, protocol::BAUD);
    Ok(Serial {
        line: Some(line.map_err(|error| explain(name, error))?),
        name: name.into(),
        opened: Instant::now(),
    })
}

fn open_line(name: &str, baud: u32) -> serialport::Result<(Box<dyn SerialPort>, Arc<Sender>)> {
    let line = serialport::new(name, baud).open()?;
    let sender = Arc::new(Mutex::new(line.try_clone()?));
    Ok((line, sender))
}

/// Does `stty -hupcl`, so that DTR stays asserted once the port is closed. Only the first opening
/// then resets the board, and a later `teeter stop` finds it balancing instead of dropping it. If
/// this fails, so will the real opening, with a better message.
#[cfg(unix)]
fn keep_dtr(name: &str) -> rustix::io::Result<std::os::fd::OwnedFd> {
    use rustix::fs::{Mode, OFlags};
    use rustix::termios::{ControlModes, OptionalActions, tcgetattr, tcsetattr};
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let port = rustix::fs::open(name, flags, Mode::empty())?;
    let mut modes = tcgetattr(&port)?;
    modes.control_modes.remove(ControlModes::HUPCL);
    tcsetattr(&port, OptionalActions::Now, &modes)?;
    Ok(port)
}

fn explain(name: &str, error: serialport::Error) -> Error {
    let port = name.to_owned();
    // Windows gives one error for a port that is missing and for one that is taken.
    let missing = || {
        let listed = |port: &SerialPortInfo| port.port_name.eq_ignore_ascii_case(name);
        cfg!(windows) && !serialport::available_ports().is_ok_and(|all| all.iter().any(listed))
    };
    match error.kind {
        ErrorKind::Io(io::ErrorKind::NotFound) if name.contains("ttyUSB") => {
            list::why_none().unwrap_or(Error::NoSuchPort(port))
        }
        ErrorKind::Io(io::ErrorKind::NotFound) => Error::NoSuchPort(port),
        ErrorKind::Io(io::ErrorKind::PermissionDenied) => Error::Permission(port),
        ErrorKind::NoDevice if missing() => Error::NoSuchPort(port),
        ErrorKind::NoDevice => Error::PortBusy(port),
        _ if cfg!(windows) && list::is_ch340(name) => Error::Ch340Driver {
            port,
            why: error.description,
        },
        _ => Error::CannotOpen {
            port,
            why: error.description,
        },
    }
}

/// For a port that failed while it was open.
fn gone(error: io::Error) -> io::Error {
    list::why_none().map_or(error, |cause| io::Error::other(cause.to_string()))
}

impl Serial {
    fn line(&mut self) -> io::Result<&mut Box<dyn SerialPort>> {
        Ok(&mut self.line.as_mut().ok_or(io::ErrorKind::NotConnected)?.0)
    }

    fn reopen(&mut self) -> io::Result<()> {
        let baud = self.line()?.baud_rate()?;
        self.line = None;
        thread::sleep(DTR_RELEASED);
        self.line = Some(open_line(&self.name, baud)?);
        Ok(())
    }
}

#[async_trait(?Send)]
impl Port for Serial {
    async fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        let (_, sender) = self.line.as_ref().ok_or(io::ErrorKind::NotConnected)?;
        if interrupt::moves(bytes) {
            interrupt::guard(Arc::downgrade(sender));
        }
        let mut sender = interrupt::lock(sender);
        sender.set_timeout(WRITE_TIMEOUT)?;
        sender.write_all(bytes)
    }

    async fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        use io::ErrorKind::{Interrupted, TimedOut, UnexpectedEof};
        // Windows counts in milliseconds, and takes 0 to mean "for ever".
        let timeout = timeout.max(Duration::from_millis(1));
        self.line()?.set_timeout(timeout)?;
        match self.line()?.read(buffer) {
            Ok(0) => Err(gone(UnexpectedEof.into())),
            Err(error) if matches!(error.kind(), TimedOut | Interrupted) => Ok(0),
            other => other.map_err(gone),
        }
    }

    fn now(&self) -> Duration {
        self.opened.elapsed()
    }

    async fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        let outcome = self.line()?.set_baud_rate(baud);
        outcome.map_err(|error| io::Error::other(explain(&self.name, error).to_string()))
    }

    async fn reset(&mut self) -> io::Result<()> {
        // A pseudo-terminal has no DTR. The twin behind one takes each opening for a reset.
        if self.line()?.write_data_terminal_ready(false).is_err() {
            return self.reopen();
        }
        // Some adapters have RTS on the reset pin instead; others have no RTS at all.
        let _ = self.line()?.write_request_to_send(false);
        thread::sleep(DTR_RELEASED);
        let _ = self.line()?.write_request_to_send(true);
        Ok(self.line()?.write_data_terminal_ready(true)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The superuser may open anything, so no real port can show this in a container.
    #[test]
    fn a_forbidden_port_names_the_group() {
        let kind = ErrorKind::Io(io::ErrorKind::PermissionDenied);
        let error = explain("/dev/ttyACM0", serialport::Error::new(kind, "denied"));
        assert!(error.to_string().contains("dialout"), "{error}");
    }
}
