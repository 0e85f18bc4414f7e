//! Dabble's gamepad: `FF 01 mode 01 02 buttons value 00`.

use super::{BUTTON_PERCENT, Intent, Stick};

const DIGITAL: u8 = 1;
const START: u8 = 1 << 0;
const SELECT: u8 = 1 << 1;
const CROSS: u8 = 1 << 4;

/// The sine of each 15° up to 90°, times 100/7: one of the stick's seven rings, in percent.
const SINES: [i8; 7] = [0, 4, 7, 10, 12, 14, 14];

#[derive(Clone, Debug, Default)]
pub struct Dabble {
    /// How many bytes of a frame have come.
    seen: u8,
    mode: u8,
    buttons: u8,
    value: u8,
}

impl Dabble {
    #[inline(never)]
    pub fn push(&mut self, byte: u8, stick: &mut Stick) -> Option<Intent> {
        match (self.seen, byte) {
            (0, 0xFF) | (1 | 3, 1) | (4, 2) => {}
            (2, 1..=3) => self.mode = byte,
            (5, _) => self.buttons = byte,
            (6, _) => self.value = byte,
            (7, 0) => {
                self.seen = 0;
                return Some(self.intent(stick));
            }
            _ => {
                self.seen = u8::from(byte == 0xFF);
                return None;
            }
        }
        self.seen += 1;
        None
    }

    fn intent(&self, stick: &mut Stick) -> Intent {
        if self.buttons & SELECT != 0 {
            Intent::MotorsOff
        } else if self.buttons & CROSS != 0 {
            Intent::Stop
        } else if self.buttons & START != 0 {
            Intent::Arm
        } else if self.mode == DIGITAL {
            let pressed = |bit: u8| {
                if self.value & bit != 0 {
                    BUTTON_PERCENT
                } else {
                    0
                }
            };
            stick.drive(pressed(1) - pressed(2), pressed(4) - pressed(8))
        } else {
            // The angle counts anticlockwise from the right.
            let (angle, radius) = (self.value >> 3, (self.value & 7) as i8);
            stick.drive(sine(angle) * radius, -sine(angle + 6) * radius)
        }
    }
}

/// `angle` is in steps of 15°.
#[inline(never)]
fn sine(mut angle: u8) -> i8 {
    let mut negative = false;
    while angle >= 12 {
        (angle, negative) = (angle - 12, !negative);
    }
    let size = SINES
        .get(usize::from(angle.min(12 - angle)))
        .copied()
        .unwrap_or(0);
    if negative { -size } else { size }
}
