//! The trajectory generator. It ramps the speed and the steering toward the driver's command, or else
//! keeps or reaches a place, by odometry from the counted steps.

use protocol::float::{Operand, is_beyond, load};
use protocol::settings::{Setting, Settings};

use crate::ROUND_S;
use crate::envelope::Envelope;
use crate::math::{approach, is_zero, limit, limit_to, positive, take};
use crate::plan::{CRUISE_RAD_S, Plan};

/// Slower than this, the robot has stopped, and that is its new place.
const STOPPED_RAD_S: f32 = 0.2;
/// It takes no place sooner than this after the ramp has ended, or after it was let go: by then the
/// speed loop has settled. If it has not stopped when the count runs out, it takes one anyway.
const HALTING_ROUNDS: u8 = 240;
/// The fastest that it turns to a heading.
const TURN_RAD_S: f32 = 4.0;
/// Steering for each radian of wheel left to turn.
const TURN_GAIN_PER_S: f32 = 4.0;
/// A move has ended once it has been within this of its goal for so many rounds: 3 mm on the
/// reference wheel, which is about as far as a real build wanders.
const ARRIVED_RAD: f32 = 0.075;
const ARRIVED_ROUNDS: u8 = 12;
/// With no position hold nothing would bring it back afterwards, so it must be at rest there.
const RESTED_ROUNDS: u8 = 200;
/// The same for the wheels' share of a turn.
const TURNED_RAD: f32 = 0.003;

/// What the driver asks for, in wheel rad/s.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Command {
    pub speed_rad_s: f32,
    pub steering_rad_s: f32,
}

