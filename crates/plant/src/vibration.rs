//! Shaking that the rigid body does not have: steps, a ringing frame and a loose sensor.
//!
//! Each is a stated amplitude, present while the motors step. It is added at the instant of
//! sampling, so that it aliases as it would in the chip.

use std::f64::consts::TAU;

use crate::GRAVITY_M_S2;
use crate::maths::{Vector, add_scaled, sin_cos, turned};
use crate::mechanics::Motion;
use crate::params::{Params, Sensor};

/// A motor shakes fully from this commanded speed, and in proportion below it.
const FULL_RAD_S: f64 = 0.5;
/// How long the frame takes to start or stop ringing.
const RING_S: f64 = 0.05;
/// The direction of shaking: every axis gets some.
const DIRECTION: Vector = [0.7, 0.3, 0.648];
/// Full steps shake it forward and upright, each by the whole amplitude.
const FULL_STEP_DIRECTION: Vector = [1.0, 0.0, 1.0];
/// A frame can shake the sensor, but not go on accelerating it: slower full steps than this fade.
const SLOWEST_SHAKING_HZ: f64 = 5.0;
/// A sensor on its header pins rocks this fast and this far, and slowly shifts by this much.
const LOOSE_HZ: f64 = 23.0;
const LOOSE_ROCK_RAD: f64 = 0.03;
const LOOSE_SHIFT_HZ: f64 = 0.4;
const LOOSE_SHIFT_RAD: f64 = 0.06;
/// From the header to the chip.
const LOOSE_ARM_M: f64 = 0.01;

#[derive(Clone, Debug)]
pub struct Vibration {
    pub step_g: f64,
    pub resonance_g: f64,
    pub resonance_hz: f64,
    pub loose: bool,
    full_step_g: f64,
    full_steps_per_turn: f64,
    steps_per_turn: f64,

    /// How much of the ringing has built up, from 0 to 1.
    ringing: f64,
    /// The part of the full steps' wave that is too slow to be shaking.
    slow_g: f64,
    shift_phase: f64,
    last_s: f64,
}

impl Vibration {
    pub fn new(params: &Params) -> Self {
        let Sensor {
            vibration_g,
            resonance_g,
            resonance_hz,
            loose,
            ..
        } = params.sensor;
        Self {
            step_g: vibration_g,
            resonance_g,
            resonance_hz,
            loose,
            full_step_g: params.sensor.full_step_vibration_g,
            full_steps_per_turn: f64::from(params.motor.full_steps),
            steps_per_turn: f64::from(params.motor.full_steps)
                * f64::from(params.driver.microsteps),
            ringing: 0.0,
            slow_g: 0.0,
            shift_phase: 0.0,
            last_s: 0.0,
        }
    }

    /// Adds the shaking of motors with these commanded angles and speeds.
    pub fn shake(&mut self, time_s: f64, commands: [(f64, f64); 2], motion: &mut Motion) {
        let dt_s = (time_s - self.last_s).min(RING_S);
        self.last_s = time_s;
        if [self.step_g, self.full_step_g, self.resonance_g] == [0.0; 3] && !self.loose {
            return;
        }
        let activity = commands.map(|(_, speed)| (speed.abs() / FULL_RAD_S).min(1.0));
        self.ringing += (activity[0].max(activity[1]) + 1e-12 - self.ringing) * dt_s / RING_S;
        let mut shake_g =
            self.resonance_g * self.ringing * sin_cos(TAU * self.resonance_hz * time_s).0;
        let mut full_step_g = 0.0;
        for ((angle_rad, _), activity) in commands.into_iter().zip(activity) {
            shake_g += 0.5 * self.step_g * activity * sin_cos(angle_rad * self.steps_per_turn).0;
            full_step_g +=
                0.5 * self.full_step_g * activity * sin_cos(angle_rad * self.full_steps_per_turn).0;
        }
        self.slow_g += (full_step_g - self.slow_g) * (TAU * SLOWEST_SHAKING_HZ * dt_s).min(1.0);
        motion.force_m_s2 = add_scaled(
            motion.force_m_s2,
            (full_step_g - self.slow_g) * GRAVITY_M_S2,
            FULL_STEP_DIRECTION,
        );
        motion.force_m_s2 = add_scaled(motion.force_m_s2, shake_g * GRAVITY_M_S2, DIRECTION);
        if self.loose {
            self.rock(time_s, dt_s, motion);
        }
    }

    /// Turns the sensor about the pitch axis. It stays where it has shifted to.
    fn rock(&mut self, time_s: f64, dt_s: f64, motion: &mut Motion) {
        let (rock_rad_s, shift_rad_s) = (TAU * LOOSE_HZ, TAU * LOOSE_SHIFT_HZ * self.ringing);
        self.shift_phase += shift_rad_s * dt_s;
        let (rock, shift) = (sin_cos(rock_rad_s * time_s), sin_cos(self.shift_phase));
        let amplitude = LOOSE_ROCK_RAD * self.ringing;
        let angle = amplitude * rock.0 + LOOSE_SHIFT_RAD * shift.0;
        motion.force_m_s2[2] += LOOSE_ARM_M * amplitude * rock_rad_s * rock_rad_s * rock.0;
        motion.force_m_s2 = turned(motion.force_m_s2, 1, -angle);
        motion.rate_rad_s = turned(motion.rate_rad_s, 1, -angle);
        motion.rate_rad_s[1] +=
            amplitude * rock_rad_s * rock.1 + LOOSE_SHIFT_RAD * shift_rad_s * shift.1;
    }
}
