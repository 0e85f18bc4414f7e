//! The LED on D13: a pattern for each mode, and a count of blinks for each fault.

use protocol::codes::{Fault, Mode};

use crate::board::Board;
use crate::counters::cycle;

/// Rounds in a beat of 0.2 s.
const BEAT: u8 = 20;
/// After a fault's blinks it is dark for as long as this many more would take.
const PAUSE_BLINKS: u8 = 3;

#[derive(Clone, Debug, Default)]
pub struct Led {
    mode: Mode,
    /// Rounds since the present blink began, and which one it is.
    round: u8,
    blink: u8,
}

impl Led {
    /// Once a round.
    #[inline(always)]
    pub fn show(&mut self, board: &mut impl Board, mode: Mode, fault: Fault, battery_low: bool) {
        if mode != self.mode {
            (self.mode, self.round, self.blink) = (mode, 0, 0);
        }
        let (lit_rounds, period) = match mode {
            Mode::Calibrating => (BEAT / 2, BEAT),
            Mode::Held => (5 * BEAT, 10 * BEAT),
            Mode::Ready => (BEAT / 4, 5 * BEAT),
            Mode::Balancing if battery_low && self.round < BEAT => (0, 5 * BEAT),
            Mode::Balancing => (5 * BEAT, 5 * BEAT),
            _ if self.blink < fault as u8 => (BEAT, 2 * BEAT),
            _ => (0, 2 * BEAT),
        };
        board.led(self.round < lit_rounds);
        if cycle(&mut self.round, period) {
            cycle(&mut self.blink, (fault as u8).wrapping_add(PAUSE_BLINKS));
        }
    }
}
