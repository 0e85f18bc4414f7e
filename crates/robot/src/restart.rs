//! Takes up, after a reset, what was going on before it.
//!
//! RAM can outlive a quick power cycle, and the bootloader hides the chip's own record of the cause.
//! So the switch can look like a reset, and must not take the last fall's place in the black box.
//! The sensor tells them apart: it keeps its configuration only while it has power.

use protocol::codes::{Fault, Mode, Restart};
use protocol::settings::Setting;

use crate::board::Board;
use crate::sensor::Memory;
use crate::{Robot, noinit};

impl Robot {
    /// Once, at the start.
    #[inline(always)]
    pub(crate) fn recall(&mut self, board: &mut impl Board) {
        let kept = board.noinit();
        self.restart = board.restart();
        // A dip in the supply may reset the sensor too, so nothing that it says undoes the latch.
        if kept & noinit::LATCHED != 0 || self.store.settings.is_on(Setting::StartHeld) {
            self.mode = Mode::Held;
        }
        match self.restart {
            Restart::PowerOn => return,
            Restart::Hang | Restart::Panic => self.fault = Fault::Restarted,
            _ if kept & noinit::BALANCING != 0 => {
                self.fault = Fault::Restarted;
                self.sensor.setup.memory = Memory::Asked;
            }
            _ => {}
        }
        // The count has an end, so a loop of resets cannot wear the EEPROM out.
        if kept & noinit::RESTARTS < noinit::RESTARTS {
            board.set_noinit(kept + 1);
            // Opening the port to ask will reset the board again, so the cause goes on record.
            if self.fault == Fault::Restarted {
                self.keep_record();
            }
        }
    }

    /// While it is, the restart's record waits.
    pub(crate) fn is_restart_in_doubt(&self) -> bool {
        self.sensor.setup.memory != Memory::Unasked
    }

    /// Once a round: only a sensor that has kept its configuration lets that record be written.
    #[inline(always)]
    pub(crate) fn judge_restart(&mut self, board: &mut impl Board) {
        match self.sensor.setup.memory {
            Memory::Unasked => return,
            Memory::Asked if self.sensor.fault().is_none() && !self.sensor.is_lent() => return,
            Memory::Asked => self.black_box.discard(),
            Memory::Lost => {
                self.black_box.discard();
                (self.restart, self.fault) = (Restart::PowerOn, Fault::None);
                noinit::mark(board, noinit::RESTARTS, false);
            }
            Memory::Kept => {}
        }
        self.sensor.setup.memory = Memory::Unasked;
    }
}
