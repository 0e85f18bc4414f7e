//! The paper's cascade. The speed loop asks for a pitch, the angle loop for the acceleration that
//! gives it, and the wheel speed is the integral of that.
//!
//! ```text
//! command ─ trajectory ─▶ speed PID ─(+ balance point)─▶ angle PID ─▶ limits ─▶ ∫ ─┬─(+ damper)─▶ wheels
//!                             ▲                              ▲                     │
//!                             │                            pitch                   │
//!                             └────────────────────────────────────────────────────┘
//! ```

use protocol::float::{Operand, is_beyond, is_same, load};
use protocol::settings::{Setting, Settings};

use crate::damper::Damper;
use crate::envelope::Envelope;
use crate::faults::FaultDetector;
use crate::math::{follow, is_zero, limit_to, take};
use crate::observer::Observer;
use crate::plan::CRUISE_RAD_S;
use crate::skid::{Phase, Skid};
use crate::stall::StallMonitor;
use crate::torque::TorqueLimit;
use crate::trajectory::{Command, Trajectory};
use crate::{ROUND_HZ, ROUND_S, TICK_S};

/// A change of pitch that shows that the hand has let go, if it comes within about this time. A
/// fall doubles in 0.1 s; a hand's sway and the estimate's drift are slower.
const LET_GO_RAD: f32 = 0.01;
const LET_GO_S: f32 = 0.3;
/// When the coils come on, the rotors jump to a pole and ring. Nothing else happens for this long.
const COILS_ROUNDS: u8 = 16;
/// The wheels' speed as they quiver in the hand.
const QUIVER_RAD_S: f32 = 0.2;
/// For its first 2.5 s after it is let go, and in a brisk move, it learns its balance point this much
/// faster.
const SETTLING_RATE: f32 = 2.2;
/// On its way it learns the lean that rolling takes on this floor, which would carry it past its goal.
/// So it forgets this share of what it has learnt when it gets there.
const FORGETTING: f32 = 0.8;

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

impl Terms {
    /// A round's step of the integral term. A gain of zero empties it.
    #[inline(never)]
    fn integrate(&mut self, error: f32, gain: &f32, bound: &f32) {
        self.i = if is_zero(*gain) {
            0.0
        } else {
            limit_to((error * ROUND_S).times(gain).plus(&self.i), bound)
        };
    }
}

#[derive(Clone, Debug, Default)]
pub struct Balancer {
    pub trajectory: Trajectory,
    /// In rad/s².
    pub angle: Terms,
    /// In rad.
    pub speed: Terms,
    pub target_pitch_rad: f32,
    pub accel_rad_s2: f32,
    pub speed_rad_s: f32,
    /// The speed with the damper's share, at which the wheels are stepped.
    pub stepping_rad_s: f32,
    /// Whether the acceleration was cut short in the last tick.
    pub limited: bool,
    /// Whether both loops rest: it is waiting to be let go, or it slides on its skid.
    pub in_hand: bool,
    pub faults: FaultDetector,
    pub skid: Skid,
    observer: Observer,
    torque: TorqueLimit,
    damper: Damper,
    stall: StallMonitor,
    envelope: Envelope,
    /// What the steering leaves of the wheels' top speed.
    top_speed_rad_s: f32,
    /// Pitch and the wheel speed at the end of the last round.
    round_pitch_rad: f32,
    round_speed_rad_s: f32,
    /// The sum of this round's wheel speeds.
    speed_sum_rad_s: f32,
    /// The balance point when a move began, and whether that has yet to reach its goal.
    set_off_rad: f32,
    on_its_way: bool,
    /// Rounds since it was let go; before that, since the start.
    age_rounds: u8,
}

impl Balancer {
    /// Starts from rest, with nothing remembered.
    #[inline(always)]
    pub fn start(&mut self, settings: &Settings, pitch_rad: f32) {
        self.stop();
        pitch_rad.store(&mut self.round_pitch_rad);
        load(&settings[Setting::BalancePoint])
            .store(&mut self.observer.balance_point_rad)
            .store(&mut self.target_pitch_rad);
        self.in_hand = true;
        self.envelope.start(settings);
        self.limit_speed(settings);
        self.limit_torque(settings);
    }

    #[inline(never)]
    pub fn stop(&mut self) {
        *self = Self::default();
    }

    /// Sets off for a place and a heading, given from where it is, or where a move was taking it.
    #[inline(always)]
    pub fn start_move(
        &mut self,
        settings: &Settings,
        travel_m: f32,
        turn_rad: f32,
        speed_m_s: Option<f32>,
    ) {
        let envelope = &self.envelope;
        self.trajectory.start_move(
            travel_m.times(&envelope.rad_per_m),
            envelope.steering_rad(settings, turn_rad),
            speed_m_s.map_or(CRUISE_RAD_S, |speed| speed.times(&envelope.rad_per_m)),
        );
        load(&self.observer.balance_point_rad).store(&mut self.set_off_rad);
        self.on_its_way = true;
    }

