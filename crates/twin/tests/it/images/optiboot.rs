//! The real Optiboot on the emulator, as the reference for the stand-in.

use std::process::Command;
use std::sync::LazyLock;

use image::Image;
use pollster::FutureExt;
use twin::pty::Terminal;
use twin::{Bootloader, Link, Reset, Setup, Twin};

use super::{avrdude, bench, heard, program};

/// From Debian's `arduino-core-avr`. Its own HEX file is too long for the boot section.
const SOURCE: &str = "/usr/share/arduino/hardware/arduino/avr/bootloaders/optiboot/optiboot.c";
const FLAGS: &str = "-mmcu=atmega328p -DF_CPU=16000000L -DLED_START_FLASHES=3 -DBAUD_RATE=115200 \
    -Os -fno-inline-small-functions -fno-split-wide-types -fno-tree-scev-cprop \
    -fno-move-loop-invariants -nostartfiles -nostdlib -Wl,--relax,--gc-sections \
    -Wl,--section-start=.text=0x7e00,--section-start=.version=0x7ffe";

static OPTIBOOT: LazyLock<Image> = LazyLock::new(|| {
    let elf = tempfile::NamedTempFile::new().unwrap();
    let mut gcc = Command::new("avr-gcc");
    let output = gcc
        .args(FLAGS.split_whitespace())
        .args([SOURCE, "-o"])
        .arg(elf.path())
        .output()
        .unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success(),
        "sudo apt install arduino-core-avr\n{errors}"
    );
    Image::read(elf.path()).unwrap()
});

static GREETER: LazyLock<Image> = LazyLock::new(|| program("", "uart_on(); put('A' + MCUSR);"));

fn board(bootloader: Bootloader) -> Twin {
    let mut flash = OPTIBOOT.flash().to_vec();
    flash[..GREETER.flash().len()].copy_from_slice(GREETER.flash());
    Twin::new(&Setup {
        bootloader,
        ..bench(Image::from_flash(&flash).unwrap())
    })
}

/// After a press of reset, sends each burst at its millisecond. Returns each byte that the board
/// sent and each change of D13 (as 256 or 257), with its millisecond.
fn transcript(bootloader: Bootloader, bursts: &[(u32, Vec<u8>)]) -> Vec<(u32, u16)> {
    let mut twin = board(bootloader);
    twin.advance(0.07);
    assert_eq!(heard(&mut twin), b"A");
    twin.reset(Reset::Button);
    let (mut seen, mut lit) = (Vec::new(), false);
    for ms in 0..2_000 {
        for (_, bytes) in bursts.iter().filter(|(at_ms, _)| *at_ms == ms) {
            twin.send(Link::Usb, bytes);
        }
        twin.advance(0.001);
        seen.extend(
            heard(&mut twin)
                .into_iter()
                .map(|byte| (ms, u16::from(byte))),
        );
        if std::mem::replace(&mut lit, twin.led()) != lit {
            seen.push((ms, 256 + u16::from(lit)));
        }
    }
    seen
}

#[test]
fn the_stand_in_says_the_same_bytes_at_the_same_times() {
    let sync = || b"0 ".to_vec();
    let page = |data: &[u8]| [&[0x64, 0, data.len() as u8, b'F'], data, b" "].concat();
    let session = [
        sync(),
        b"u ".to_vec(),
        b"A\x80 ".to_vec(),
        b"V\x30\0\0\0 ".to_vec(),
        [&b"B"[..], &[0; 20], b" "].concat(),
        b"U\x00\x10 ".to_vec(),
        page(&[0x5a; 128]),
        page(&[1, 2, 3]),
        b"t\x00\x80F ".to_vec(),
        b"t\x00\x02E ".to_vec(),
        b"Q ".to_vec(),
    ];
    let cases = [
        ("silence", vec![]),
        ("a session", (450..).step_by(25).zip(session).collect()),
        ("too early to be heard", vec![(30, sync())]),
        ("one sync while it blinks", vec![(100, sync())]),
        (
            "two, which overrun",
            vec![(100, sync()), (200, sync()), (500, sync())],
        ),
        ("text", vec![(500, b"mov8,0".to_vec())]),
    ];
    for (name, bursts) in cases {
        let [real, ours] =
            [Bootloader::InImage, Bootloader::Optiboot].map(|kind| transcript(kind, &bursts));
        let alike = |(a, b): (&(u32, u16), &(u32, u16))| a.1 == b.1 && a.0.abs_diff(b.0) <= 3;
        assert!(
            real.len() == ours.len() && real.iter().zip(&ours).all(alike),
            "{name}:\n{real:?}\n{ours:?}"
        );
        assert_eq!(real.last().map(|last| last.1), Some(b'A'.into()), "{name}");
    }
}

#[test]
fn avrdude_flashes_through_it() {
    let new = program("", "_delay_ms(500); uart_on(); put('B');");
    let (mut twin, mut terminal) = (board(Bootloader::InImage), Terminal::new().unwrap());
    let port = terminal.name().to_owned();
    let folder = tempfile::tempdir().unwrap();
    avrdude::flash(&port, &new, folder.path(), || {
        terminal.turn(&mut twin).unwrap();
    });
    twin.reset(Reset::Power);
    heard(&mut twin);
    twin.advance(0.6);
    assert_eq!(heard(&mut twin), b"B");
}

#[test]
fn teeter_flashes_through_it() {
    let twin = twin::Handle::new(board(Bootloader::InImage));
    let new = program("", "uart_on(); put('B');");
    link::flash::program(&mut twin.open(Link::Usb), new.flash(), |_, _| {})
        .block_on()
        .unwrap();
    twin.lock().advance(0.1);
    assert_eq!(heard(&mut twin.lock()), b"B");
}
