//! Active damping of the body's ringing on its motors.
//!
//! A stepper is a spring k between the body and the angle that it is stepped to. The angle loop's
//! D term moves that angle by Kd·∫pitch, which at a ringing frequency ω is a *negative* damper of
//! k·Kd/ω². An offset of the steps that follows the pitch rate is a true damper, of k·c:
//!
//! ```text
//! offset = c · ((1 + LEAD·T·s)·pitch″ − FEEDFORWARD · expected pitch″) / (s + CORNER·ω)
//! stepped angle = ∫ wheel speed + offset
//! ```
//!
//! The first term is the pitch rate through a high-pass, extrapolated by a part of a tick T to
//! offset the sensor's delay at the wheels' own mode, near 80 Hz. The second is what the [observer](crate::observer) expects. Once, it keeps the damper
//! from resisting a motion that was asked for. Beyond that it is feedforward: it winds the spring
//! up for the torque that is coming, so that the body is not set ringing by having to do so.

use core::f32::consts::TAU;

use protocol::float::{Operand, load};
use protocol::settings::{Setting, Settings};

use crate::TICK_S;
use crate::math::limit;

/// The high-pass's corner, as a share of `ringing_hz`.
pub const CORNER: f32 = 0.1;
/// How many ticks ahead the measurement is extrapolated.
pub const LEAD: f32 = 0.45;
/// The weight of the expected motion. At the defaults the offset is then nearly the spring's twist, at
/// the frequency of the ringing.
pub const FEEDFORWARD: f32 = 2.5;
/// A motor stalls when its rotor is a full step from the field, so the offset stops just short.
pub const MAX_OFFSET_RAD: f32 = 0.875 * TAU / protocol::FULL_STEPS as f32;

#[derive(Clone, Debug, Default)]
pub struct Damper {
    /// The offset, as the speed that would cover it in a tick.
    offset_rad_s: f32,
    /// The share of it that is left a tick later.
    kept: f32,
    /// The last tick's measurement.
    measured_rad_s2: f32,
}

impl Damper {
    /// Follows the settings.
    #[inline(always)]
    pub fn configure(&mut self, settings: &Settings) {
        (1.0 - settings.times(CORNER * TAU * TICK_S, Setting::Ringing)).store(&mut self.kept);
    }

    /// In each tick, with the pitch's acceleration as measured and as expected: the speed to add to
    /// the steps. The state itself is clamped, so it cannot wind up.
    #[inline(always)]
    pub fn update(
        &mut self,
        settings: &Settings,
        measured_rad_s2: &f32,
        expected_rad_s2: &f32,
    ) -> f32 {
        let lead_rad_s2 = LEAD * load(measured_rad_s2).gain_on(&mut self.measured_rad_s2);
        let input_rad_s2 =
            lead_rad_s2.plus(measured_rad_s2) + (-FEEDFORWARD).times(expected_rad_s2);
        let drive_rad_s = settings.times(input_rad_s2, Setting::Damper);
        let offset_rad_s = load(&self.offset_rad_s).times(&self.kept) + drive_rad_s;
        limit(offset_rad_s, MAX_OFFSET_RAD / TICK_S).gain_on(&mut self.offset_rad_s)
    }
}
