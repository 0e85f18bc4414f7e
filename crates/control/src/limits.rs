//! Keeps the wheels' acceleration within the torque that the lean and the push leave over.
//!
//! Torque is counted in the acceleration that it would give the robot upright:
//!
//! ```text
//! |accel + lean_load·lean + push_load·push| ≤ motor_accel, faded with speed
//! ```

use protocol::settings::{Setting, Settings};

use crate::TICK_S;
use crate::math::{exceeds, limit, positive};
use crate::slip::Slip;

/// Wheels that fall behind their steps tip the body as a push would. Taking that away once gives
/// the true push; taking it away 2.5 times also cuts the overshoot of a sudden load, which is what
/// stalls a motor first. This and the next were found by search for the largest push.
const LOSING_WEIGHT: f32 = 2.5;
/// The push, in rad/s², that each rad/s of ringing counts as.
const RINGING_WEIGHT_PER_S: f32 = 19.0;
/// The share of the recent peak of strain that is kept each round.
const STRAIN_KEPT: f32 = 0.93;
/// After a stall, this share of the strain that caused it is all that is asked of the motors.
const AFTER_STALL: f32 = 0.575;
/// But no stall takes more than this share of their torque away.
const MOST_WITHHELD: f32 = 0.75;
/// The share of what was withheld that still is, a round later: it comes back in 2 s.
const WITHHELD_KEPT: f32 = 0.995;

#[derive(Clone, Debug, Default)]
pub struct Limits {
    /// What the motors can give at the present speed.
    room_rad_s2: f32,
    /// What was asked of them in the last tick, and its recent peak.
    strain_rad_s2: f32,
    peak_rad_s2: f32,
    withheld_rad_s2: f32,
    /// How much the wheels' falling behind tips the body, times its weight.
    losing_share: f32,
}

impl Limits {
    /// Once a round: follows the fall of torque with speed.
    #[inline(always)]
    pub fn update(&mut self, settings: &Settings, wheel_rad_s: f32) {
        self.peak_rad_s2 *= STRAIN_KEPT;
        if exceeds(self.strain_rad_s2, self.peak_rad_s2.abs()) {
            self.peak_rad_s2 = self.strain_rad_s2;
        }
        self.withheld_rad_s2 *= WITHHELD_KEPT;
        self.losing_share = settings.times(LOSING_WEIGHT, Setting::Righting);
        let mut room_rad_s2 = settings[Setting::MotorAccel] - self.withheld_rad_s2;
        if exceeds(wheel_rad_s, settings[Setting::MotorFade]) {
            let top_rad_s = settings[Setting::MotorTop];
            room_rad_s2 *= limit(
                (top_rad_s - wheel_rad_s) / (top_rad_s - settings[Setting::MotorFade]),
                1.0,
            );
        }
        self.room_rad_s2 = positive(room_rad_s2);
    }

    /// Whether the motors were last strained forward.
    pub fn is_straining_forward(&self) -> bool {
        self.peak_rad_s2.is_sign_positive()
    }

    /// A stall has shown the motors to be weaker than the settings say.
    #[inline(always)]
    pub fn stalled(&mut self, settings: &Settings) {
        let withheld_rad_s2 =
            positive(settings[Setting::MotorAccel] - self.peak_rad_s2.abs() * AFTER_STALL);
        self.withheld_rad_s2 = limit(
            withheld_rad_s2,
            settings.times(MOST_WITHHELD, Setting::MotorAccel),
        );
    }

    /// The nearest to `wanted_rad_s2` that the motors can follow.
    #[inline(always)]
    pub fn apply(
        &mut self,
        settings: &Settings,
        wanted_rad_s2: f32,
        lean_rad: f32,
        remainder_rad_s2: f32,
        slip: &Slip,
    ) -> f32 {
        self.strain_rad_s2 = wanted_rad_s2;
        if !settings.is_on(Setting::MotorAccel) {
            return wanted_rad_s2;
        }
        let push_rad_s2 = remainder_rad_s2 - self.losing_share * slip.losing_rad_s2
            + slip.ringing * (RINGING_WEIGHT_PER_S * TICK_S);
        let load_rad_s2 = settings.times(push_rad_s2, Setting::PushLoad)
            + settings.times(lean_rad, Setting::LeanLoad);
        let load_rad_s2 = limit(load_rad_s2, self.room_rad_s2);
        let strain_rad_s2 = wanted_rad_s2 + load_rad_s2;
        self.strain_rad_s2 = limit(strain_rad_s2, self.room_rad_s2);
        if self.strain_rad_s2.to_bits() == strain_rad_s2.to_bits() {
            wanted_rad_s2
        } else {
            self.strain_rad_s2 - load_rad_s2
        }
    }
}
