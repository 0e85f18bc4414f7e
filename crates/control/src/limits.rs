//! Keeps the wheels' acceleration within the torque that the lean and the push leave over.

use protocol::settings::{Setting, Settings};

use crate::math::{exceeds, limit};

#[derive(Clone, Debug, Default)]
pub struct Limits {
    /// What the motors can give at the present speed, upright.
    room_rad_s2: f32,
}

impl Limits {
    /// Once a round: follows the fall of torque with speed.
    #[inline(always)]
    pub fn update(&mut self, settings: &Settings, wheel_rad_s: f32) {
        self.room_rad_s2 = settings[Setting::MotorAccel];
        if exceeds(wheel_rad_s, settings[Setting::MotorFade]) {
            self.room_rad_s2 *= settings[Setting::MotorFade] / wheel_rad_s.abs();
        }
    }

    /// The nearest to `wanted_rad_s2` that the motors can follow.
    #[inline(always)]
    pub fn apply(
        &self,
        settings: &Settings,
        wanted_rad_s2: f32,
        lean_rad: f32,
        push_rad_s2: f32,
    ) -> f32 {
        let mut accel = wanted_rad_s2;
        if settings.is_on(Setting::MotorAccel) {
            let load =
                settings[Setting::LeanLoad] * lean_rad + settings[Setting::PushLoad] * push_rad_s2;
            let load = limit(load, self.room_rad_s2);
            let total = accel + load;
            if exceeds(total, self.room_rad_s2) {
                accel = self.room_rad_s2.copysign(total) - load;
            }
        }
        limit(accel, settings[Setting::MaxAccel])
    }
}
