use link::Error;
use link::flash::program;
use protocol::MAX_IMAGE_BYTES;

use crate::{FarEnd, Wire};

/// A bootloader that can be given faults. It takes each write as one command.
pub struct Loader {
    baud: u32,
    signature: [u8; 3],
    /// A byte of flash that cannot be programmed.
    worn: Option<usize>,
    /// It quits at this command, as it does after a lost byte.
    quits_at: Option<usize>,
    /// Whether a reset brings it back.
    returns: bool,
    listening: bool,
    commands: usize,
    address: usize,
    flash: Vec<u8>,
}

impl Default for Loader {
    fn default() -> Self {
        Self {
            baud: 115_200,
            signature: [0x1E, 0x95, 0x0F],
            worn: None,
            quits_at: None,
            returns: true,
            listening: true,
            commands: 0,
            address: 0,
            flash: vec![0xFF; 32_768],
        }
    }
}

impl FarEnd for Loader {
    fn hear(&mut self, bytes: &[u8], baud: u32) -> Vec<u8> {
        self.commands += 1;
        self.listening &= baud == self.baud && self.quits_at != Some(self.commands);
        if !self.listening {
            return b"hello from a sketch".into();
        }
        let page = self.address..self.address + 128;
        let mut data = Vec::new();
        match *bytes {
            [0x30 | 0x50 | 0x51, 0x20] => {}
            [0x75, 0x20] => data.extend(self.signature),
            [0x55, low, high, 0x20] => {
                self.address = 2 * usize::from(u16::from_le_bytes([low, high]))
            }
            [0x64, 0, 128, b'F', ref new @ .., 0x20] => self.flash[page].copy_from_slice(new),
            [0x74, 0, 128, b'F', 0x20] => data.extend(&self.flash[page]),
            _ => panic!("{bytes:x?} is no command for the flash"),
        }
        if let Some(worn) = self.worn {
            self.flash[worn] = 0xFF;
        }
        [&[0x14], &data[..], &[0x10]].concat()
    }

    fn reset(&mut self) {
        self.listening |= self.returns;
    }
}

/// Flashes an image that holds every byte value and ends within a page.
fn outcome(loader: Loader) -> link::Result<u32> {
    let image: Vec<u8> = (0..1000).map(|at| (at * 7) as u8).collect();
    let mut wire = Wire::to(loader);
    let baud = program(&mut wire, &image, |done, steps| assert!(done <= steps))?;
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
    let too_large = program(&mut Wire::to(fine()), &[0; MAX_IMAGE_BYTES + 1], |_, _| {});
    assert!(matches!(too_large, Err(Error::ImageTooLarge(_))));
}
