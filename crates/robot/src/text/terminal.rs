//! Words typed into a plain terminal, each on its own line, in either case.

use super::{BUTTON_PERCENT, Intent, Stick};

/// How much of a line has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Seen {
    #[default]
    Nothing,
    OneLetter,
    St,
    Sto,
    Stop,
    Of,
    Off,
    Ar,
    Arm,
    Nonsense,
}

#[derive(Clone, Debug, Default)]
pub struct Terminal {
    seen: Seen,
    first: u8,
}

impl Terminal {
    pub fn clear(&mut self) {
        self.seen = Seen::Nothing;
    }

    #[inline(never)]
    pub fn push(&mut self, byte: u8, stick: &mut Stick) -> Option<Intent> {
        if byte == b'\r' || byte == b'\n' {
            return self.end_line(stick);
        }
        if byte != b' ' {
            let letter = byte | 0x20;
            self.seen = match (self.seen, letter) {
                (Seen::Nothing, _) => {
                    self.first = letter;
                    Seen::OneLetter
                }
                (Seen::OneLetter, b't') if self.first == b's' => Seen::St,
                (Seen::OneLetter, b'f') if self.first == b'o' => Seen::Of,
                (Seen::OneLetter, b'r') if self.first == b'a' => Seen::Ar,
                (Seen::St, b'o') => Seen::Sto,
                (Seen::Sto, b'p') => Seen::Stop,
                (Seen::Of, b'f') => Seen::Off,
                (Seen::Ar, b'm') => Seen::Arm,
                _ => Seen::Nonsense,
            };
        }
        None
    }

    #[inline(always)]
    fn end_line(&mut self, stick: &mut Stick) -> Option<Intent> {
        Some(match (core::mem::take(&mut self.seen), self.first) {
            (Seen::Nothing, _) => return None,
            (Seen::OneLetter, b'f') => stick.drive(BUTTON_PERCENT, 0),
            (Seen::OneLetter, b'b') => stick.drive(-BUTTON_PERCENT, 0),
            (Seen::OneLetter, b'l') => stick.drive(0, BUTTON_PERCENT),
            (Seen::OneLetter, b'r') => stick.drive(0, -BUTTON_PERCENT),
            (Seen::OneLetter, b's') | (Seen::Stop, _) => Intent::Stop,
            (Seen::OneLetter, b'?') => Intent::Status,
            (Seen::Off, _) => Intent::MotorsOff,
            (Seen::Arm, _) => Intent::Arm,
            _ => Intent::Unknown,
        })
    }
}
