//! From wheel speeds to the times of steps.
//!
//! Each wheel keeps the fraction of a step that it has covered, so no rounding adds up: the mean
//! rate is right to one part in 65,536 of a step a tick, 0.03% at the slowest that matters.

use control::TICK_S;
use control::envelope::FULL_STEPS_PER_RAD;
use control::math::{exceeds, limit, round};
use protocol::MAX_STEPS_PER_S;
use protocol::float::Operand;
use protocol::settings::{Setting, Settings};

use crate::board::Burst;

/// One step, in the units of a phase.
pub const STEP: f32 = 65_536.0;
/// Steps this coarse would make the dither loud.
const COARSE_MICROSTEPS: f32 = 4.0;
// The phase's carry and the end of the dither may each add a step.
const _: () = assert!(MAX_STEPS_PER_S * TICK_S + 2.0 < Burst::STEPS_LIMIT as f32);

#[derive(Clone, Copy, Debug, Default)]
struct Wheel {
    /// The fraction of a step covered, going forward.
    phase: u16,
    /// The dither's running error, and the step by which it has put the wheel ahead or behind.
    debt: u16,
    ahead: i8,
    reversed: bool,
}

impl Wheel {
    /// Plans a period at `rate`, in phase units a tick. Its steps are spread evenly, which keeps
    /// the wheel within half a step of the ideal and needs no division of floats.
    #[inline(never)]
    fn plan(&mut self, rate: f32, dither: bool, burst: &mut Burst) {
        let advance = round(limit(rate, MAX_STEPS_PER_S * TICK_S * STEP));
        // In halves: in one 32-bit sum, LLVM's AVR back end subtracts the carry.
        let carry;
        (self.phase, carry) = self.phase.overflowing_add(advance as u16);
        let whole = (advance >> 16) as i8;
        // From a step a tick on, the steps come too fast for the body to feel each one.
        let ahead = if dither && (whole == 0 || whole == -1) {
            self.dither()
        } else {
            0
        };
        let steps = whole + i8::from(carry) + ahead - core::mem::replace(&mut self.ahead, ahead);
        burst.steps = steps.unsigned_abs();
        burst.dir_high = (steps > 0) != self.reversed;
    }

    /// One step tips the reference robot by 0.056°. So a slow wheel hops between two steps, by
    /// first-order sigma-delta modulation, and the body feels only their mean. Hops that came at
    /// other moments than the period's start would alias into the sensor's readings.
    #[inline(always)]
    fn dither(&mut self) -> i8 {
        let from_middle = self.phase ^ 0x8000;
        let carry;
        (self.debt, carry) = self.debt.overflowing_add(from_middle);
        i8::from(carry) - i8::from(self.phase < 0x8000)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Wheels {
    /// Left, right.
    wheels: [Wheel; 2],
    /// Motor A, motor B.
    bursts: [Burst; 2],
    swapped: bool,
    dither: bool,
    /// Phase units a tick, for each rad/s.
    rate_per_rad_s: f32,
    yaw_per_rad: f32,
}

impl Wheels {
    pub fn configure(&mut self, settings: &Settings) {
        self.wheels[0].reversed = settings.is_on(Setting::ReverseLeft);
        self.wheels[1].reversed = settings.is_on(Setting::ReverseRight);
        self.dither = settings.is_on(Setting::StepDither)
            && exceeds(settings[Setting::Microsteps], COARSE_MICROSTEPS);
        self.swapped = settings.is_on(Setting::SwapMotors);
        settings
            .times(FULL_STEPS_PER_RAD * TICK_S * STEP, Setting::Microsteps)
            .store(&mut self.rate_per_rad_s);
        settings
            .times(2.0, Setting::WheelRadius)
            .over(&settings[Setting::Track])
            .store(&mut self.yaw_per_rad);
    }

    /// How far the robot turns when the wheels each turn a radian, opposite ways.
    pub fn yaw_per_rad(&self) -> f32 {
        self.yaw_per_rad
    }

    /// Plans the coming period for both wheels.
    #[inline(always)]
    pub fn roll(&mut self, speed_rad_s: f32, steering_rad_s: f32) {
        self.plan(
            false,
            (speed_rad_s - steering_rad_s).times(&self.rate_per_rad_s),
            self.dither,
        );
        self.plan(
            true,
            (speed_rad_s + steering_rad_s).times(&self.rate_per_rad_s),
            self.dither,
        );
    }

    /// Plans it for one wheel, at `rate` in phase units a tick.
    #[inline(never)]
    pub fn plan(&mut self, right: bool, rate: f32, dither: bool) -> &mut Burst {
        let burst = &mut self.bursts[usize::from(right != self.swapped)];
        self.wheels[usize::from(right)].plan(rate, dither, burst);
        burst
    }

    /// Puts both wheels at the same point between two steps.
    pub fn align(&mut self) {
        self.wheels[1].phase = self.wheels[0].phase;
    }

    pub fn bursts(&self) -> &[Burst; 2] {
        &self.bursts
    }
}
