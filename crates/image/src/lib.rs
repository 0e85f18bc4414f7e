//! Programs for the ATmega328P: teeter's own firmware, which is built from source and embedded
//! here, and anyone's, from an ELF or Intel HEX file.

mod elf;
mod error;
mod hex;
mod startup;

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::LazyLock;

pub use error::{Error, Problem};

/// The chip's program memory.
pub const FLASH_BYTES: usize = 32_768;
/// The largest file that is read. A full flash is 90 KB as HEX, and a few MB as ELF with debug data.
pub const MAX_FILE_BYTES: u64 = 32 << 20;
const RAM_START: u16 = 0x100;
const RAM_BYTES: u16 = 2048;
const ERASED: u8 = 0xff;

/// teeter's firmware, as an ELF file.
pub const FIRMWARE_ELF: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/firmware.elf"));

/// teeter's firmware.
pub fn firmware() -> &'static Image {
    static FIRMWARE: LazyLock<Image> =
        LazyLock::new(|| Image::parse(FIRMWARE_ELF).expect("the build embeds a valid ELF file"));
    &FIRMWARE
}

/// A named piece of code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function {
    /// Demangled, if it is Rust's.
    pub name: String,
    /// In bytes, from the start of flash.
    pub address: u32,
    pub size: u32,
}

/// A program.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Image {
    flash: Vec<u8>,
    variables_end: Option<u16>,
    /// In the order of their addresses.
    functions: Vec<Function>,
}

impl Image {
    /// Reads an ELF or Intel HEX file, whatever its name.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let read = || {
            let mut bytes = Vec::new();
            File::open(path)?
                .take(MAX_FILE_BYTES + 1)
                .read_to_end(&mut bytes)?;
            Self::parse(&bytes)
        };
        read().map_err(|problem| Error {
            path: path.to_owned(),
            problem,
        })
    }

    /// The same, from the file's bytes.
    pub fn parse(bytes: &[u8]) -> Result<Self, Problem> {
        if bytes.len() as u64 > MAX_FILE_BYTES {
            return Err(Problem::FileTooLarge);
        }
        let image = if bytes.starts_with(b"\x7fELF") {
            elf::parse(bytes)?
        } else {
            hex::parse(bytes)?
        };
        image.finish()
    }

    /// The program in a dump of flash.
    pub fn from_flash(bytes: &[u8]) -> Result<Self, Problem> {
        let mut image = Self::default();
        place(&mut image.flash, 0, bytes)?;
        let used = image.flash.iter().rposition(|&byte| byte != ERASED);
        image.flash.truncate(used.map_or(0, |last| last + 1));
        image.finish()
    }

    fn finish(mut self) -> Result<Self, Problem> {
        if self.flash.iter().all(|&byte| byte == ERASED) {
            return Err(Problem::NoProgram);
        }
        self.variables_end = self.variables_end.or_else(|| startup::bss_end(&self.flash));
        Ok(self)
    }

    /// Flash from address 0 to the program's last byte, with 0xFF in the gaps.
    pub fn flash(&self) -> &[u8] {
        &self.flash
    }

    /// The first RAM address after the variables. A HEX file shows it only through the usual
    /// start-up code, and then leaves `.noinit` out.
    pub fn variables_end(&self) -> Option<u16> {
        self.variables_end
    }

    /// The RAM that the variables take.
    pub fn static_ram_bytes(&self) -> Option<u16> {
        self.variables_end.map(|end| end - RAM_START)
    }

    /// The functions of an ELF file, by address.
    pub fn functions(&self) -> &[Function] {
        &self.functions
    }

    /// The function that holds a byte address.
    pub fn function_at(&self, address: u32) -> Option<&Function> {
        let after = self
            .functions
            .partition_point(|function| function.address <= address);
        self.functions[..after]
            .last()
            .filter(|function| address - function.address < function.size)
    }

    /// The flash as Intel HEX.
    pub fn to_hex(&self) -> String {
        hex::write(&self.flash)
    }
}

/// Copies `bytes` into a flash that grows as needed.
fn place(flash: &mut Vec<u8>, address: u64, bytes: &[u8]) -> Result<(), Problem> {
    let end = address + bytes.len() as u64;
    if end > FLASH_BYTES as u64 {
        return Err(Problem::TooBigForChip { end });
    }
    flash.resize(flash.len().max(end as usize), ERASED);
    flash[address as usize..end as usize].copy_from_slice(bytes);
    Ok(())
}
