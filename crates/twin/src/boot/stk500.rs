//! The bootloaders' end of STK500 version 1: a command, its arguments and `END`, answered by
//! `IN_SYNC`, any data and `OK`.

use protocol::EEPROM_BYTES;

use super::flash::{Flash, PAGE_BYTES};
use super::{Bootloader, MS};

const OK: u8 = 0x10;
const IN_SYNC: u8 = 0x14;
const END: u8 = 0x20;

const GET_PARAMETER: u8 = 0x41;
const SET_DEVICE: u8 = 0x42;
const SET_DEVICE_EXTRA: u8 = 0x45;
const LEAVE: u8 = 0x51;
const LOAD_ADDRESS: u8 = 0x55;
const UNIVERSAL: u8 = 0x56;
const WRITE_PAGE: u8 = 0x64;
const READ_PAGE: u8 = 0x74;
const READ_SIGNATURE: u8 = 0x75;

const MAJOR_VERSION: u8 = 0x81;
const MINOR_VERSION: u8 = 0x82;
const ATMEGA328P: [u8; 3] = [0x1e, 0x95, 0x0f];
/// To erase a page, and again to write it. Optiboot erases while the data arrives.
const PAGE_NS: u64 = 9 * MS / 2;
const EEPROM_BYTE_NS: u64 = 17 * MS / 5;

/// What one more byte leads to.
pub enum Outcome {
    Incomplete,
    Reply {
        bytes: Vec<u8>,
        work_ns: u64,
        leaving: bool,
    },
    /// The command did not end with `END`.
    Malformed,
}

#[derive(Clone, Debug)]
pub struct Programmer {
    bootloader: Bootloader,
    command: Vec<u8>,
    /// In bytes. A write does not advance it.
    address: usize,
    /// A short write programs a whole page, with what the one before it left here.
    page: [u8; PAGE_BYTES],
}

/// Only the low byte of a length counts, and 0 is 256.
fn length(low: u8) -> usize {
    usize::from(low.wrapping_sub(1)) + 1
}

impl Programmer {
    pub fn new(bootloader: Bootloader) -> Self {
        Self {
            bootloader,
            command: Vec::new(),
            address: 0,
            page: [0; PAGE_BYTES],
        }
    }

    pub fn take(
        &mut self,
        byte: u8,
        flash: &mut Flash,
        eeprom: &mut [u8; EEPROM_BYTES],
    ) -> Outcome {
        let arguments = match self.command[..] {
            [GET_PARAMETER, ..] => 1,
            [LOAD_ADDRESS, ..] => 2,
            [WRITE_PAGE, _, low, ..] => 3 + length(low),
            [READ_PAGE | WRITE_PAGE, ..] => 3,
            [UNIVERSAL, ..] => 4,
            [SET_DEVICE_EXTRA, ..] => 5,
            [SET_DEVICE, ..] => 20,
            _ => 0,
        };
        if self.command.len() <= arguments {
            self.command.push(byte);
            if self.bootloader == Bootloader::Optiboot
                && matches!(self.command[..], [WRITE_PAGE, _, _, _])
            {
                self.write_flash(flash, &[]);
            }
            return Outcome::Incomplete;
        }
        let command = std::mem::take(&mut self.command);
        if byte != END {
            return Outcome::Malformed;
        }
        let (data, work_ns) = self.execute(&command, flash, eeprom);
        let bytes = [&[IN_SYNC], &data[..], &[OK]].concat();
        Outcome::Reply {
            bytes,
            work_ns,
            leaving: command == [LEAVE],
        }
    }

    /// Returns the reply's data, and how long the work takes.
    fn execute(&mut self, command: &[u8], flash: &mut Flash, eeprom: &mut [u8]) -> (Vec<u8>, u64) {
        let old_nano = self.bootloader == Bootloader::OldNano;
        let version = if old_nano { [1, 16] } else { [4, 4] };
        let data = match *command {
            [GET_PARAMETER, MAJOR_VERSION] => vec![version[0]],
            [GET_PARAMETER, MINOR_VERSION] => vec![version[1]],
            [GET_PARAMETER, _] => vec![3],
            [UNIVERSAL, ..] => vec![0],
            [READ_SIGNATURE] => ATMEGA328P.to_vec(),
            [LOAD_ADDRESS, low, high] => {
                self.address = usize::from(u16::from_le_bytes([low, high])) * 2;
                Vec::new()
            }
            // Optiboot 4.4 ignores the memory's letter, so it takes the EEPROM's bytes for flash.
            [READ_PAGE, _, low, b'E'] if old_nano => self.read(eeprom, length(low)),
            [READ_PAGE, _, low, _] => self.read(flash.bytes(), length(low)),
            [WRITE_PAGE, _, _, b'E', ref bytes @ ..] if old_nano => {
                for (address, &byte) in (self.address..).zip(bytes) {
                    eeprom[address % EEPROM_BYTES] = byte;
                }
                return (Vec::new(), bytes.len() as u64 * EEPROM_BYTE_NS);
            }
            [WRITE_PAGE, _, _, _, ref bytes @ ..] => {
                let count = bytes.len().min(PAGE_BYTES);
                self.page[..count].copy_from_slice(&bytes[..count]);
                self.write_flash(flash, &self.page);
                return (Vec::new(), if old_nano { 2 * PAGE_NS } else { PAGE_NS });
            }
            _ => Vec::new(),
        };
        (data, 0)
    }

    fn read(&mut self, memory: &[u8], count: usize) -> Vec<u8> {
        let start = self.address % memory.len();
        self.address = start + count;
        memory
            .iter()
            .cycle()
            .skip(start)
            .take(count)
            .copied()
            .collect()
    }

    /// The lock bits protect the boot section.
    fn write_flash(&self, flash: &mut Flash, content: &[u8]) {
        if self.address % flash.bytes().len() < self.bootloader.address().into() {
            flash.write_page(self.address, content);
        }
    }
}
