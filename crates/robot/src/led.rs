//! The LED on D13: a pattern for each mode, and a count of blinks for each fault.

use protocol::codes::{Fault, Mode};

use crate::board::Board;

/// Rounds in a beat of 0.2 s.
const BEAT_ROUNDS: u8 = 20;
/// Beats in a mode's pattern.
const BAR_BEATS: u8 = 10;
/// Dark beats after a fault's blinks.
const PAUSE_BEATS: u8 = 6;

#[derive(Clone, Debug, Default)]
pub struct Led {
    mode: Mode,
    round: u8,
    beat: u8,
}

impl Led {
    /// Once a round.
    #[inline(always)]
    pub fn show(&mut self, board: &mut impl Board, mode: Mode, fault: Fault, battery_low: bool) {
        if mode != self.mode {
            *self = Self {
                mode,
                round: 0,
                beat: 0,
            };
        }
        let blink_beats = (fault as u8).wrapping_mul(2);
        let (lit, beats) = match mode {
            Mode::Calibrating => (self.round < BEAT_ROUNDS / 2, BAR_BEATS),
            Mode::Held => (self.beat < BAR_BEATS / 2, BAR_BEATS),
            Mode::Ready => (
                self.beat == 0 && self.round < BEAT_ROUNDS / 4,
                BAR_BEATS / 2,
            ),
            Mode::Balancing => (!battery_low || self.beat > 0, BAR_BEATS / 2),
            _ => (
                self.beat < blink_beats && self.beat & 1 == 0,
                blink_beats.wrapping_add(PAUSE_BEATS),
            ),
        };
        board.led(lit);
        self.round += 1;
        if self.round == BEAT_ROUNDS {
            self.round = 0;
            self.beat = if self.beat + 1 < beats {
                self.beat + 1
            } else {
                0
            };
        }
    }
}
