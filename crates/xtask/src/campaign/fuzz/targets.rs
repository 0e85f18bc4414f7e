//! Each parser, its samples, and what must hold of all that it accepts.

use std::io::Write;
use std::path::Path;

use protocol::frame::{self, Decoder};
use protocol::messages::{Excite, Move, Save, SensorWrite, Set, Spin, Telemetry};
use protocol::settings::{Setting, Settings};
use records::recording::{Reader, Row, Writer};
use robot::text::Text;
use twin::files::{self, RobotFile};
use twin::scenario::Scenario;
use twin::{Firmware, Link, Setup, Twin};

use super::Target;

fn texts<'a>(texts: impl IntoIterator<Item = &'a str>) -> Vec<Vec<u8>> {
    texts.into_iter().map(Vec::from).collect()
}

/// Decodes the bytes as a file's are.
fn as_text(bytes: &[u8], parse: impl FnOnce(&str) -> bool) -> bool {
    parse(&text::decode(bytes))
}

fn are_in_range(mut changes: impl Iterator<Item = (Setting, f32)>) -> bool {
    changes.all(|(setting, value)| setting.definition().range.allows(value))
}

/// Every parser.
pub(super) const TARGETS: &[Target] = &[
    Target {
        name: "frames",
        share: 1000,
        samples: || vec![frame::encode(7, &Telemetry::default())],
        parse: |bytes| {
            let mut decoder: Decoder = Decoder::new();
            let mut push = |byte| Some(decoder.push(byte)?.parse::<Telemetry>());
            bytes.iter().filter_map(|&byte| push(byte)).count() > 0
        },
    },
    Target {
        name: "requests",
        share: 100,
        samples: requests,
        parse: request,
    },
    Target {
        name: "text commands",
        share: 1000,
        samples: || {
            texts([
                "mov8.25,-1.5\n",
                "mov0,2xxxxxmov-3,0",
                "FB5Sq",
                "forward 30\nstop\n",
            ])
        },
        parse: |bytes| {
            let heard = (0..4).map(|dialect| {
                let mut text = Text::default();
                let intents = bytes.iter().filter_map(|&byte| text.push(dialect, byte));
                let count = intents.count();
                assert!(text.stick.forward.abs() < 30_000 && text.stick.left.abs() < 30_000);
                count
            });
            heard.sum::<usize>() > 0
        },
    },
    Target {
        name: "EEPROM",
        share: 100,
        samples: || vec![robot::storage::image(&Settings::default()).to_vec()],
        parse: eeprom,
    },
    Target {
        name: "imported offsets",
        share: 100,
        samples: || {
            texts([
                "#define AX (-1200 + 0x10)\nconst int g[3] = {220, 76, -85};\nvoid setup() {\n  \
                 mpu.setXAccelOffset(AX); mpu.setYAccelOffset(745); mpu.setZAccelOffset(1788);\n  \
                 mpu.setXGyroOffset(g[0]); mpu.setYGyroOffset(g[1]); mpu.setZGyroOffset(g[2]);\n}",
                "Your offsets:\t-1862\t745\t1318\t52\t-17\t9\n",
            ])
        },
        parse: |bytes| {
            // The DMP's program comes in the same kind of file.
            let _ = bringup::dmp::parse(bytes);
            as_text(bytes, |text| bringup::offsets::parse(text).is_ok())
        },
    },
    Target {
        name: "recordings",
        share: 200,
        samples: || recording().into_iter().collect(),
        parse: |bytes| read_recording(bytes).is_some(),
    },
    Target {
        name: "images",
        share: 50,
        samples: || {
            vec![
                image::firmware().to_hex().into(),
                image::FIRMWARE_ELF.to_vec(),
            ]
        },
        parse: |bytes| {
            let image = image::Image::parse(bytes);
            image.is_ok_and(|image| {
                assert!(image.flash().len() <= 32 << 10);
                let _ = (image.static_ram_bytes(), image.function_at(100));
                true
            })
        },
    },
    Target {
        name: "settings files",
        share: 200,
        samples: || vec![records::settings::write(&Settings::default()).into()],
        parse: |bytes| {
            as_text(bytes, |text| {
                let changes = records::settings::parse(text).ok();
                let check = |changes: Vec<_>| assert!(are_in_range(changes.into_iter()));
                changes.map(check).is_some()
            })
        },
    },
    Target {
        name: "robot files",
        share: 200,
        samples: || texts(files::ROBOTS.iter().map(|(_, text)| *text)),
        parse: |bytes| {
            as_text(bytes, |text| {
                let robot = RobotFile::parse(Path::new("fuzz"), text).ok();
                let check = |robot: RobotFile| assert!(are_in_range(robot.settings.into_iter()));
                robot.map(check).is_some()
            })
        },
    },
    Target {
        name: "scenario files",
        share: 100,
        samples: || texts(files::SCENARIOS.iter().map(|(_, text)| *text)),
        parse: |bytes| {
            let parse = |text: &str| Scenario::parse(Path::new("fuzz"), text, None).ok();
            as_text(bytes, |text| {
                let check = |read: Scenario| assert!(parse(&read.to_toml()).is_some());
                parse(text).map(check).is_some()
            })
        },
    },
];

