//! `link::flash` against the twin's bootloaders.

use link::Error;
use link::flash::{Flashed, flash};
use pollster::FutureExt;
use protocol::settings::Setting;
use twin::{Bootloader, Firmware, Handle, Link, Reset, Setup, Twin};

use super::{assert_no_step_for, noise, propped, setup, steps};

fn flash_ours(twin: &Handle) -> link::Result<Flashed> {
    flash(twin.open(Link::Usb), image::firmware().flash(), |_, _| {}).block_on()
}

#[test]
fn a_new_board_is_flashed_and_stays_held_across_resets() {
    for (firmware, bootloader, baud) in [
        (Firmware::Image, Bootloader::Optiboot, 115_200),
        (Firmware::Native, Bootloader::OldNano, 57_600),
    ] {
        // Another sketch has left its bytes in the EEPROM.
        let eeprom = noise(1, protocol::EEPROM_BYTES).try_into().unwrap();
        let twin = propped(Setup {
            firmware,
            bootloader,
            eeprom,
            blank_flash: true,
            ..Setup::default()
        });
        let flashed = flash_ours(&twin).unwrap();
        assert_eq!((flashed.baud, flashed.kept_settings), (baud, false));
        let mut twin = twin.lock();
        assert!(twin.flash().starts_with(image::firmware().flash()));
        twin.reset(Reset::Power);
        twin.advance(5.0);
        assert_eq!(steps(&twin), 0);
    }
}

#[test]
fn flashing_again_keeps_the_settings() {
    let setup = setup(Firmware::Native, &[(Setting::Microsteps, 16.0)]);
    let twin = propped(setup.clone());
    let mut flashed = flash_ours(&twin).unwrap();
    assert!(flashed.kept_settings);
    assert_eq!(
        flashed.session.get(Setting::Microsteps).block_on().unwrap(),
        16.0
    );
    assert_eq!(*twin.lock().eeprom(), setup.eeprom);
    assert_no_step_for(&mut twin.lock(), 10.0);
}

#[test]
fn a_module_on_d0_is_named_and_nothing_is_written() {
    let setup = Setup {
        blank_flash: true,
        ..setup(Firmware::Native, &[])
    };
    let twin = Handle::new(Twin::new(&setup));
    let before = twin.lock().flash().to_vec();
    assert!(matches!(flash_ours(&twin), Err(Error::NoBootloader)));
    assert_eq!(twin.lock().flash(), before);
}