    pub fn balance_point_rad(&self) -> f32 {
        self.observer.balance_point_rad
    }

    /// The pitch rate to go on with when the sensor gives none, for the `first` time or again.
    pub fn predicted_rate_rad_s(&self, first: bool) -> f32 {
        self.observer.predicted_rate_rad_s(first)
    }

    /// The angle loop, in every tick. `extra_rad_s2` is added to its output.
    #[inline(always)]
    pub fn balance(&mut self, settings: &Settings, sensed: &Sensed, extra_rad_s2: f32) {
        let residual_rad_s2 = self.observer.observe(sensed.rate_rad_s);
        let lean_rad = sensed.pitch_rad.minus(&self.observer.balance_point_rad);
        let mut damping_rad_s = 0.0;
        if !self.in_hand {
            let angle = &mut self.angle;
            let error_rad = sensed.pitch_rad.minus(&self.target_pitch_rad);
            angle.p = settings.times(error_rad, Setting::AngleKp);
            angle.d = settings.times(sensed.rate_rad_s, Setting::AngleKd);
            let wanted = angle.p + angle.d + extra_rad_s2.plus(&angle.i);
            let allowed = self
                .torque
                .apply(settings, wanted, lean_rad, residual_rad_s2);
            let accel_rad_s2 =
                limit_to(allowed, &settings[Setting::MaxAccel]).store(&mut self.accel_rad_s2);
            self.limited = !is_same(wanted, &self.accel_rad_s2);
            let speed_rad_s = (accel_rad_s2 * TICK_S).plus(&self.speed_rad_s);
            limit_to(speed_rad_s, &self.top_speed_rad_s).store(&mut self.speed_rad_s);
            self.faults.flat_out = !is_same(speed_rad_s, &self.speed_rad_s);
            if self.faults.flat_out {
                (self.accel_rad_s2, self.limited) = (0.0, true);
            }
        }
        // The damper cannot run away, and a quiver of full steps would ring the motors out of step.
        if !self.in_hand || self.age_rounds >= COILS_ROUNDS {
            damping_rad_s = self.damper.update(
                settings,
                &self.observer.measured_rad_s2,
                &self.observer.expected_rad_s2,
            );
        }
        self.stepping_rad_s = damping_rad_s.plus(&self.speed_rad_s);
        self.stall.observe(sensed.forward_counts);
        load(&self.speed_rad_s).add_to(&mut self.speed_sum_rad_s);
        self.observer
            .predict(settings, lean_rad, &self.accel_rad_s2);
    }

    /// Once a round: catches a stall, and says whether there was one.
    #[inline(always)]
    pub fn catch_stall(&mut self, settings: &Settings) -> bool {
        // The skid's jolts would pass for stalls, and each catch would speed it away backward.
        if self.skid.phase >= Phase::Rising {
            self.stall.observe(None);
        }
        let stalled = self.stall.catch(
            settings,
            &self.envelope,
            &mut self.speed_rad_s,
            &self.observer.rate_rad_s,
            &self.torque,
        );
        if stalled {
            self.torque.derate();
            self.faults.stalled();
        }
        stalled
    }

    /// Once a round: accounts for the motion, and chooses the speed and the steering.
    #[inline(always)]
    pub fn navigate(&mut self, settings: &Settings, command: &Command, pitch_rad: f32) {
        let stepped_rad = take(&mut self.speed_sum_rad_s) * TICK_S;
        if self.in_hand {
            self.quiver(settings, command, pitch_rad);
        } else {
            let tipped_rad = pitch_rad.gain_on(&mut self.round_pitch_rad);
            self.age_rounds = self.age_rounds.saturating_add(1);
            self.trajectory.update(
                settings,
                &self.envelope,
                command,
                stepped_rad + tipped_rad,
                &self.speed_rad_s,
            );
        }
        let ramping = self.trajectory.is_ramping();
        self.skid
            .update(settings, &self.round_pitch_rad, &self.speed_rad_s, ramping);
        if self.skid.is_leaning() {
            self.in_hand = self.skid.is_sliding();
            take(&mut self.trajectory.steering_rad_s);
        }
    }

