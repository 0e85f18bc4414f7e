//! The commands of the apps that builders already have.
//!
//! `mov` is always understood: noise cannot spell it. The others are a byte or two, which noise
//! spells all the time, so only the one that the setting `dialect` names is listened to.

mod dabble;
mod letters;
mod mov;
mod terminal;

use protocol::settings::dialect;

/// What a text command asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intent {
    /// In hundredths of a rad/s.
    Mov {
        speed: i16,
        steering: i16,
    },
    /// In percent of the top speed and of the sharpest steering.
    Stick {
        forward: i8,
        left: i8,
    },
    Stop,
    MotorsOff,
    Arm,
    Status,
    /// A line that is no command.
    Unknown,
}

/// What a button that has no speed of its own asks for, in percent.
const BUTTON_PERCENT: i8 = 30;

/// Reads every dialect.
#[derive(Clone, Debug, Default)]
pub struct Text {
    mov: mov::Mov,
    letters: letters::Letters,
    dabble: dabble::Dabble,
    terminal: terminal::Terminal,
}

impl Text {
    /// Takes one byte.
    #[inline(always)]
    pub fn push(&mut self, dialect: u8, byte: u8) -> Option<Intent> {
        let mov = self.mov.push(byte);
        if dialect == dialect::MOV {
            return mov;
        }
        let in_mov = mov.is_some() || self.mov.has_begun();
        match dialect {
            dialect::DABBLE => mov.or(self.dabble.push(byte)),
            _ if in_mov => {
                self.terminal.clear();
                mov
            }
            dialect::LETTERS => self.letters.push(byte),
            _ => self.terminal.push(byte),
        }
    }

    /// Call in each tick, before its bytes: a pause ends a `mov` that has no terminator.
    #[inline(always)]
    pub fn idle(&mut self) -> Option<Intent> {
        self.mov.idle()
    }
}
