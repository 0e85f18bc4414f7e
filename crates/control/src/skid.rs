//! Getting up from a skid, and setting down on it.
//!
//! ```text
//! Backing ─▶ Rising ─ upright ─▶ Free ─ park ─▶ Halting ─ slow ─▶ Lowering ─▶ Braking ─▶ Down
//!               └─ stays low ─────┴─ stays on the skid ──────────────────────────▲
//! ```
//!
//! To hold a lean the wheels must accelerate, so going through one gains them a speed of
//! `toppling / righting` times the lean's integral. Either way the angle loop follows a ramp of its
//! target: a step would stall the motors on the way up, and a free fall would land hard. Before it
//! rises it backs away, so that it ends near where it began, and is slow if it must give up. On the
//! skid it would coast, so the wheels brake before they go off.

use protocol::codes::Fault;
use protocol::float::{Operand, is_beyond, load};
use protocol::settings::{Setting, Settings};

use crate::ROUND_S;
use crate::math::{approach, exceeds};

/// The ramps of the target pitch. Rising any faster stalls real builds at 35°, and any slower runs
/// them out of speed.
pub const RISING_RAD_S: f32 = 2.7;
pub const LOWERING_RAD_S: f32 = 0.9;
/// The speed at which it backs for each radian of lean: a third of what rising gains.
pub const BACKING_PER_S: f32 = 20.0;
/// How hard the wheels back and brake. Much more would tip a tall robot over its skid.
pub const SLIDING_RAD_S2: f32 = 80.0;
/// The skid counts as down within this of `rest_angle_rad`, which allows for the estimate's error.
const TOUCHING_RAD: f32 = 0.04;
/// It has landed when that has lasted for the first, and is stuck there after the second.
const LANDED_ROUNDS: u8 = 12;
const STUCK_ROUNDS: u8 = 32;
const UPRIGHT_RAD: f32 = 0.1;
const HALTED_RAD_S: f32 = 1.0;
/// From this speed a try that has failed still stops within 0.6 m.
const HOPELESS_RAD_S: f32 = 28.0;
/// The longest of each phase. Those of a try add up to 1.45 s.
const BACKING_ROUNDS: u8 = 36;
const RISING_ROUNDS: u8 = 66;
const BRAKING_ROUNDS: u8 = 40;
const LOWERING_ROUNDS: u8 = 150;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Phase {
    #[default]
    Free,
    Halting,
    Lowering,
    Rising,
    Backing,
    Braking,
    Down,
}

#[derive(Clone, Debug, Default)]
pub struct Skid {
    pub phase: Phase,
    /// Why it is coming down, unless it was asked to.
    pub fault: Fault,
    rounds: u8,
    /// Those of them, in a row, with the skid down.
    touching_rounds: u8,
}

/// Whether there is a skid, and a pitch is short of it by `margin_rad` at most.
#[inline(never)]
pub fn is_near(settings: &Settings, pitch_rad: &f32, margin_rad: f32) -> bool {
    if !settings.is_on(Setting::RestAngle) {
        return false;
    }
    let rest_rad = &settings[Setting::RestAngle];
    let short_rad = load(rest_rad).minus(pitch_rad);
    short_rad.is_sign_negative() != rest_rad.is_sign_negative() || !exceeds(short_rad, margin_rad)
}

impl Skid {
    #[inline(never)]
    pub fn begin(&mut self, phase: Phase) {
        (self.phase, self.rounds, self.touching_rounds) = (phase, 0, 0);
    }

    pub fn is_getting_up(&self) -> bool {
        matches!(self.phase, Phase::Backing | Phase::Rising)
    }

    /// Whether the speed loop rests, and the usual signs of a fault mean nothing.
    pub fn is_leaning(&self) -> bool {
        self.phase >= Phase::Lowering
    }

    /// Whether the angle loop rests too.
    pub fn is_sliding(&self) -> bool {
        self.phase >= Phase::Backing
    }

    /// A round's change of the wheels' speed, while it slides.
    #[inline(always)]
    pub(crate) fn slide(&self, settings: &Settings, speed_rad_s: &mut f32) {
        let per_s = if self.phase == Phase::Backing {
            -BACKING_PER_S
        } else {
            0.0
        };
        let wanted_rad_s = settings.times(per_s, Setting::RestAngle);
        approach(speed_rad_s, wanted_rad_s, SLIDING_RAD_S2 * ROUND_S);
    }

    /// A round's change of the target pitch, while it rises or lowers itself.
    #[inline(always)]
    pub(crate) fn lean(&self, settings: &Settings, target_rad: &mut f32) {
        if self.phase == Phase::Rising {
            approach(target_rad, 0.0, RISING_RAD_S * ROUND_S);
        } else {
            let rest_rad = load(&settings[Setting::RestAngle]);
            approach(target_rad, rest_rad, LOWERING_RAD_S * ROUND_S);
        }
    }

    /// Once a round, with the wheels' speed, and whether the trajectory still ramps it down.
    #[inline(never)]
    pub(crate) fn update(
        &mut self,
        settings: &Settings,
        pitch_rad: &f32,
        speed_rad_s: &f32,
        ramping: bool,
    ) {
        self.rounds = self.rounds.wrapping_add(1);
        self.touching_rounds = if is_near(settings, pitch_rad, TOUCHING_RAD) {
            self.touching_rounds.wrapping_add(1)
        } else {
            0
        };
        let (rounds, stuck) = (self.rounds, self.touching_rounds > STUCK_ROUNDS);
        let next = match self.phase {
            Phase::Free | Phase::Halting if stuck => {
                self.fault = Fault::Fell;
                Phase::Braking
            }
            Phase::Halting if ramping => return self.rounds = 0,
            Phase::Halting if rounds == u8::MAX || !is_beyond(*speed_rad_s, HALTED_RAD_S) => {
                Phase::Lowering
            }
            Phase::Lowering if self.touching_rounds > LANDED_ROUNDS || rounds > LOWERING_ROUNDS => {
                Phase::Braking
            }
            Phase::Backing if rounds > BACKING_ROUNDS => Phase::Rising,
            Phase::Rising if !is_beyond(*pitch_rad, UPRIGHT_RAD) => Phase::Free,
            Phase::Rising
                if stuck || rounds > RISING_ROUNDS || is_beyond(*speed_rad_s, HOPELESS_RAD_S) =>
            {
                self.fault = Fault::NotUp;
                Phase::Braking
            }
            Phase::Braking if rounds > BRAKING_ROUNDS => Phase::Down,
            _ => return,
        };
        self.begin(next);
    }
}