    /// While a hand holds the body, nothing that the wheels do can change the pitch, and the loops
    /// would run them away. So until the pitch moves, they only signal that it is ready.
    #[inline(always)]
    fn quiver(&mut self, settings: &Settings, command: &Command, pitch_rad: f32) {
        self.age_rounds = self.age_rounds.saturating_add(1);
        if self.age_rounds < COILS_ROUNDS || self.skid.is_sliding() {
            pitch_rad.store(&mut self.round_pitch_rad);
            if self.age_rounds >= COILS_ROUNDS {
                pitch_rad.store(&mut self.target_pitch_rad);
                self.skid.slide(settings, &mut self.speed_rad_s);
            }
            return;
        }
        // Eight rounds make one quiver.
        self.age_rounds = COILS_ROUNDS + self.age_rounds % 8;
        let forward = (self.age_rounds + 2) & 4 == 0;
        if forward { QUIVER_RAD_S } else { -QUIVER_RAD_S }.store(&mut self.speed_rad_s);
        let wanted = !command.is_halt()
            || self.trajectory.is_moving()
            || !settings.is_on(Setting::GentleStart);
        if wanted || is_beyond(pitch_rad.minus(&self.round_pitch_rad), LET_GO_RAD) {
            self.in_hand = false;
            self.age_rounds = 0;
        }
        follow(&mut self.round_pitch_rad, pitch_rad, ROUND_S / LET_GO_S);
    }

    /// Once a round: the speed loop, and both integrals. For anti-windup, neither grows while an
    /// output that it feeds is at its limit.
    #[inline(always)]
    pub fn regulate(&mut self, settings: &Settings) {
        let gain_rad_s = load(&self.speed_rad_s).gain_on(&mut self.round_speed_rad_s);
        let rate_factor = if self.in_hand || self.skid.is_leaning() {
            0.0
        } else if self.age_rounds < u8::MAX || self.trajectory.is_brisk() {
            SETTLING_RATE
        } else {
            1.0
        };
        if self.trajectory.is_at_goal() && core::mem::take(&mut self.on_its_way) {
            follow(
                &mut self.observer.balance_point_rad,
                load(&self.set_off_rad),
                FORGETTING,
            );
        }
        let friction_rad = self.observer.friction_rad(&self.speed_rad_s);
        self.observer.learn(
            settings,
            gain_rad_s.minus(&self.trajectory.driven_rad_s),
            if is_zero(self.trajectory.speed_rad_s) {
                friction_rad
            } else {
                0.0
            },
            rate_factor,
        );
        if self.in_hand {
            return;
        }
        if self.skid.is_leaning() {
            return self.skid.lean(settings, &mut self.target_pitch_rad);
        }

        let error_rad_s = load(&self.trajectory.speed_rad_s)
            .plus(&self.trajectory.correction_rad_s)
            .minus(&self.speed_rad_s);
        let speed = &mut self.speed;
        settings
            .times(gain_rad_s * -f32::from(ROUND_HZ), Setting::SpeedKd)
            .store(&mut speed.d);
        let p = settings
            .times(error_rad_s, Setting::SpeedKp)
            .store(&mut speed.p);
        let wanted_rad = p.plus(&speed.i).plus(&speed.d);
        let lean_rad = limit_to(wanted_rad, &settings[Setting::MaxLean]);
        let leans_fully = lean_rad.to_bits() != wanted_rad.to_bits();
        lean_rad
            .plus(&self.observer.balance_point_rad)
            .store(&mut self.target_pitch_rad);
        if leans_fully {
            self.faults.leans_fully(lean_rad.is_sign_positive());
        }
        if !self.limited {
            if !leans_fully {
                self.speed.integrate(
                    error_rad_s,
                    &settings[Setting::SpeedKi],
                    &settings[Setting::MaxLean],
                );
            }
            let error_rad = load(&self.round_pitch_rad).minus(&self.target_pitch_rad);
            self.angle.integrate(
                error_rad,
                &settings[Setting::AngleKi],
                &settings[Setting::MaxAccel],
            );
        }
    }

    /// Once a round, as soon as the steering has changed: the speed that it leaves.
    #[inline(never)]
    pub fn limit_speed(&mut self, settings: &Settings) {
        let steering_rad_s = load(&self.trajectory.steering_rad_s).abs();
        (self.envelope.top_wheel_rad_s(settings) - steering_rad_s).store(&mut self.top_speed_rad_s);
        if self.in_hand {
            limit_to(load(&self.speed_rad_s), &self.top_speed_rad_s).store(&mut self.speed_rad_s);
        }
    }

    /// Once a round: what the motors can do at this speed, with this steering.
    #[inline(never)]
    pub fn limit_torque(&mut self, settings: &Settings) {
        let steering_rad_s = load(&self.trajectory.steering_rad_s).abs();
        self.torque
            .update(settings, load(&self.speed_rad_s).abs() + steering_rad_s);
        self.damper.configure(settings);
    }
}
