//! Decides when balancing is hopeless, although the robot has not fallen.

use crate::ROUND_HZ;

/// Nothing is being balanced after this many rounds in which the wheels do all that they may, and
/// the body does not respond. A round at their top speed counts twice, and one in which they
/// spin free six times.
const RUNAWAY_ROUNDS: u8 = ROUND_HZ;
/// Stalls are in a row if they come within this many rounds of each other.
const ROW_ROUNDS: u8 = ROUND_HZ / 4 * 3;
/// After so many, derating has left the motors under a fifth of their torque.
const MOST_STALLS: u8 = 6;
/// Wheels in the air feel like stalled ones. But on the floor, each stall jolts the body.
const MOST_UNFELT_STALLS: u8 = 2;
/// Each swing of the target pitch from one limit to the other adds this to a count that loses one
/// a round. A count that reaches 255 is trouble.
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
    futile_rounds: u8,
    /// Stalls in a row, and those of them since the body was last jolted.
    stalls: u8,
    unfelt_stalls: u8,
    row_rounds: u8,
    swings: u8,
    leant_forward: bool,
}

impl Watch {
    pub fn stalled(&mut self) {
        self.stalls += 1;
        self.unfelt_stalls += 1;
        self.row_rounds = ROW_ROUNDS;
    }

    /// Whether there has just been a stall.
    pub fn has_stalled(&self) -> bool {
        self.row_rounds > 0
    }

    /// The speed loop asks for all the lean that it may.
    pub fn leans_fully(&mut self, forward: bool) {
        if core::mem::replace(&mut self.leant_forward, forward) != forward {
            self.swings = self.swings.saturating_add(SWING_WEIGHT);
        }
    }

    /// Once a round, with whether the body is pitching fast, whether the wheels' acceleration
    /// is cut short, and whether they spin free. Balancing must end at any trouble.
    #[inline(always)]
    pub fn trouble(&mut self, jolted: bool, limited: bool, spinning: bool) -> Option<Trouble> {
        self.futile_rounds = if spinning && !jolted {
            self.futile_rounds + 6
        } else if self.flat_out {
            self.futile_rounds + 2
        } else if limited && !jolted {
            self.futile_rounds + 1
        } else {
            0
        };
        if self.row_rounds == 0 {
            self.stalls = 0;
        }
        if self.row_rounds == 0 || jolted {
            self.unfelt_stalls = 0;
        }
        if self.futile_rounds > RUNAWAY_ROUNDS || self.unfelt_stalls > MOST_UNFELT_STALLS {
            return Some(Trouble::Runaway);
        }
        if self.stalls > MOST_STALLS {
            return Some(Trouble::Stalled);
        }
        if self.swings == u8::MAX {
            return Some(Trouble::Unstable);
        }
        self.row_rounds = self.row_rounds.saturating_sub(1);
        self.swings = self.swings.saturating_sub(1);
        None
    }
}
