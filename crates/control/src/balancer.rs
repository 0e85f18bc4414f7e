//! The paper's cascade. The speed loop asks for a pitch, the angle loop for the acceleration that
//! gives it, and the wheel speed is the integral of that.
//!
//! ```text
//! command ─ pilot ─▶ speed PID ─(+ balance point)─▶ angle PID ─▶ limits ─▶ ∫ ─┬─▶ wheels
//!                        ▲                              ▲                     │
//!                        │                            pitch                   │
//!                        └────────────────────────────────────────────────────┘
//! ```

use protocol::settings::{Setting, Settings};

use crate::estimator::Rolling;
use crate::limits::Limits;
use crate::math::{exceeds, is_zero, limit};
use crate::model::Model;
use crate::pilot::{Command, Pilot};
use crate::slip::Slip;
use crate::{ROUND_HZ, ROUND_S, TICK_S};

/// A change of pitch that shows that the hand has let go.
const LET_GO_RAD: f32 = 0.01;
/// The wheels' speed as they quiver in the hand.
const QUIVER_RAD_S: f32 = 0.2;
/// For this long after it is let go, it learns its balance point in haste and takes no place.
const SETTLING_ROUNDS: u8 = 150;
const SETTLING_HASTE: f32 = 3.0;
/// Rounds at the top wheel speed after which nothing is being balanced.
const RUNAWAY_ROUNDS: u8 = ROUND_HZ / 2;
/// Each stall adds this to a count that loses one a round, and must stay below 255.
const STALL_WEIGHT: u8 = 20;

/// What the sensor says in one tick.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sensed {
    pub pitch_rad: f32,
    pub rate_rad_s: f32,
    /// The sensor's level acceleration, in counts, unless this tick has no sample.
    pub forward_counts: Option<i16>,
}

/// The terms of one PID.
#[derive(Clone, Copy, Debug, Default)]
pub struct Terms {
    pub p: f32,
    pub i: f32,
    pub d: f32,
}

/// Why balancing is hopeless.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trouble {
    Runaway,
    Stalled,
}

#[derive(Clone, Debug, Default)]
pub struct Balancer {
    pub pilot: Pilot,
    /// In rad/s².
    pub angle: Terms,
    /// In rad.
    pub speed: Terms,
    pub target_pitch_rad: f32,
    pub accel_rad_s2: f32,
    pub speed_rad_s: f32,
    /// Whether the acceleration was cut short in the last tick.
    pub limited: bool,
    /// Whether it is still waiting to be let go.
    pub in_hand: bool,
    /// The motion of the last round, for the estimator.
    pub rolling: Rolling,
    model: Model,
    limits: Limits,
    slip: Slip,
    /// The top wheel speed that the steering leaves.
    top_speed_rad_s: f32,
    /// Pitch, its rate and the wheel speed at the end of the last round.
    round_pitch_rad: f32,
    round_rate_rad_s: f32,
    round_speed_rad_s: f32,
    /// The sum of this round's wheel speeds.
    speed_sum_rad_s: f32,
    /// Rounds since it was let go; before that, since the start.
    age_rounds: u8,
    flat_out_rounds: u8,
    stall_count: u8,
}

impl Balancer {
    /// Starts from rest, with nothing remembered.
    #[inline(never)]
    pub fn start(&mut self, settings: &Settings, pitch_rad: f32) {
        self.stop();
        self.model.balance_point_rad = settings[Setting::BalancePoint];
        self.target_pitch_rad = settings[Setting::BalancePoint];
        self.round_pitch_rad = pitch_rad;
        self.in_hand = settings.is_on(Setting::GentleStart);
        self.slip.start(settings);
    }

    #[inline(never)]
    pub fn stop(&mut self) {
        *self = Self::default();
    }

    pub fn balance_point_rad(&self) -> f32 {
        self.model.balance_point_rad
    }

    /// The pitch rate to go on with when the sensor gives none.
    pub fn predicted_rate_rad_s(&self) -> f32 {
        self.model.predicted_rate_rad_s()
    }

    /// The angle loop, in every tick. `extra_rad_s2` is added to its output.
    #[inline(never)]
    pub fn balance(&mut self, settings: &Settings, sensed: &Sensed, extra_rad_s2: f32) {
        self.model.observe(sensed.rate_rad_s);
        if self.in_hand {
            return;
        }
        self.angle.p = settings[Setting::AngleKp] * (sensed.pitch_rad - self.target_pitch_rad);
        self.angle.d = settings[Setting::AngleKd] * sensed.rate_rad_s;
        let wanted = self.angle.p + self.angle.i + self.angle.d + extra_rad_s2;
        let lean_rad = sensed.pitch_rad - self.model.balance_point_rad;
        self.accel_rad_s2 =
            self.limits
                .apply(settings, wanted, lean_rad, self.model.unexplained_rad_s2);
        let speed = self.speed_rad_s + self.accel_rad_s2 * TICK_S;
        if exceeds(speed, self.top_speed_rad_s) {
            self.accel_rad_s2 = 0.0;
        }
        self.speed_rad_s = limit(speed, self.top_speed_rad_s);
        self.limited = self.accel_rad_s2.to_bits() != wanted.to_bits();
    }

    /// The rest of a tick's work, which can wait until the steps are on their way. Returns whether
    /// it caught a stall.
    #[inline(never)]
    pub fn review(&mut self, settings: &Settings, sensed: &Sensed) -> bool {
        self.speed_sum_rad_s += self.speed_rad_s;
        self.model.predict(
            settings,
            sensed.pitch_rad - self.model.balance_point_rad,
            self.accel_rad_s2,
        );
        let Some(slip_rad_s) = self.slip.watch(settings, sensed, self.speed_rad_s) else {
            return false;
        };
        // A stalled motor gives no torque until the steps come back to its speed.
        self.speed_rad_s -= slip_rad_s;
        self.stall_count = self.stall_count.saturating_add(STALL_WEIGHT);
        true
    }

