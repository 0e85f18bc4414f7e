//! The commands of the apps that builders already have.
//!
//! `mov` is always understood: noise cannot form it. The others are a byte or two, which noise
//! forms all the time, so only the one that the setting `dialect` names is listened to.

mod dabble;
mod letters;
mod mov;
mod notice;
mod terminal;
mod yabr;

use protocol::settings::dialect;

/// What a text command asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intent {
    /// Drive by the [`Stick`], in hundredths of a rad/s.
    Mov,
    /// Drive by the [`Stick`], in percent of the top speed and of the sharpest steering.
    Drive,
    Stop,
    MotorsOff,
    Arm,
    GetUp,
    Park,
    Status,
    /// A line that is no command.
    Unknown,
}

/// The numbers of the last driving command. They are kept apart from the [`Intent`] so that an
/// intent fits in a register, which saves the chip 500 bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stick {
    pub forward: i16,
    pub left: i16,
}

impl Stick {
    #[inline(never)]
    fn drive(&mut self, forward: i8, left: i8) -> Intent {
        *self = Self {
            forward: forward.into(),
            left: left.into(),
        };
        Intent::Drive
    }
}

/// What a button that has no speed of its own asks for, in percent.
const BUTTON_PERCENT: i8 = 30;

/// Reads every dialect.
#[derive(Clone, Debug, Default)]
pub struct Text {
    pub stick: Stick,
    mov: mov::Mov,
    notice: notice::Notice,
    letters: letters::Letters,
    dabble: dabble::Dabble,
    terminal: terminal::Terminal,
    yabr: yabr::Yabr,
}

impl Text {
    /// Takes one byte.
    #[inline(always)]
    pub fn push(&mut self, dialect: u8, byte: u8) -> Option<Intent> {
        let stick = &mut self.stick;
        if self.mov.push(byte, stick) {
            self.terminal.clear();
            self.letters.cancel();
            return Some(Intent::Mov);
        }
        match dialect {
            // No text can form one of its frames.
            dialect::DABBLE => self.dabble.push(byte, stick),
            dialect::LETTERS if !self.mov.has_begun() => {
                self.letters
                    .push(byte, self.notice.push(byte, false), stick)
            }
            // An answer to a notice would draw another from the module, without end.
            dialect::TERMINAL if !self.mov.has_begun() && self.notice.push(byte, true) => {
                self.terminal.clear();
                None
            }
            dialect::TERMINAL => self.terminal.push(byte, stick),
            dialect::YABR => self.yabr.push(byte, stick),
            _ => None,
        }
    }

    /// Call in each tick, before its bytes: a pause ends a `mov` that has no terminator, a
    /// letter's wait, and a press of YABR's remote.
    #[inline(always)]
    pub fn idle(&mut self) -> Option<Intent> {
        self.notice.idle();
        if self.mov.idle(&mut self.stick) {
            self.letters.cancel();
            return Some(Intent::Mov);
        }
        if self.yabr.idle() {
            return Some(self.stick.drive(0, 0));
        }
        self.letters.idle().then_some(Intent::Drive)
    }
}
