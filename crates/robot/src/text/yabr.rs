//! YABR's remote. While its stick is off centre it sends one byte every 40 ms, with a bit each for
//! left, right, forward and back. Otherwise it is silent.

use super::{BUTTON_PERCENT, Intent, Stick};

const LEFT: u8 = 1 << 0;
const RIGHT: u8 = 1 << 1;
const FORWARD: u8 = 1 << 2;
const BACK: u8 = 1 << 3;
/// The silence that means the stick is back in the middle: 150 ms, since some copies send every 100.
const RELEASE_TICKS: u8 = 75;

#[derive(Clone, Debug, Default)]
pub struct Yabr {
    /// Whether the last byte could be the remote's.
    in_a_run: bool,
    release_ticks: u8,
}

impl Yabr {
    /// A line feed and a frame's first byte look like the remote's, but come alone among others.
    /// So the first of a run is not obeyed.
    #[inline(always)]
    pub fn push(&mut self, byte: u8, stick: &mut Stick) -> Option<Intent> {
        let opposed = byte & (byte >> 1) & (LEFT | FORWARD) != 0;
        let possible = (1..=0x0F).contains(&byte) && !opposed;
        if !(core::mem::replace(&mut self.in_a_run, possible) && possible) {
            return None;
        }
        self.release_ticks = RELEASE_TICKS;
        let pressed = |bit: u8| if byte & bit != 0 { BUTTON_PERCENT } else { 0 };
        Some(stick.drive(
            pressed(FORWARD) - pressed(BACK),
            pressed(LEFT) - pressed(RIGHT),
        ))
    }

    /// Call in each tick. Returns whether the stick has just been let go.
    #[inline(always)]
    pub fn idle(&mut self) -> bool {
        if self.release_ticks == 0 {
            return false;
        }
        self.release_ticks -= 1;
        self.release_ticks == 0
    }
}
