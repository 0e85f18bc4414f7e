//! Words typed into a plain terminal, each on its own line, in either case.

use super::{BUTTON_PERCENT, Intent, Stick};

static WORDS: [([u8; 4], Intent); 5] = [
    (*b"stop", Intent::Stop),
    (*b"\0off", Intent::MotorsOff),
    (*b"\0arm", Intent::Arm),
    (*b"\0\0up", Intent::GetUp),
    (*b"park", Intent::Park),
];

#[derive(Clone, Debug, Default)]
pub struct Terminal {
    /// The line's letters, with zeros before them. No word is longer.
    word: [u8; 4],
}

impl Terminal {
    pub fn clear(&mut self) {
        self.word = [0; 4];
    }

    #[inline(never)]
    pub fn push(&mut self, byte: u8, stick: &mut Stick) -> Option<Intent> {
        if byte == b'\r' || byte == b'\n' {
            return self.end_line(stick);
        }
        if byte != b' ' {
            let [first, second, third, last] = self.word;
            // One that is too long stays so, and is no word.
            let first = if first == 0 { second } else { u8::MAX };
            self.word = [first, third, last, byte | 0x20];
        }
        None
    }

    #[inline(always)]
    fn end_line(&mut self, stick: &mut Stick) -> Option<Intent> {
        let word = core::mem::take(&mut self.word);
        let [0, 0, 0, letter] = word else {
            let known = WORDS.iter().find(|(known, _)| *known == word);
            return Some(known.map_or(Intent::Unknown, |&(_, intent)| intent));
        };
        let (forward, left) = match letter {
            0 => return None,
            b'f' => (BUTTON_PERCENT, 0),
            b'b' => (-BUTTON_PERCENT, 0),
            b'l' => (0, BUTTON_PERCENT),
            b'r' => (0, -BUTTON_PERCENT),
            b's' => return Some(Intent::Stop),
            b'?' => return Some(Intent::Status),
            _ => return Some(Intent::Unknown),
        };
        Some(stick.drive(forward, left))
    }
}
