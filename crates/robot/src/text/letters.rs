//! The single letters of Bluetooth RC car apps.

use super::{BUTTON_PERCENT, Intent, Stick};

/// A letter waits for 16 ms, in case it is the start of a notice, as in `READY` or `DISCONNECTED`.
const WAIT_TICKS: u8 = 8;

#[derive(Clone, Debug, Default)]
pub struct Letters {
    /// The speed that the app's slider chose, in percent above the usual one.
    extra_percent: i8,
    /// Ticks until the stick is obeyed, or 0.
    wait_ticks: u8,
}

impl Letters {
    /// To stop is always safe, so that is obeyed at once, and even `in_notice`.
    #[inline(never)]
    pub fn push(&mut self, byte: u8, in_notice: bool, stick: &mut Stick) -> Option<Intent> {
        const TURN: i8 = BUTTON_PERCENT;
        let stop = byte == b'S' || byte == b'D';
        if stop || in_notice {
            self.cancel();
            return stop.then_some(Intent::Stop);
        }
        let speed = BUTTON_PERCENT + self.extra_percent;
        // Backing to the left, as a car does, turns the nose to the right.
        let (forward, left) = match byte {
            b'F' => (speed, 0),
            b'G' => (speed, TURN),
            b'I' => (speed, -TURN),
            b'B' => (-speed, 0),
            b'J' => (-speed, TURN),
            b'H' => (-speed, -TURN),
            b'L' => (0, TURN),
            b'R' => (0, -TURN),
            b'0'..=b'9' | b'q' => {
                self.extra_percent = (byte - b'0').min(10) as i8 * 10 - BUTTON_PERCENT;
                return None;
            }
            _ => return None,
        };
        stick.drive(forward, left);
        if self.wait_ticks == 0 {
            self.wait_ticks = WAIT_TICKS;
        }
        None
    }

    /// Forgets a letter that is waiting.
    pub fn cancel(&mut self) {
        self.wait_ticks = 0;
    }

    /// Call in each tick. Returns whether a letter has waited long enough.
    #[inline(always)]
    pub fn idle(&mut self) -> bool {
        if self.wait_ticks == 0 {
            return false;
        }
        self.wait_ticks -= 1;
        self.wait_ticks == 0
    }
}
