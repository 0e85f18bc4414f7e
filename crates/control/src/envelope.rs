//! How fast the wheels may turn, and how much of that a driver may have.

use protocol::settings::{Setting, Settings};

use crate::math::limit;

/// The fastest stepping. Both motors at this rate take a fifth of the processor.
pub const MAX_STEPS_PER_S: f32 = 28_000.0;
/// Of a motor of 200 full steps.
pub const FULL_STEPS_PER_RAD: f32 = 200.0 / core::f32::consts::TAU;
/// To brake, the wheels must first get ahead of the body. A quarter of their top speed is kept for
/// that and for balancing, or this much if it is less.
const RESERVE_RAD_S: f32 = 10.0;

/// The wheels' top speed: the least of the setting, the step rate and the motors' own top.
#[inline(always)]
pub fn top_wheel_rad_s(settings: &Settings) -> f32 {
    let stepping_rad_s = (MAX_STEPS_PER_S / FULL_STEPS_PER_RAD) / settings[Setting::Microsteps];
    let mut top_rad_s = limit(stepping_rad_s, settings[Setting::MaxWheelSpeed]);
    if settings.is_on(Setting::MotorAccel) {
        top_rad_s = limit(top_rad_s, settings[Setting::MotorTop]);
    }
    top_rad_s
}

/// What speed and steering together may take of that top speed.
#[inline(always)]
pub fn usable_rad_s(top_wheel_rad_s: f32) -> f32 {
    top_wheel_rad_s - limit(0.25 * top_wheel_rad_s, RESERVE_RAD_S)
}

/// The largest wheel speed times steering, at which the robot corners at `max_cornering_m_s2`.
#[inline(always)]
pub fn cornering_rad2_s2(settings: &Settings) -> f32 {
    let radius_m = settings[Setting::WheelRadius];
    settings.times(settings[Setting::Track], Setting::MaxCornering) / (2.0 * radius_m * radius_m)
}