fn switched_on(eeprom: [u8; protocol::EEPROM_BYTES]) -> Twin {
    let mut setup = Setup {
        firmware: Firmware::Native,
        eeprom,
        ..Setup::default()
    };
    setup.robot.radio.plugged_in = false;
    let mut twin = Twin::new(&setup);
    twin.advance(0.1);
    twin
}

/// Sends a request, and returns whether a frame came back.
fn answers(twin: &mut Twin, request: &[u8]) -> bool {
    twin.send(Link::Usb, request);
    twin.advance(0.05);
    let mut decoder: Decoder = Decoder::new();
    let frames = twin.received(Link::Usb);
    frames.filter(|&byte| decoder.push(byte).is_some()).count() > 0
}

/// A kind, then a payload.
fn requests() -> Vec<Vec<u8>> {
    fn bytes<M: protocol::wire::Message>(message: &M) -> Vec<u8> {
        let mut bytes = vec![M::KIND; 1 + M::LEN];
        message.write(&mut bytes[1..]);
        bytes
    }
    let spin = Spin {
        left: 1,
        right: -1,
        steps: 1600,
        steps_per_s: 800.0,
        steps_per_s2: 4000.0,
    };
    vec![
        bytes(&spin),
        bytes(&Set { id: 28, value: 8.0 }),
        bytes(&Move::default()),
        bytes(&Excite::default()),
        bytes(&SensorWrite::default()),
        bytes(&Save {}),
    ]
}

/// The damage goes inside a frame with a good checksum, so that it reaches the firmware.
fn request(bytes: &[u8]) -> bool {
    let [kind, payload @ ..] = &bytes[..bytes.len().min(40)] else {
        return false;
    };
    let mut twin = switched_on([0xFF; protocol::EEPROM_BYTES]);
    let hold: Vec<u8> = frame::encode(1, &protocol::messages::Hold {});
    assert!(answers(&mut twin, &hold));
    let answered = answers(
        &mut twin,
        &frame::encode_payload::<Vec<u8>>(*kind, 2, payload),
    );
    twin.advance(0.2);
    assert!(answers(&mut twin, &hold));
    answered
}

/// Half of the inputs get a good checksum, so that the damage reaches the entries.
fn eeprom(bytes: &[u8]) -> bool {
    let mut eeprom = [0xFF; protocol::EEPROM_BYTES];
    eeprom
        .iter_mut()
        .zip(bytes)
        .for_each(|(to, from)| *to = *from);
    let end = (4 + 5 * usize::from(eeprom[3])).min(eeprom.len() - 2);
    if bytes.len().is_multiple_of(2) {
        let crc = protocol::crc::Crc::of(&eeprom[..end]);
        eeprom[end..end + 2].copy_from_slice(&crc.to_le_bytes());
    }
    let mut twin = switched_on(eeprom);
    twin.send(
        Link::Usb,
        &frame::encode::<_, Vec<u8>>(1, &protocol::messages::Hello {}),
    );
    twin.advance(0.05);
    let mut decoder: Decoder = Decoder::new();
    let mut said = twin.received(Link::Usb);
    let identity =
        said.find_map(|byte| decoder.push(byte)?.parse::<protocol::messages::Identity>());
    identity
        .expect("the firmware starts, whatever it finds")
        .stored
        != 0
}

fn recording() -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut writer = Writer::new(&mut bytes).ok()?;
    for time_s in [0.0, 0.01, 0.02] {
        let telemetry = Telemetry::default();
        writer.write(&Row { time_s, telemetry }).ok()?;
    }
    Some(bytes)
}

fn read_recording(bytes: &[u8]) -> Option<()> {
    let mut file = tempfile::NamedTempFile::new().ok()?;
    file.write_all(bytes).ok()?;
    for row in Reader::open(file.path()).ok()? {
        assert!(row.ok()?.cells().all(|(_, value)| value.is_finite()));
    }
    Some(())
}
