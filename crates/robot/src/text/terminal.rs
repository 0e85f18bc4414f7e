//! Words typed into a plain terminal, each on its own line, in either case.

use super::{BUTTON_PERCENT, Intent, Stick};

#[derive(Clone, Debug, Default)]
pub struct Terminal {
    word: [u8; 4],
    len: u8,
}

impl Terminal {
    pub fn clear(&mut self) {
        *self = Self::default();
    }

    #[inline(never)]
    pub fn push(&mut self, byte: u8, stick: &mut Stick) -> Option<Intent> {
        if byte != b'\r' && byte != b'\n' {
            if byte != b' ' {
                if let Some(slot) = self.word.get_mut(usize::from(self.len)) {
                    *slot = byte.to_ascii_lowercase();
                }
                self.len = self.len.saturating_add(1);
            }
            return None;
        }
        let Self { word, len } = core::mem::take(self);
        Some(match (len, &word) {
            (0, _) => return None,
            (1, [b'f', ..]) => stick.drive(BUTTON_PERCENT, 0),
            (1, [b'b', ..]) => stick.drive(-BUTTON_PERCENT, 0),
            (1, [b'l', ..]) => stick.drive(0, BUTTON_PERCENT),
            (1, [b'r', ..]) => stick.drive(0, -BUTTON_PERCENT),
            (1, [b's', ..]) | (4, b"stop") => Intent::Stop,
            (1, [b'?', ..]) => Intent::Status,
            (3, b"off\0") => Intent::MotorsOff,
            (3, b"arm\0") => Intent::Arm,
            _ => Intent::Unknown,
        })
    }
}
