//! The robot's text and tables, in one array that the board can keep out of its RAM.

use crate::board::Board;
use crate::console::send;

/// Text in [`CONSTANTS`], by the index of its first byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Phrase(pub u8);

macro_rules! phrases {
    ($($(#[doc = $doc:literal])* $name:ident = $text:literal;)*) => {
        const ALL: &[u8] = concat!($($text, "\0"),*).as_bytes();
        $($(#[doc = $doc])* pub const $name: Phrase = find(concat!($text, "\0").as_bytes());)*
    };
}

phrases! {
    /// Rates in units of 1200 baud, likeliest first.
    RATES = "\x08\x20\x60\x30\x10\x04\x02\x01";
    LINE_END = "\r\n";
    AT = "AT";
    VERSION = "+VERSION";
    VERS = "+VERS?";
    NAME = "+NAME";
    DEFAULT_NAME = "teeter";
    BAUD = "+BAUD";
    RESET = "+RESET";
    UART = "+UART=115200,0,0";
    UNDERSTOOD = "ok m";
    NOT_UNDERSTOOD = "?  m";
    FAULT = " f";
}

/// Every phrase, each with a zero after it.
pub const CONSTANTS: [u8; ALL.len()] = *ALL.first_chunk().unwrap();
const _: () = assert!(ALL.len() <= 256);

const fn find(text: &[u8]) -> Phrase {
    let (mut at, mut matched) = (0, 0);
    while matched < text.len() {
        if ALL[at + matched] == text[matched] {
            matched += 1;
        } else {
            (at, matched) = (at + 1, 0);
        }
    }
    Phrase(at as u8)
}

impl Phrase {
    #[inline(never)]
    pub fn send(self, board: &mut impl Board) {
        let mut at = self.0;
        while let byte @ 1.. = board.constant(at) {
            send(board, byte);
            at += 1;
        }
    }
}
