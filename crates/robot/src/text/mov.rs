//! The paper's `mov<speed>,<steering>`.
//!
//! It has no terminator, so it takes effect at the first byte that cannot belong to it, or at a
//! pause. A pause may also be the radio's, in the middle of a number, so digits that come after
//! one amend the command.

use super::Stick;

/// The pause that ends a command: 16 ms.
const PAUSE_TICKS: u16 = 8;
/// Half a command is forgotten after a second.
const FORGET_TICKS: u16 = protocol::TICK_HZ;
/// A number that reaches this, in hundredths, is refused.
const ABSURD: u16 = 30_000;
/// The decimal that only rounds the one before it.
const ROUNDING: u8 = 3;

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
    /// As far as the second decimal, without the point.
    digits: u16,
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
                let digit = byte - b'0';
                if self.decimals < ROUNDING {
                    self.digits = append(self.digits, digit);
                } else if self.decimals == ROUNDING && digit >= 5 {
                    self.digits += 1;
                }
                if (1..=ROUNDING).contains(&self.decimals) {
                    self.decimals += 1;
                }
                self.has_digit = true;
            }
            _ => return false,
        }
        self.begun = true;
        true
    }

    #[inline(never)]
    fn value(&self) -> Option<i16> {
        let mut hundredths = self.digits;
        for _ in self.decimals.max(1)..ROUNDING {
            hundredths = append(hundredths, 0);
        }
        if !self.has_digit || hundredths >= ABSURD {
            return None;
        }
        let size = hundredths as i16;
        Some(if self.negative { -size } else { size })
    }
}

/// `number` with one more digit, as far as the absurd.
#[inline(never)]
fn append(number: u16, digit: u8) -> u16 {
    if number >= ABSURD / 10 {
        return ABSURD;
    }
    number * 10 + u16::from(digit)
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

    /// Returns whether `byte` ends a command, which is then in `stick`.
    #[inline(always)]
    pub fn push(&mut self, byte: u8, stick: &mut Stick) -> bool {
        self.idle_ticks = 0;
        if self.seen >= Seen::Speed && self.number.push(byte) {
            return false;
        }
        // `1e30`, `1.2.3` and `1,2,3` are not the numbers that they begin with.
        let letter = byte | 0x20;
        let ended = self.seen == Seen::Steering
            && letter != b'e'
            && !(b'+'..=b'.').contains(&byte)
            && self.deliver(stick);
        let speed = if self.seen == Seen::Speed && byte == b',' {
            self.number.value()
        } else {
            None
        };
        self.seen = match (self.seen, speed) {
            (_, Some(speed)) => {
                self.speed = speed;
                Seen::Steering
            }
            (Seen::M, _) if letter == b'o' => Seen::Mo,
            (Seen::Mo, _) if letter == b'v' => Seen::Speed,
            _ if letter == b'm' => Seen::M,
            _ => Seen::Nothing,
        };
        if self.seen >= Seen::Speed {
            self.number = Number::default();
        }
        ended
    }

    /// Returns whether a pause has just ended a command, which is then in `stick`.
    #[inline(always)]
    pub fn idle(&mut self, stick: &mut Stick) -> bool {
        if self.idle_ticks == FORGET_TICKS {
            self.seen = Seen::Nothing;
            return false;
        }
        self.idle_ticks += 1;
        self.idle_ticks == PAUSE_TICKS && self.seen == Seen::Steering && self.deliver(stick)
    }

    #[inline(never)]
    fn deliver(&self, stick: &mut Stick) -> bool {
        let Some(left) = self.number.value() else {
            return false;
        };
        *stick = Stick {
            forward: self.speed,
            left,
        };
        true
    }
}
