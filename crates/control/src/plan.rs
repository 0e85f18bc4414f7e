//! The plan of a move: the ramp that ends at the goal, and what keeps the robot to it.
//!
//! With d for the distance that the plan has left, v for its speed and a for `drive_accel_rad_s2`:
//!
//! ```text
//! v·(|v| + EASING) = 2·BRAKING·a·d                         |v| ≤ the move's speed
//! error = v − LAG·v + GAIN·(the robot's distance − d) − wheel speed
//! the speed loop's input = (1 + BOOST)·error + LEAD·v′
//! ```
//!
//! `LAG` and `LEAD` are feedforward. They cancel the cascade's two slow poles, so it follows the plan
//! 0.2 s late, and feedback is left only friction and the model's errors. For those a move has more
//! gain than a tall robot can bear for long. Such a robot shows itself by a large error, and ends the
//! move with the usual gains.

use protocol::float::{Operand, is_beyond, load};
use protocol::settings::{Setting, Settings};

use crate::ROUND_S;
use crate::math::{limit, limit_to};

/// The speed of a move that names none, and the most that is added to catch up with a place.
pub const CRUISE_RAD_S: f32 = 10.0;
/// The share of the ramp that the plan brakes with, and the speed below which it eases off.
const BRAKING: f32 = 0.625;
const EASING_RAD_S: f32 = 3.0;
const LAG: f32 = 0.19;
const LEAD_S: f32 = 0.34;
/// The gains while it is brisk, and the position's gain once it is not.
const BOOST: f32 = 1.0 / 3.0;
const BRISK_GAIN_PER_S: f32 = 1.1;
const GENTLE_GAIN_PER_S: f32 = 0.5;
/// The reference robot's error peaks at 4.5 rad/s, as it sets off.
const ASTRAY_RAD_S: f32 = 5.5;

#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub brisk: bool,
    left_rad: f32,
    cruise_rad_s: f32,
}

impl Plan {
    #[inline(always)]
    pub fn start(&mut self, distance_rad: f32, cruise_rad_s: f32) {
        distance_rad.store(&mut self.left_rad);
        cruise_rad_s.store(&mut self.cruise_rad_s);
        self.brisk = true;
    }

    /// Once a round, with the ramp's speed in it: the speed to ramp to.
    #[inline(always)]
    pub fn advance(&mut self, settings: &Settings, speed_rad_s: &f32) -> f32 {
        let left_rad = (-ROUND_S).times(speed_rad_s).add_to(&mut self.left_rad);
        let square = settings.times(left_rad * (2.0 * BRAKING), Setting::DriveAccel);
        // From round to round this converges on the root, which the chip could not afford to take.
        let root_rad_s = square / (load(speed_rad_s).abs() + EASING_RAD_S);
        limit_to(root_rad_s, &self.cruise_rad_s)
    }

    /// What to add to the ramp's speed, which has just gained `gain_rad_s`, for a robot that has
    /// `to_roll_rad` to go.
    #[inline(always)]
    pub fn correction_rad_s(
        &mut self,
        speed_rad_s: &f32,
        gain_rad_s: &f32,
        to_roll_rad: &f32,
        wheel_rad_s: &f32,
    ) -> f32 {
        let gain_per_s = if self.brisk {
            BRISK_GAIN_PER_S
        } else {
            GENTLE_GAIN_PER_S
        };
        let behind_rad = load(to_roll_rad).minus(&self.left_rad);
        let mut correction_rad_s =
            limit(behind_rad * gain_per_s, CRUISE_RAD_S) + (-LAG).times(speed_rad_s);
        let error_rad_s = correction_rad_s.plus(speed_rad_s).minus(wheel_rad_s);
        self.brisk &= !is_beyond(error_rad_s, ASTRAY_RAD_S);
        if self.brisk {
            correction_rad_s += BOOST * error_rad_s;
        }
        correction_rad_s + (LEAD_S / ROUND_S).times(gain_rad_s)
    }
}
