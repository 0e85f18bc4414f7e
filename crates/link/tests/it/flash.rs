use link::Error;
use link::flash::program;
use pollster::FutureExt;
use protocol::MAX_IMAGE_BYTES;

use crate::Wire;
use crate::far_end::Loader;

/// Flashes an image that holds every byte value and ends within a page.
fn outcome(loader: Loader) -> link::Result<u32> {
    let image: Vec<u8> = (0..1000).map(|at| (at * 7) as u8).collect();
    let mut wire = Wire::to(loader);
    let baud = program(&mut wire, &image, |done, steps| assert!(done <= steps)).block_on()?;
    assert_eq!(wire.far.flash[..1000], image);
    assert!(wire.far.flash[1000..].iter().all(|&byte| byte == 0xFF));
    assert_eq!(wire.baud, protocol::BAUD);
    Ok(baud)
}

#[test]
fn both_bootloader_rates_are_found() {
    for baud in [115_200, 57_600] {
        assert_eq!(
            outcome(Loader {
                baud,
                ..Loader::default()
            })
            .unwrap(),
            baud
        );
    }
}

#[test]
fn the_atmega328pb_of_a_nano_clone_is_flashed() {
    let clone = Loader {
        signature: [0x1E, 0x95, 0x16],
        ..Loader::default()
    };
    assert!(outcome(clone).is_ok());
}

#[test]
fn a_lost_byte_anywhere_starts_it_over() {
    for command in 1..=36 {
        let loader = Loader {
            quits_at: Some(command),
            ..Loader::default()
        };
        assert!(outcome(loader).is_ok(), "at command {command}");
    }
}

#[test]
fn each_failure_is_named() {
    let fine = Loader::default;
    let error = |loader| outcome(loader).unwrap_err();
    assert!(
        error(Loader { baud: 0, ..fine() })
            .to_string()
            .contains("D0/D1")
    );
    assert!(matches!(
        error(Loader {
            worn: Some(300),
            ..fine()
        }),
        Error::FlashDiffers(300)
    ));
    assert!(matches!(
        error(Loader {
            signature: [0x1E, 0x94, 6],
            ..fine()
        }),
        Error::WrongChip(_)
    ));
    let unplugged = Loader {
        quits_at: Some(9),
        returns: false,
        ..fine()
    };
    assert!(matches!(error(unplugged), Error::FlashInterrupted));
    let too_large = program(&mut Wire::to(fine()), &[0; MAX_IMAGE_BYTES + 1], |_, _| {}).block_on();
    assert!(matches!(too_large, Err(Error::ImageTooLarge(_))));
}
