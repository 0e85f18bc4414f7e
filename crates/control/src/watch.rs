//! Decides when balancing is hopeless, although the robot has not fallen.

use crate::ROUND_HZ;

/// Rounds at the top wheel speed after which nothing is being balanced.
const RUNAWAY_ROUNDS: u8 = ROUND_HZ / 2;
/// Each stall, and each swing of the target pitch from one limit to the other, adds to a count
/// that loses one a round. A count that reaches 255 is trouble.
const STALL_WEIGHT: u8 = 30;
const SWING_WEIGHT: u8 = 70;

/// Why balancing is hopeless.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trouble {
    Runaway,
    Stalled,
    Unstable,
}

#[derive(Clone, Debug, Default)]
pub struct Watch {
    /// Whether the wheels are at their top speed.
    pub flat_out: bool,
    flat_out_rounds: u8,
    stalls: u8,
    swings: u8,
    leant_forward: bool,
}

impl Watch {
    pub fn stalled(&mut self) {
        self.stalls = self.stalls.saturating_add(STALL_WEIGHT);
    }

    /// The speed loop asks for all the lean that it may.
    pub fn leans_fully(&mut self, forward: bool) {
        if core::mem::replace(&mut self.leant_forward, forward) != forward {
            self.swings = self.swings.saturating_add(SWING_WEIGHT);
        }
    }

    /// Once a round.
    #[inline(always)]
    pub fn trouble(&mut self) -> Option<Trouble> {
        self.flat_out_rounds = if self.flat_out {
            self.flat_out_rounds + 1
        } else {
            0
        };
        if self.flat_out_rounds > RUNAWAY_ROUNDS {
            self.flat_out_rounds = 0;
            return Some(Trouble::Runaway);
        }
        if self.stalls == u8::MAX {
            return Some(Trouble::Stalled);
        }
        if self.swings == u8::MAX {
            return Some(Trouble::Unstable);
        }
        self.stalls = self.stalls.saturating_sub(1);
        self.swings = self.swings.saturating_sub(1);
        None
    }
}
