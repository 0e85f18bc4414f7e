//! How fast the wheels may turn, and how much of that a driver may have.

use protocol::MAX_STEPS_PER_S;
use protocol::float::{Operand, load};
use protocol::settings::{Setting, Settings};

use crate::math::{limit, limit_to};

pub const FULL_STEPS_PER_RAD: f32 = protocol::FULL_STEPS as f32 / core::f32::consts::TAU;
/// To brake, the wheels must first get ahead of the body. A quarter of their top speed is kept for
/// that and for balancing, or this much if it is less.
const RESERVE_RAD_S: f32 = 10.0;

/// What follows from the settings of the wheels, which cannot change while the robot balances. A
/// division takes as long as five products, so these are worked out once.
#[derive(Clone, Debug, Default)]
pub(crate) struct Envelope {
    /// The wheel's turn for each metre rolled.
    pub rad_per_m: f32,
    /// The wheels' speed at the fastest stepping.
    stepping_rad_s: f32,
    /// Wheel speed times steering, for each m/s² of cornering.
    cornering_rad2_per_m: f32,
}

impl Envelope {
    #[inline(always)]
    pub fn start(&mut self, settings: &Settings) {
        (MAX_STEPS_PER_S / FULL_STEPS_PER_RAD)
            .over(&settings[Setting::Microsteps])
            .store(&mut self.stepping_rad_s);
        1.0.over(&settings[Setting::WheelRadius])
            .store(&mut self.rad_per_m);
        self.steering_rad(settings, self.rad_per_m)
            .store(&mut self.cornering_rad2_per_m);
    }

    /// How far each wheel turns, opposite ways, for a turn of the robot.
    #[inline(never)]
    pub fn steering_rad(&self, settings: &Settings, turn_rad: f32) -> f32 {
        settings.times((turn_rad * 0.5).times(&self.rad_per_m), Setting::Track)
    }

    /// The wheels' top speed: the least of the setting, the step rate and the motors' own top.
    #[inline(never)]
    pub fn top_wheel_rad_s(&self, settings: &Settings) -> f32 {
        let mut top_rad_s = limit_to(
            load(&self.stepping_rad_s),
            &settings[Setting::MaxWheelSpeed],
        );
        if settings.is_on(Setting::MotorAccel) {
            top_rad_s = limit_to(top_rad_s, &settings[Setting::MotorTop]);
        }
        top_rad_s
    }

    /// What speed and steering together may take of that top speed.
    #[inline(always)]
    pub fn usable_rad_s(&self, settings: &Settings) -> f32 {
        let top_rad_s = self.top_wheel_rad_s(settings);
        top_rad_s - limit(0.25 * top_rad_s, RESERVE_RAD_S)
    }

    /// The largest wheel speed times steering, at which the robot corners at `max_cornering_m_s2`.
    #[inline(always)]
    pub fn cornering_rad2_s2(&self, settings: &Settings) -> f32 {
        settings.times(load(&self.cornering_rad2_per_m), Setting::MaxCornering)
    }
}