impl Command {
    #[inline(always)]
    pub fn is_halt(&self) -> bool {
        is_zero(self.speed_rad_s) && is_zero(self.steering_rad_s)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Aim {
    /// Following the command, or rolling to a halt.
    #[default]
    Speed,
    Place,
    /// On the way to a place that was asked for.
    Move,
}

#[derive(Clone, Debug, Default)]
pub struct Trajectory {
    /// The ramped speed that the speed loop is to reach.
    pub speed_rad_s: f32,
    /// How much of the last round's change of speed the driver or a move asked for.
    pub driven_rad_s: f32,
    /// What a move adds to that speed, to keep to its plan.
    pub correction_rad_s: f32,
    /// The ramped steering.
    pub steering_rad_s: f32,
    /// How far the wheels have rolled over the floor.
    pub travel_rad: f32,
    /// Half of how much farther the right one has rolled than the left.
    pub turned_rad: f32,
    aim: Aim,
    plan: Plan,
    /// Rounds since the ramp reached zero, or a move its goal.
    halting_rounds: u8,
    to_roll_rad: f32,
    to_turn_rad: f32,
}

impl Trajectory {
    /// Sets how far the wheels are to roll, and to turn opposite ways: from here, or from the goal of
    /// a move that is under way.
    #[inline(always)]
    pub(crate) fn start_move(&mut self, roll_rad: f32, turn_rad: f32, cruise_rad_s: f32) {
        if !self.is_moving() {
            take(&mut self.to_roll_rad);
        }
        self.plan
            .start(roll_rad.add_to(&mut self.to_roll_rad), cruise_rad_s);
        turn_rad.add_to(&mut self.to_turn_rad);
        (self.aim, self.halting_rounds) = (Aim::Move, 0);
    }

    /// Gives up a move.
    pub fn cancel_move(&mut self) {
        if self.is_moving() {
            self.aim = Aim::Speed;
        }
    }

    pub fn is_moving(&self) -> bool {
        self.aim == Aim::Move
    }

    /// Whether a move is under way that is still on its higher gains.
    pub(crate) fn is_brisk(&self) -> bool {
        self.is_moving() && self.plan.brisk
    }

    /// Whether a move has rolled as far as it should.
    #[inline(always)]
    pub(crate) fn is_at_goal(&self) -> bool {
        self.is_moving() && !is_beyond(self.to_roll_rad, ARRIVED_RAD)
    }

    /// Whether it follows a command, or has not yet ramped one down.
    pub(crate) fn is_ramping(&self) -> bool {
        self.aim == Aim::Speed && self.halting_rounds == 0
    }

    /// Once a round, with how far the wheels rolled in it, and their speed now.
    #[inline(always)]
    pub(crate) fn update(
        &mut self,
        settings: &Settings,
        envelope: &Envelope,
        command: &Command,
        rolled_rad: f32,
        wheel_rad_s: &f32,
    ) {
        rolled_rad.add_to(&mut self.travel_rad);
        (-rolled_rad).add_to(&mut self.to_roll_rad);
        let turned_rad = ROUND_S.times(&self.steering_rad_s);
        turned_rad.add_to(&mut self.turned_rad);
        (-turned_rad).add_to(&mut self.to_turn_rad);

        let stopped = !is_beyond(rolled_rad, STOPPED_RAD_S * ROUND_S);
        let driven = !is_zero(command.speed_rad_s);
        let at_rest = if self.is_moving() {
            !is_beyond(self.to_roll_rad, ARRIVED_RAD) && !is_beyond(self.to_turn_rad, TURNED_RAD)
        } else {
            is_zero(self.speed_rad_s)
        };
        self.halting_rounds = if at_rest {
            self.halting_rounds.saturating_add(1)
        } else {
            0
        };
        let halted =
            (stopped && self.halting_rounds > HALTING_ROUNDS) || self.halting_rounds == u8::MAX;
        let holds = settings.is_on(Setting::PositionKp);
        let ending_rounds = if holds { ARRIVED_ROUNDS } else { RESTED_ROUNDS };
        self.aim = match self.aim {
            _ if driven => Aim::Speed,
            Aim::Move if !command.is_halt() => Aim::Speed,
            Aim::Move if self.halting_rounds > ending_rounds => Aim::Place,
            Aim::Speed if halted => Aim::Place,
            aim => aim,
        };

        let mut wanted = *command;
        if self.is_moving() {
            wanted.steering_rad_s = limit(TURN_GAIN_PER_S.times(&self.to_turn_rad), TURN_RAD_S);
            wanted.speed_rad_s = self.plan.advance(settings, &self.speed_rad_s);
        } else {
            take(&mut self.to_turn_rad);
            if self.aim == Aim::Place && holds {
                let speed_rad_s = settings.times(load(&self.to_roll_rad), Setting::PositionKp);
                wanted.speed_rad_s = limit(speed_rad_s, CRUISE_RAD_S);
            } else {
                take(&mut self.to_roll_rad);
            }
        }
        load(&self.speed_rad_s).store(&mut self.driven_rad_s);
        self.ramp(settings, envelope, wanted, load(wheel_rad_s).abs());
        load(&self.speed_rad_s)
            .minus(&self.driven_rad_s)
            .store(&mut self.driven_rad_s);
        take(&mut self.correction_rad_s);
        match self.aim {
            Aim::Speed => {}
            Aim::Place => _ = take(&mut self.driven_rad_s),
            Aim::Move => {
                let (speed, gain) = (&self.speed_rad_s, &self.driven_rad_s);
                self.plan
                    .correction_rad_s(speed, gain, &self.to_roll_rad, wheel_rad_s)
                    .store(&mut self.correction_rad_s);
            }
        }
    }

    /// Keeps the outer wheel within the top speed, and corners within the grip. The robot lags the
    /// ramp, and speeds up before it brakes, so the steering goes by the wheels' real speed.
    #[inline(always)]
    fn ramp(
        &mut self,
        settings: &Settings,
        envelope: &Envelope,
        wanted: Command,
        wheel_rad_s: f32,
    ) {
        let step_rad_s = settings.times(ROUND_S, Setting::DriveAccel);
        let usable_rad_s = envelope.usable_rad_s(settings);
        // At rest this is infinite, and no limit.
        let cornering_rad_s = envelope.cornering_rad2_s2(settings) / wheel_rad_s;
        let steering = limit_to(wanted.steering_rad_s, &settings[Setting::MaxSteering]);
        let steering = limit(steering, cornering_rad_s);
        let top_rad_s = limit_to(usable_rad_s, &settings[Setting::MaxSpeed]) - steering.abs();
        approach(
            &mut self.speed_rad_s,
            limit(wanted.speed_rad_s, positive(top_rad_s)),
            step_rad_s,
        );
        approach(
            &mut self.steering_rad_s,
            limit(steering, positive(usable_rad_s - wheel_rad_s)),
            step_rad_s,
        );
        // The top speed may have been lowered faster than the ramp follows.
        limit(load(&self.steering_rad_s), usable_rad_s).store(&mut self.steering_rad_s);
    }
}
