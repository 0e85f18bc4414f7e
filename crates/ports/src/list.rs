//! Which of this computer's ports may lead to a robot, and why a board may have none.

use std::fs;
use std::path::Path;

use serialport::{SerialPortInfo, SerialPortType};

use crate::Error;

/// Arduino's two vendor ids.
const ARDUINO: [u16; 2] = [0x2341, 0x2A03];
/// The CH340, and the CH340K.
const CH340: [(u16, u16); 2] = [(0x1A86, 0x7523), (0x1A86, 0x7522)];
/// The other bridges on clones and Nanos: CH343, CH9102, FT232R, FT231X and CP210x.
const BRIDGES: [(u16, u16); 5] = [
    (0x1A86, 0x55D3),
    (0x1A86, 0x55D4),
    (0x0403, 0x6001),
    (0x0403, 0x6015),
    (0x10C4, 0xEA60),
];
/// The ends of the names of macOS's own ports.
const MACOS_OWN: [&str; 3] = ["Incoming-Port", "debug-console", "wlan-debug"];

/// A port that may lead to a robot.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Candidate {
    pub name: String,
    /// Only USB reaches the bootloader.
    pub usb: bool,
}

fn is_bridge(id: (u16, u16)) -> bool {
    CH340.contains(&id) || BRIDGES.contains(&id)
}

fn all() -> Vec<SerialPortInfo> {
    // Without this folder, as in some containers, serialport panics.
    if cfg!(target_os = "linux") && !Path::new("/sys/class/tty").is_dir() {
        return Vec::new();
    }
    serialport::available_ports().unwrap_or_default()
}

/// This computer's likely ports: boards on USB, and paired Bluetooth modules.
pub fn candidates() -> Vec<Candidate> {
    likely(all())
}

fn likely(ports: Vec<SerialPortInfo>) -> Vec<Candidate> {
    let candidate = |port: SerialPortInfo| {
        let name = port.port_name;
        let usb = match port.port_type {
            SerialPortType::UsbPort(id)
                if ARDUINO.contains(&id.vid) || is_bridge((id.vid, id.pid)) =>
            {
                true
            }
            SerialPortType::BluetoothPort => false,
            // Windows does not say which of its ports are Bluetooth, and macOS may call them PCI.
            SerialPortType::Unknown | SerialPortType::PciPort if name.starts_with("/dev/cu.") => {
                false
            }
            SerialPortType::Unknown if name.starts_with("COM") => false,
            _ => return None,
        };
        // macOS lists each port twice, as `tty.` and `cu.`.
        let spare =
            name.starts_with("/dev/tty.") || MACOS_OWN.iter().any(|end| name.ends_with(end));
        (!spare).then_some(Candidate { name, usb })
    };
    let mut found: Vec<_> = ports.into_iter().filter_map(candidate).collect();
    found.sort_by(|a, b| a.name.cmp(&b.name));
    found
}

pub(crate) fn is_ch340(name: &str) -> bool {
    all().iter().any(|port| {
        port.port_name.eq_ignore_ascii_case(name)
            && matches!(&port.port_type, SerialPortType::UsbPort(id) if CH340.contains(&(id.vid, id.pid)))
    })
}

/// On Linux: the error for a board that is plugged in and has no port, if there is one.
pub(crate) fn why_none() -> Option<Error> {
    has_bridge_without_port(Path::new("/sys/bus/usb/devices")).then_some(Error::PortTaken)
}

/// A device's folder has one for each interface, and that has one for its port, named `tty…`.
fn has_bridge_without_port(devices: &Path) -> bool {
    let inside = |folder: &Path| fs::read_dir(folder).into_iter().flatten().flatten();
    inside(devices).any(|device| {
        let device = device.path();
        let id =
            |file| u16::from_str_radix(fs::read_to_string(device.join(file)).ok()?.trim(), 16).ok();
        let mut parts = inside(&device).flat_map(|interface| inside(&interface.path()));
        id("idVendor").zip(id("idProduct")).is_some_and(is_bridge)
            && !parts.any(|part| part.file_name().to_string_lossy().starts_with("tty"))
    })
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
            ("/dev/cu.teeter", SerialPortType::PciPort),
            ("/dev/cu.debug-console", SerialPortType::PciPort),
            ("/dev/ttyS4", SerialPortType::PciPort),
            ("COM3", usb(0x1A86, 0x55D4)),
            ("COM4", usb(0x0403, 0x6015)),
        ];
        let ports = ports.map(|(name, port_type)| SerialPortInfo {
            port_name: name.into(),
            port_type,
        });
        let found = likely(ports.into());
        let found: Vec<_> = found.iter().map(|port| (&*port.name, port.usb)).collect();
        let expected = [
            ("/dev/cu.teeter", false),
            ("/dev/rfcomm0", false),
            ("/dev/ttyACM0", true),
            ("/dev/ttyUSB0", true),
            ("COM3", true),
            ("COM4", true),
            ("COM7", false),
        ];
        assert_eq!(found, expected);
    }

    #[test]
    fn a_bridge_that_has_lost_its_port_is_noticed() {
        let devices = tempfile::tempdir().unwrap();
        let plug = |name: &str, vendor: &str, product: &str, part: &str| {
            let device = devices.path().join(name);
            fs::create_dir_all(device.join(format!("{name}.0")).join(part)).unwrap();
            fs::write(device.join("idVendor"), vendor).unwrap();
            fs::write(device.join("idProduct"), product).unwrap();
            has_bridge_without_port(devices.path())
        };
        assert!(!plug("1-1", "046d\n", "c077\n", "input"));
        assert!(!plug("1-2", "1a86\n", "7523\n", "ttyUSB0"));
        assert!(plug("1-3", "1a86\n", "7523\n", "power"));
    }
}
