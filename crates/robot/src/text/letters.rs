//! The single letters of Bluetooth RC car apps.

use super::{BUTTON_PERCENT, Intent, Stick};

#[derive(Clone, Debug, Default)]
pub struct Letters {
    /// The speed that the app's slider chose, in percent above the usual one.
    extra_percent: i8,
}

impl Letters {
    #[inline(never)]
    pub fn push(&mut self, byte: u8, stick: &mut Stick) -> Option<Intent> {
        const TURN: i8 = BUTTON_PERCENT;
        let speed = BUTTON_PERCENT + self.extra_percent;
        let forward = match byte {
            b'F' | b'G' | b'I' => speed,
            b'B' | b'H' | b'J' => -speed,
            b'L' | b'R' => 0,
            b'S' | b'D' => return Some(Intent::Stop),
            b'0'..=b'9' | b'q' => {
                self.extra_percent = (byte - b'0').min(10) as i8 * 10 - BUTTON_PERCENT;
                return None;
            }
            _ => return None,
        };
        // Backing to the left, as a car does, turns the nose to the right.
        let left = match byte {
            b'L' | b'G' | b'J' => TURN,
            b'R' | b'I' | b'H' => -TURN,
            _ => 0,
        };
        Some(stick.drive(forward, left))
    }
}
