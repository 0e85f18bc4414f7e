//! From wheel speeds to the times of steps.
//!
//! Each wheel keeps the fraction of a step that it has covered, so no rounding adds up: the mean
//! rate is right to one part in 65,536 of a step a tick, 0.03% at the slowest that matters.

use control::TICK_S;
use control::math::{limit, round};
use protocol::settings::{Setting, Settings};

use crate::board::{Burst, PERIOD_US, STEP_CLOCK_HZ};

/// The fastest stepping. Both motors at this rate take a fifth of the processor.
pub const MAX_STEPS_PER_S: f32 = 28_000.0;
/// One step, in the units of a phase.
pub const STEP: f32 = 65_536.0;
const FULL_STEPS_PER_RAD: f32 = 200.0 / core::f32::consts::TAU;
const PERIOD_COUNTS: u16 = (PERIOD_US * (STEP_CLOCK_HZ / 1_000_000)) as u16;
/// No step comes later than this, so that a handover that other interrupts delayed by 20 µs does
/// not lose its last step to a punctual one.
const LATEST_COUNTS: u16 = PERIOD_COUNTS - 40;

#[derive(Clone, Copy, Debug, Default)]
struct Wheel {
    /// The fraction of a step covered, going forward.
    phase: u16,
    reversed: bool,
}

impl Wheel {
    /// Plans a period at `rate`, in phase units a tick.
    #[inline(never)]
    fn plan(&mut self, rate: f32, burst: &mut Burst) {
        let rate = limit(rate, MAX_STEPS_PER_S * TICK_S * STEP);
        let forward = rate.is_sign_positive();
        let advance = round(rate.abs()) as u32;
        // Going back is going forward in a mirror.
        let mirror = if forward { 0 } else { u16::MAX };
        let covered = self.phase ^ mirror;
        // In halves: as one 32-bit sum, the AVR code generator subtracts the carry.
        let (reached, carry) = covered.overflowing_add(advance as u16);
        self.phase = reached ^ mirror;
        burst.steps = (advance >> 16) as u8 + u8::from(carry);
        burst.dir_high = forward != self.reversed;
        if burst.steps == 0 {
            return;
        }
        let counts_per_unit = f32::from(PERIOD_COUNTS) / rate.abs();
        let first = round(counts_per_unit * f32::from(!covered)) as u16;
        let mut span = 0;
        if burst.steps > 1 {
            burst.interval = round(counts_per_unit * STEP - 0.5) as u16;
            span = burst.interval.wrapping_mul(u16::from(burst.steps - 1));
        } else {
            burst.interval = 2 * PERIOD_COUNTS;
        }
        burst.first = first.min(LATEST_COUNTS.saturating_sub(span));
    }
}

#[derive(Clone, Debug, Default)]
pub struct Wheels {
    /// Left, right.
    wheels: [Wheel; 2],
    /// Motor A, motor B.
    bursts: [Burst; 2],
    swapped: bool,
    enable_pin: u8,
    /// Phase units a tick, for each rad/s.
    rate_per_rad_s: f32,
    yaw_per_rad: f32,
}

impl Wheels {
    pub fn configure(&mut self, settings: &Settings) {
        self.wheels[0].reversed = settings.is_on(Setting::ReverseLeft);
        self.wheels[1].reversed = settings.is_on(Setting::ReverseRight);
        self.swapped = settings.is_on(Setting::SwapMotors);
        self.enable_pin = settings.choice(Setting::EnablePin);
        self.rate_per_rad_s = settings[Setting::Microsteps] * (FULL_STEPS_PER_RAD * TICK_S * STEP);
        self.yaw_per_rad = 2.0 * settings[Setting::WheelRadius] / settings[Setting::Track];
    }

    /// How far the robot turns when the wheels each turn a radian, opposite ways.
    pub fn yaw_per_rad(&self) -> f32 {
        self.yaw_per_rad
    }

    /// Plans the coming period for both wheels.
    #[inline(always)]
    pub fn roll(&mut self, speed_rad_s: f32, steering_rad_s: f32) {
        self.plan(false, (speed_rad_s - steering_rad_s) * self.rate_per_rad_s);
        self.plan(true, (speed_rad_s + steering_rad_s) * self.rate_per_rad_s);
    }

    /// Plans it for one wheel, at `rate` in phase units a tick.
    #[inline(never)]
    pub fn plan(&mut self, right: bool, rate: f32) -> &mut Burst {
        let burst = &mut self.bursts[usize::from(right != self.swapped)];
        self.wheels[usize::from(right)].plan(rate, burst);
        burst
    }

    /// Puts both wheels at the same point between two steps.
    pub fn align(&mut self) {
        self.wheels[1].phase = self.wheels[0].phase;
    }

    pub fn bursts(&self) -> &[Burst; 2] {
        &self.bursts
    }

    pub fn enable_pin(&self) -> u8 {
        self.enable_pin
    }
}
