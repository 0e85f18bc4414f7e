//! The stand-in, on both tiers.

use link::Port;
use pollster::FutureExt;
use twin::{Bootloader, Firmware, Handle, Link, Reset, Setup, Twin};

use super::{bench, heard, program};

fn write(port: &mut dyn Port, flash: &[u8]) -> u32 {
    link::flash::program(port, flash, |_, _| {})
        .block_on()
        .unwrap()
}

#[test]
fn a_blank_board_is_silent_until_either_bootloader_has_written_a_program() {
    let hello = program("", r#"uart_on(); say("hello");"#);
    for (bootloader, baud) in [
        (Bootloader::Optiboot, 115_200),
        (Bootloader::OldNano, 57_600),
    ] {
        let setup = Setup {
            bootloader,
            blank_flash: true,
            ..bench(hello.clone())
        };
        let twin = Handle::new(Twin::new(&setup));
        twin.lock().advance(2.0);
        assert_eq!(heard(&mut twin.lock()), b"");
        assert_eq!(write(&mut twin.open(Link::Usb), hello.flash()), baud);
        twin.lock().advance(1.1);
        assert_eq!(heard(&mut twin.lock()), b"hello");
    }
}

#[test]
fn the_native_tier_runs_our_firmware_once_it_is_written_and_nothing_else() {
    let mut setup = Setup {
        firmware: Firmware::Native,
        blank_flash: true,
        ..Setup::default()
    };
    setup.robot.radio.plugged_in = false;
    let twin = Handle::new(Twin::new(&setup));
    let answers = || {
        link::Session::connect(twin.open(Link::Usb))
            .block_on()
            .is_ok()
    };
    assert!(!answers());
    write(&mut twin.open(Link::Usb), image::firmware().flash());
    assert!(answers());
    write(&mut twin.open(Link::Usb), &[1, 2]);
    assert!(!answers());
}

#[test]
fn a_watchdog_reset_traps_the_old_nano_until_the_power_is_cut() {
    let image = program("", "uart_on(); put('!'); wdt_enable(WDTO_15MS);");
    let mut twin = Twin::new(&Setup {
        bootloader: Bootloader::OldNano,
        ..bench(image)
    });
    twin.advance(2.0);
    twin.reset(Reset::Button);
    twin.advance(2.0);
    assert_eq!(heard(&mut twin), b"!");
    twin.power_cycle();
    twin.advance(2.0);
    assert_eq!(heard(&mut twin), b"!");
}
