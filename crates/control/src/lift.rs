//! Tells whether the robot has been picked up, and then whether it has been set down.
//!
//! On the floor, the body accelerates as the wheels do. In the air it does not, however gently it
//! was lifted. With w for the wheels' acceleration and a for the body's, both low-passed, they
//! *slip* if a/w is outside ⅓ to 3, which no wrong wheel size explains:
//!
//! ```text
//! |w − a| > ½·|w + a|
//! ```
//!
//! Once the wheels have stopped, the air feels just like the floor. But a lift ends with the robot
//! lighter than usual, and setting it down ends with it heavier. So the last change of weight tells.

use protocol::float::{Operand, is_beyond, load};

use crate::math::{exceeds, follow};
use crate::{ROUND_HZ, ROUND_S};

/// The low-pass filters' time constant. It outlasts the shaking of steps and the tyres' bounce.
const SMOOTHING_S: f32 = 0.25;
/// A smaller difference may be an error of tilt, of up to 4.6°.
const SLIP_G: f32 = 0.08;
/// Wheels that slip and gain speed this fast are spinning free.
const SPIN_G: f32 = 2.0 * SLIP_G;
/// When unsure, it assumes the air, so it takes less to be lifted than to be set down.
const LIGHTER_G: f32 = 0.01;
const HEAVIER_G: f32 = 2.0 * LIGHTER_G;
/// For this long after the wheels stop, a loose sensor still rings, which is no change of weight.
const RINGING_ROUNDS: u8 = ROUND_HZ / 4;

/// A round's accelerations, less gravity.
#[derive(Clone, Copy, Debug, Default)]
pub struct Accelerations {
    /// Forward, by the wheels' steps.
    pub wheels_g: f32,
    /// By the accelerometer.
    pub forward_g: f32,
    pub upward_g: f32,
}

#[derive(Clone, Debug, Default)]
pub struct LiftDetector {
    smooth: Accelerations,
    /// Counts down from the last slip.
    slip_rounds: u8,
    /// Counts down from a stop.
    ringing_rounds: u8,
    /// Whether it has been picked up, and has neither balanced nor lain down since.
    picked_up: bool,
    airborne: bool,
}

impl LiftDetector {
    /// Once a round.
    #[inline(always)]
    pub fn update(&mut self, accel: Accelerations) {
        const SHARE: f32 = ROUND_S / SMOOTHING_S;
        follow(&mut self.smooth.wheels_g, accel.wheels_g, SHARE);
        follow(&mut self.smooth.forward_g, accel.forward_g, SHARE);
        follow(&mut self.smooth.upward_g, accel.upward_g, SHARE);
        if self.ringing_rounds > 0 {
            self.ringing_rounds -= 1;
            self.smooth.upward_g = 0.0;
        }
        let Accelerations {
            wheels_g,
            forward_g,
            upward_g,
        } = &self.smooth;
        let slip_g = load(wheels_g).minus(forward_g);
        self.slip_rounds = self.slip_rounds.saturating_sub(1);
        if is_beyond(slip_g, SLIP_G)
            && exceeds(slip_g, (0.5 * load(wheels_g).plus(forward_g)).abs())
        {
            self.slip_rounds = u8::MAX;
        }
        if self.is_carried() {
            self.airborne =
                upward_g.is_sign_negative() || (self.airborne && !is_beyond(*upward_g, HEAVIER_G));
        }
    }

    /// Whether the wheels are speeding up, and the body is not.
    pub fn is_spinning(&self) -> bool {
        self.slip_rounds == u8::MAX && is_beyond(self.smooth.wheels_g, SPIN_G)
    }

    /// Balancing has failed. If the wheels slipped in its last 2.5 s, the robot is in the air.
    /// Catching a stall hides a slip, so `stalled` counts as one.
    pub fn stopped(&mut self, stalled: bool) {
        self.picked_up = stalled || self.slip_rounds > 0;
        self.airborne = self.picked_up;
        self.ringing_rounds = RINGING_ROUNDS;
    }

    /// Takes it to be on the floor.
    pub fn grounded(&mut self) {
        (self.picked_up, self.airborne) = (false, false);
    }

    /// Whether it was picked up, and is still being moved up or down.
    pub fn is_carried(&self) -> bool {
        self.picked_up && is_beyond(self.smooth.upward_g, LIGHTER_G)
    }

    pub fn is_airborne(&self) -> bool {
        self.airborne
    }
}
