//! Fault detection: ends balancing that is hopeless, although the robot has not fallen.

use protocol::codes::Fault;
use protocol::float::is_beyond;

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
const MOST_QUIET_STALLS: u8 = 2;
/// Each swing of the target pitch from one limit to the other adds this to a count that loses one
/// a round. A count that reaches 255 is a fault.
const SWING_WEIGHT: u8 = 70;
/// The same for each round in which the body is out of control: the wheels spin free, or it veers,
/// or it thrashes with the torque at its limit. 0.85 s of that is a fault, and a quarter of the time
/// never is.
const ASTRAY_WEIGHT: u8 = 4;
/// Catching a stall on the floor pitches the reference robot at twice this rate.
const JOLTED_RAD_S: f32 = 0.6;
/// The loudest buzz of a robot that stands peaks at two thirds of this.
const THRASHING_RAD_S: f32 = 2.0;

/// What a round has shown.
#[derive(Clone, Copy, Debug, Default)]
pub struct Symptoms {
    pub pitch_rate_rad_s: f32,
    /// The wheels' acceleration is cut short.
    pub limited: bool,
    /// The wheels are speeding up, and the body is not.
    pub spinning: bool,
    /// The body is turning with no steering, as it does about a jammed wheel.
    pub veering: bool,
}

#[derive(Clone, Debug, Default)]
pub struct FaultDetector {
    /// Whether the wheels are at their top speed.
    pub flat_out: bool,
    futile_rounds: u8,
    /// Stalls in a row, and those of them since the body was last jolted.
    stalls: u8,
    quiet_stalls: u8,
    row_rounds: u8,
    astray: u8,
    swings: u8,
    leant_forward: bool,
}

impl FaultDetector {
    pub fn stalled(&mut self) {
        self.stalls += 1;
        self.quiet_stalls += 1;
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

    /// Once a round. Balancing must end at any fault.
    #[inline(always)]
    pub fn update(&mut self, symptoms: Symptoms) -> Option<Fault> {
        let Symptoms {
            pitch_rate_rad_s,
            limited,
            spinning,
            veering,
        } = symptoms;
        let jolted = is_beyond(pitch_rate_rad_s, JOLTED_RAD_S);
        if spinning || veering || (limited && is_beyond(pitch_rate_rad_s, THRASHING_RAD_S)) {
            self.astray = self.astray.saturating_add(ASTRAY_WEIGHT);
        }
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
            self.quiet_stalls = 0;
        }
        if self.stalls > MOST_STALLS || (self.astray == u8::MAX && veering) {
            return Some(Fault::Stalled);
        }
        if self.futile_rounds > RUNAWAY_ROUNDS
            || self.astray == u8::MAX
            || self.quiet_stalls > MOST_QUIET_STALLS
        {
            return Some(Fault::Runaway);
        }
        if self.swings == u8::MAX {
            return Some(Fault::Unstable);
        }
        self.row_rounds = self.row_rounds.saturating_sub(1);
        self.astray = self.astray.saturating_sub(1);
        self.swings = self.swings.saturating_sub(1);
        None
    }
}
