//! The torque limit: keeps the wheels' acceleration within what the lean and a push leave over.
//!
//! Torque is counted in the acceleration that it would give the robot upright:
//!
//! ```text
//! demand = accel + lean_load·lean + push_load·(residual − ½·previous residual)
//! |demand| ≤ motor_accel, faded with speed and derated after a stall
//! |demand − lowpass(demand)| ≤ STEP·motor_accel
//! ```
//!
//! The last line is input shaping. A sudden torque overshoots to twice its size on the motors'
//! spring, so under half is given at once, and the rest is ramped over one period of the ringing,
//! which leaves none. A push's load is half of a rigid robot's, extrapolated by a tick to make up for
//! the sensor's delay: the frame answers a push before its battery and its wheels do, so the
//! residual overstates it.

use protocol::float::{Operand, load, rank};
use protocol::settings::{Setting, Settings};

use crate::math::{exceeds, follow, limit_to, positive};
use crate::{ROUND_S, TICK_S};

/// The share of the torque that may come at once.
const STEP: f32 = 0.4;
/// Below this share of their torque, the motors cannot be stalling.
const LOADED: f32 = 0.2;
/// Each stall takes this share of the remaining torque away, and it comes back with this time
/// constant.
const DERATING: f32 = 0.25;
const RECOVERY_S: f32 = 2.0;

#[derive(Clone, Debug, Default)]
pub struct TorqueLimit {
    /// What the motors can give at the present speed, and how much of it at once.
    headroom_rad_s2: f32,
    step_rad_s2: f32,
    /// The demand through the low-pass, and a tick's share in that.
    recent_rad_s2: f32,
    share: f32,
    residual_rad_s2: f32,
    /// The share of the torque that stalls have taken away.
    derating: f32,
}

impl TorqueLimit {
    /// Once a round, with the faster wheel's speed.
    #[inline(always)]
    pub fn update(&mut self, settings: &Settings, wheel_rad_s: f32) {
        settings
            .times((1.0 - STEP) / STEP * TICK_S, Setting::Ringing)
            .store(&mut self.share);
        let derating = (1.0 - ROUND_S / RECOVERY_S)
            .times(&self.derating)
            .store(&mut self.derating);
        // With the limit off, the stall monitor still needs a measure of a large load.
        let full = if settings.is_on(Setting::MotorAccel) {
            Setting::MotorAccel
        } else {
            Setting::MaxAccel
        };
        let full_rad_s2 = settings
            .times(1.0 - derating, full)
            .store(&mut self.headroom_rad_s2);
        (STEP * full_rad_s2).store(&mut self.step_rad_s2);
        let top_rad_s = &settings[Setting::MotorTop];
        let fading_rad_s = load(top_rad_s).minus(&settings[Setting::MotorFade]);
        let spare_rad_s = positive((-wheel_rad_s).plus(top_rad_s));
        // Never true if the fade begins beyond the top, so the torque only ever falls with speed.
        if rank(spare_rad_s) < rank(fading_rad_s) {
            (spare_rad_s / fading_rad_s)
                .times(&self.headroom_rad_s2)
                .store(&mut self.headroom_rad_s2);
        }
    }

    /// Whether the motors are loaded enough to stall.
    #[inline(always)]
    pub fn is_loaded(&self) -> bool {
        exceeds(self.recent_rad_s2, (LOADED / STEP).times(&self.step_rad_s2))
    }

    /// `value`, counted in the direction of their load.
    #[inline(never)]
    pub fn onward(&self, value: f32) -> f32 {
        if self.recent_rad_s2.is_sign_positive() {
            value
        } else {
            -value
        }
    }

    /// A stall has shown the motors to be weaker than the settings say.
    #[inline(always)]
    pub fn derate(&mut self) {
        follow(&mut self.derating, 1.0, DERATING);
    }

    /// The nearest to `wanted_rad_s2` that the motors can follow.
    #[inline(always)]
    pub fn apply(
        &mut self,
        settings: &Settings,
        wanted_rad_s2: f32,
        lean_rad: f32,
        residual_rad_s2: f32,
    ) -> f32 {
        let push_rad_s2 = residual_rad_s2 + (-0.5).times(&self.residual_rad_s2);
        residual_rad_s2.store(&mut self.residual_rad_s2);
        let load_rad_s2 = settings.times(push_rad_s2, Setting::PushLoad)
            + settings.times(lean_rad, Setting::LeanLoad);
        let load_rad_s2 = limit_to(load_rad_s2, &self.headroom_rad_s2);
        let demand_rad_s2 = wanted_rad_s2 + load_rad_s2;
        let mut allowed_rad_s2 = demand_rad_s2;
        if settings.is_on(Setting::MotorAccel) {
            let rise_rad_s2 = demand_rad_s2.minus(&self.recent_rad_s2);
            if exceeds(rise_rad_s2, self.step_rad_s2) {
                allowed_rad_s2 = self
                    .step_rad_s2
                    .copysign(rise_rad_s2)
                    .plus(&self.recent_rad_s2);
            }
            allowed_rad_s2 = limit_to(allowed_rad_s2, &self.headroom_rad_s2);
        }
        follow(&mut self.recent_rad_s2, allowed_rad_s2, self.share);
        if allowed_rad_s2.to_bits() == demand_rad_s2.to_bits() {
            wanted_rad_s2
        } else {
            allowed_rad_s2 - load_rad_s2
        }
    }
}
