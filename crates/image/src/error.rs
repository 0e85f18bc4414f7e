//! Why a file is no program for the chip, and what to do about it.

use std::path::PathBuf;

use crate::{FLASH_BYTES, MAX_FILE_BYTES};

const EXPORT: &str = "In the Arduino IDE, choose the UNO or Nano board, then Sketch > Export \
                      Compiled Binary, and use the .hex or .elf file.";

/// A file that could not be used.
#[derive(Debug, thiserror::Error)]
#[error("{} {problem}", path.display())]
pub struct Error {
    pub path: PathBuf,
    pub problem: Problem,
}

/// What is wrong with it.
#[derive(Debug, thiserror::Error)]
pub enum Problem {
    #[error("cannot be read: {0}. Check the path.")]
    Unreadable(#[from] std::io::Error),
    #[error("is larger than {} MB, which no program for this chip is. {EXPORT}", MAX_FILE_BYTES >> 20)]
    FileTooLarge,
    #[error("is neither ELF nor Intel HEX. A sketch has to be compiled first. {EXPORT}")]
    UnknownFormat,
    #[error("is not ELF, and {} {EXPORT}", text::NOT_TEXT)]
    NotText,
    #[error("holds no program. {EXPORT}")]
    NoProgram,
    #[error("is not built for the ATmega328P. {EXPORT}")]
    WrongChip,
    #[error("is an object file that has not been linked. {EXPORT}")]
    NotLinked,
    #[error("is a damaged ELF file ({0}). Build it or copy it again.")]
    DamagedElf(String),
    #[error("is damaged in line {line} ({reason}). Export the file or copy it again.")]
    DamagedLine { line: usize, reason: String },
    #[error("has no end-of-file record, so it was cut short. Export the file or copy it again.")]
    CutShort,
    #[error("gives address {address:#06x} a second value in line {line}. Use one program's file.")]
    Overlap { line: usize, address: usize },
    #[error("reaches address {end}, past the ATmega328P's {FLASH_BYTES} bytes of flash. {EXPORT}")]
    TooBigForChip { end: u64 },
}