    /// Once a round: accounts for the motion, and chooses the speed and the steering.
    #[inline(never)]
    pub fn navigate(&mut self, settings: &Settings, command: &Command, pitch_rad: f32) {
        let rolled_rad = core::mem::take(&mut self.speed_sum_rad_s) * TICK_S
            + (pitch_rad - self.round_pitch_rad);
        if self.in_hand {
            self.quiver(command, pitch_rad);
        } else {
            self.round_pitch_rad = pitch_rad;
            self.age_rounds = self.age_rounds.saturating_add(1);
            self.pilot.update(
                settings,
                command,
                rolled_rad,
                self.age_rounds > SETTLING_ROUNDS,
            );
        }
    }

    /// While a hand holds the body, nothing that the wheels do can change the pitch, and the loops
    /// would run them away. So until the pitch moves, they only signal that it is ready.
    #[inline(always)]
    fn quiver(&mut self, command: &Command, pitch_rad: f32) {
        if self.age_rounds == 0 {
            // Only now does the pitch show the calibration that came with the start.
            self.round_pitch_rad = pitch_rad;
        }
        self.age_rounds = self.age_rounds % 8 + 1;
        self.speed_rad_s = if self.age_rounds.wrapping_add(2) & 4 == 0 {
            QUIVER_RAD_S
        } else {
            -QUIVER_RAD_S
        };
        if exceeds(pitch_rad - self.round_pitch_rad, LET_GO_RAD)
            || !command.is_halt()
            || self.pilot.is_moving()
        {
            self.in_hand = false;
            self.age_rounds = 0;
        }
    }

    /// Once a round: the speed loop, and both integrals. Neither grows while an output that it
    /// feeds is at its limit.
    #[inline(never)]
    pub fn regulate(&mut self, settings: &Settings) {
        let error_rad_s = self.pilot.speed_rad_s - self.speed_rad_s;
        let gain_rad_s =
            self.speed_rad_s - core::mem::replace(&mut self.round_speed_rad_s, self.speed_rad_s);
        let steering_rad_s = self.pilot.steering_rad_s.abs();
        self.top_speed_rad_s = settings[Setting::MaxWheelSpeed] - steering_rad_s;
        self.limits
            .update(settings, self.speed_rad_s.abs() + steering_rad_s);
        if self.in_hand {
            return;
        }
        self.model.learn(
            settings,
            if self.age_rounds < SETTLING_ROUNDS {
                SETTLING_HASTE
            } else {
                1.0
            },
        );

        let max_lean_rad = settings[Setting::MaxLean];
        self.speed.p = settings[Setting::SpeedKp] * error_rad_s;
        self.speed.d = settings[Setting::SpeedKd] * gain_rad_s * -f32::from(ROUND_HZ);
        let lean_rad = self.speed.p + self.speed.i + self.speed.d;
        self.target_pitch_rad = self.model.balance_point_rad + limit(lean_rad, max_lean_rad);
        let free = !self.limited && !exceeds(lean_rad, max_lean_rad);
        integrate(
            &mut self.speed.i,
            settings[Setting::SpeedKi],
            error_rad_s,
            free,
            max_lean_rad,
        );
        let error_rad = self.round_pitch_rad - self.target_pitch_rad;
        let max_accel = settings[Setting::MaxAccel];
        integrate(
            &mut self.angle.i,
            settings[Setting::AngleKi],
            error_rad,
            !self.limited,
            max_accel,
        );
        self.note_rolling(settings, gain_rad_s);
    }

    #[inline(always)]
    fn note_rolling(&mut self, settings: &Settings, gain_rad_s: f32) {
        let rate_rad_s = self.model.last_rate_rad_s;
        let rate_gain_rad_s =
            rate_rad_s - core::mem::replace(&mut self.round_rate_rad_s, rate_rad_s);
        self.rolling = Rolling::default();
        if settings.is_on(Setting::WheelCompensation) {
            let radius_m = settings[Setting::WheelRadius];
            self.rolling.axle_gain_m_s = radius_m * (gain_rad_s + rate_gain_rad_s);
            self.rolling.swing_gain_m_s = settings[Setting::SensorHeight] * rate_gain_rad_s;
            self.rolling.speed_m_s = radius_m * self.speed_rad_s;
        }
    }

    /// Once a round: whether to give up.
    #[inline(never)]
    pub fn trouble(&mut self) -> Option<Trouble> {
        let flat_out = !exceeds(self.top_speed_rad_s, self.speed_rad_s.abs());
        self.flat_out_rounds = if flat_out {
            self.flat_out_rounds.saturating_add(1)
        } else {
            0
        };
        let stalled = self.stall_count == u8::MAX;
        self.stall_count = self.stall_count.saturating_sub(1);
        if self.flat_out_rounds > RUNAWAY_ROUNDS {
            Some(Trouble::Runaway)
        } else {
            stalled.then_some(Trouble::Stalled)
        }
    }
}

/// A round's step of an integral term. A gain of zero empties it.
#[inline(never)]
fn integrate(term: &mut f32, gain: f32, error: f32, free: bool, bound: f32) {
    if is_zero(gain) {
        *term = 0.0;
    } else if free {
        *term = limit(*term + gain * error * ROUND_S, bound);
    }
}
