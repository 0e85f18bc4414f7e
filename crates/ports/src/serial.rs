//! The computer's serial ports, USB and Bluetooth.

use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use async_trait::async_trait;
use link::Port;
use serialport::{ErrorKind, SerialPort, SerialPortInfo, SerialPortType};

use crate::interrupt::{self, Sender};
use crate::{Error, Result};

/// A Bluetooth link may take this long to accept its first bytes.
const WRITE_TIMEOUT: Duration = Duration::from_secs(5);
/// Lets the capacitor between DTR and the reset pin discharge.
const DTR_RELEASED: Duration = Duration::from_millis(100);

/// Arduino's two vendor ids.
const ARDUINO: [u16; 2] = [0x2341, 0x2A03];
/// The bridges on clones and Nanos: CH340, FTDI and CP210x.
const BRIDGES: [(u16, u16); 3] = [(0x1A86, 0x7523), (0x0403, 0x6001), (0x10C4, 0xEA60)];

/// A port that may lead to a robot.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Candidate {
    pub name: String,
    /// Only USB reaches the bootloader.
    pub usb: bool,
}

/// This computer's likely ports: boards on USB, and paired Bluetooth modules.
pub fn candidates() -> Vec<Candidate> {
    // Without this folder, as in some containers, serialport panics.
    if cfg!(target_os = "linux") && !Path::new("/sys/class/tty").is_dir() {
        return Vec::new();
    }
    likely(serialport::available_ports().unwrap_or_default())
}

fn likely(ports: Vec<SerialPortInfo>) -> Vec<Candidate> {
    let candidate = |port: SerialPortInfo| {
        let name = port.port_name;
        let usb = match port.port_type {
            SerialPortType::UsbPort(id)
                if ARDUINO.contains(&id.vid) || BRIDGES.contains(&(id.vid, id.pid)) =>
            {
                true
            }
            SerialPortType::BluetoothPort => false,
            // Windows does not say which of its ports are Bluetooth.
            SerialPortType::Unknown if name.starts_with("COM") => false,
            _ => return None,
        };
        // macOS lists each port twice, as `tty.` and `cu.`, and has a port for incoming calls.
        let spare = name.starts_with("/dev/tty.") || name.ends_with("Incoming-Port");
        (!spare).then_some(Candidate { name, usb })
    };
    let mut found: Vec<_> = ports.into_iter().filter_map(candidate).collect();
    found.sort_by(|a, b| a.name.cmp(&b.name));
    found
}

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
        ErrorKind::Io(io::ErrorKind::NotFound) => Error::NoSuchPort(port),
        ErrorKind::Io(io::ErrorKind::PermissionDenied) => Error::Permission(port),
        ErrorKind::NoDevice if missing() => Error::NoSuchPort(port),
        ErrorKind::NoDevice => Error::PortBusy(port),
        _ => Error::CannotOpen {
            port,
            why: error.description,
        },
    }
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
            Ok(0) => Err(UnexpectedEof.into()),
            Err(error) if matches!(error.kind(), TimedOut | Interrupted) => Ok(0),
            other => other,
        }
    }

    fn now(&self) -> Duration {
        self.opened.elapsed()
    }

    async fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        Ok(self.line()?.set_baud_rate(baud)?)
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
    use serialport::UsbPortInfo;

    use super::*;

    #[test]
    fn only_boards_and_bluetooth_ports_are_tried() {
        let usb = |vid, pid| {
            SerialPortType::UsbPort(UsbPortInfo {
                vid,
                pid,
                serial_number: None,
                manufacturer: None,
                product: None,
            })
        };
        let ports = [
            ("/dev/ttyUSB0", usb(0x1A86, 0x7523)),
            ("/dev/ttyACM0", usb(0x2341, 0x0043)),
            ("/dev/ttyACM1", usb(0x1546, 0x01A7)),
            ("/dev/ttyS0", SerialPortType::Unknown),
            ("/dev/rfcomm0", SerialPortType::BluetoothPort),
            ("/dev/tty.HC-06", SerialPortType::BluetoothPort),
            (
                "/dev/cu.Bluetooth-Incoming-Port",
                SerialPortType::BluetoothPort,
            ),
            ("COM7", SerialPortType::Unknown),
        ];
        let ports = ports.map(|(name, port_type)| SerialPortInfo {
            port_name: name.into(),
            port_type,
        });
        let found = likely(ports.into());
        let found: Vec<_> = found.iter().map(|port| (&*port.name, port.usb)).collect();
        let expected = [
            ("/dev/rfcomm0", false),
            ("/dev/ttyACM0", true),
            ("/dev/ttyUSB0", true),
            ("COM7", false),
        ];
        assert_eq!(found, expected);
    }

    /// The superuser may open anything, so no real port can show this in a container.
    #[test]
    fn a_forbidden_port_names_the_group() {
        let kind = ErrorKind::Io(io::ErrorKind::PermissionDenied);
        let error = explain("/dev/ttyACM0", serialport::Error::new(kind, "denied"));
        assert!(error.to_string().contains("dialout"), "{error}");
    }
}
