//! The paper's `mov<speed>,<steering>`.
//!
//! It has no terminator, so it takes effect at the first byte that cannot belong to it, or at a
//! pause. A pause may also be the radio's, in the middle of a number, so digits that come after
//! one amend the command.

use super::Intent;

/// The pause that ends a command: 16 ms.
const PAUSE_TICKS: u16 = 8;
/// Half a command is forgotten after a second.
const FORGET_TICKS: u16 = protocol::TICK_HZ;
/// A number that reaches this, in hundredths, is refused.
const ABSURD: u16 = 30_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Seen {
    #[default]
    Nothing,
    M,
    Mo,
    /// `mov`, and the speed so far.
    Speed,
    /// The comma, and the steering so far.
    Steering,
}

#[derive(Clone, Copy, Debug, Default)]
struct Number {
    hundredths: u16,
    negative: bool,
    /// Whether a sign, a digit or the point has come.
    begun: bool,
    has_digit: bool,
    /// 0 before the point; after it, 1 more than the decimals so far.
    decimals: u8,
}

impl Number {
    /// Returns false if `byte` cannot come next.
    #[inline(always)]
    fn push(&mut self, byte: u8) -> bool {
        match byte {
            b' ' => return !self.begun,
            b'-' | b'+' if !self.begun => self.negative = byte == b'-',
            b'.' if self.decimals == 0 => self.decimals = 1,
            b'0'..=b'9' => {
                let digit = u16::from(byte - b'0');
                self.hundredths = match self.decimals {
                    0 if self.hundredths >= ABSURD / 10 => ABSURD,
                    0 => self.hundredths * 10 + digit * 100,
                    1 => self.hundredths + digit * 10,
                    2 => self.hundredths + digit,
                    3 => self.hundredths + u16::from(digit >= 5),
                    _ => self.hundredths,
                };
                self.decimals += u8::from((1..4).contains(&self.decimals));
                self.has_digit = true;
            }
            _ => return false,
        }
        self.begun = true;
        true
    }

    fn value(self) -> Option<i16> {
        let size = self.hundredths as i16;
        (self.has_digit && self.hundredths < ABSURD).then_some(if self.negative {
            -size
        } else {
            size
        })
    }
}

#[derive(Clone, Debug, Default)]
pub struct Mov {
    seen: Seen,
    idle_ticks: u16,
    speed: i16,
    number: Number,
}

impl Mov {
    /// Whether the last byte was part of a `mov`, its first letter apart.
    pub fn has_begun(&self) -> bool {
        self.seen >= Seen::Mo
    }

    #[inline(always)]
    pub fn push(&mut self, byte: u8) -> Option<Intent> {
        self.idle_ticks = 0;
        let letter = byte | 0x20;
        let mut intent = None;
        self.seen = match self.seen {
            Seen::M if letter == b'o' => Seen::Mo,
            Seen::Mo if letter == b'v' => self.begin(Seen::Speed),
            Seen::Speed | Seen::Steering if self.number.push(byte) => self.seen,
            Seen::Speed if byte == b',' => match self.number.value() {
                Some(speed) => {
                    self.speed = speed;
                    self.begin(Seen::Steering)
                }
                None => Seen::Nothing,
            },
            seen => {
                // `1e30`, `1.2.3` and `1,2,3` are not the numbers that they begin with.
                if seen == Seen::Steering
                    && !matches!(byte, b'e' | b'E' | b'.' | b',' | b'-' | b'+')
                {
                    intent = self.command();
                }
                if letter == b'm' {
                    Seen::M
                } else {
                    Seen::Nothing
                }
            }
        };
        intent
    }

    #[inline(always)]
    pub fn idle(&mut self) -> Option<Intent> {
        self.idle_ticks = self.idle_ticks.saturating_add(1);
        if self.idle_ticks == FORGET_TICKS {
            self.seen = Seen::Nothing;
        }
        if self.idle_ticks == PAUSE_TICKS && self.seen == Seen::Steering {
            self.command()
        } else {
            None
        }
    }

    fn begin(&mut self, seen: Seen) -> Seen {
        self.number = Number::default();
        seen
    }

    #[inline(never)]
    fn command(&self) -> Option<Intent> {
        Some(Intent::Mov {
            speed: self.speed,
            steering: self.number.value()?,
        })
    }
}
