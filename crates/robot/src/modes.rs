//! When the robot balances, and when it must not.
//!
//! ```text
//!  reset ─▶ Calibrating ─ still ─▶ Ready ─ upright and still ─▶ Balancing
//!              ▲                                                 │     ▲
//!              │ fixed                         fell, or hopeless ▼     │ upright and still
//!           Halted ◀─ sensor, battery or pins ─ (any but Held)   Fallen
//!
//!  (any) ─ Hold, MotorsOff, Park ─▶ Held ─ Arm ─▶ Calibrating
//!  (any, still on its skid) ─ GetUp ─▶ Balancing
//! ```
//!
//! One that was picked up must also have been set down before it starts again.

use control::math::is_zero;
use control::skid::Phase;
use control::{Command, GYRO_RAD_S, ROUND_HZ, Symptoms};
use protocol::codes::{Fault, Mode};
use protocol::float::is_beyond;
use protocol::settings::Setting;

use crate::board::Board;
use crate::counters::count;
use crate::{Robot, noinit};

/// The rest that the first calibration needs. After the sensor's 0.35 s of start-up it arms the
/// robot at 2.3 s, and still within 4 s if the bootloader waits first.
const FIRST_REST_ROUNDS: u8 = 165;
/// The rest that starts it again.
const REST_ROUNDS: u8 = ROUND_HZ;
/// Slower than this, the motors can go off without the robot being thrown.
const HALTED_RAD_S: f32 = 1.0;
/// A yaw rate of 1 rad/s, which is three times the largest bias that the gyro's datasheet allows.
const VEERING_COUNTS: u16 = (1.0 / GYRO_RAD_S) as u16;

impl Robot {
    /// Once a round: every change of mode that is not asked for.
    #[inline(always)]
    pub(crate) fn supervise(&mut self, board: &mut impl Board) {
        self.judge_restart(board);
        self.battery.measure(self.spare.counts(self.battery.pin()));
        for _ in 0..board.missed_ticks() {
            count(&mut self.missed_ticks);
        }
        self.store.count_down_trial();
        if self.store.take_reloaded() {
            // The wiring or the sensor is no longer what the controller started with.
            if self.mode == Mode::Balancing {
                self.enter(Mode::Calibrating);
            }
            self.restart_sensor();
            self.configure(board);
        }
        // With no skid this is refused, and the robot stops as it stands.
        if self.mode == Mode::Balancing && self.battery.is_empty() {
            self.park(board).ok();
        }
        let (mut rested, mut on_skid) = (false, false);
        if self.mode != Mode::Balancing {
            let fallen = self.has_fallen();
            on_skid = !fallen && self.is_on_skid();
            // Lying down, one that seemed to be picked up is as any robot that has fallen.
            if fallen || on_skid {
                self.lift.grounded();
            }
            rested = self.calibrate();
        }
        let lasting = self.lasting_fault();
        self.may_get_up = rested && on_skid && lasting.is_none();
        let (next, fault) = match (self.mode, lasting) {
            (Mode::Held, fault) => (Mode::Held, fault),
            (_, Some(fault)) => (Mode::Halted, Some(fault)),
            (Mode::Halted, None) => {
                // It may have moved unseen, so the estimate is not to be trusted.
                self.calibrated = false;
                (Mode::Calibrating, None)
            }
            (Mode::Balancing, None) => match self.balancing_fault() {
                Some(fault) => {
                    // If it does not end up lying down, a hand has it.
                    self.lift.stopped(self.balancer.faults.has_stalled());
                    (Mode::Fallen, Some(fault))
                }
                None if self.balancer.skid.phase == Phase::Down => {
                    noinit::mark(board, noinit::LATCHED, true);
                    (Mode::Held, None)
                }
                None => (Mode::Balancing, None),
            },
            (waiting, None) if self.lift.is_airborne() => (waiting, None),
            (_, None) if rested && !on_skid && self.is_upright() => (Mode::Balancing, None),
            (Mode::Calibrating, None) if rested => (Mode::Ready, None),
            (waiting, None) => (waiting, None),
        };
        self.fault = fault.unwrap_or(self.fault);
        if self.mode == Mode::Balancing && fault.is_some() {
            self.keep_record();
        }
        self.enter(next);
        // A second reset must find a doubt as the first left it.
        let unfinished = next == Mode::Balancing || self.is_restart_in_doubt();
        noinit::mark(board, noinit::BALANCING, unfinished);
        let driven = self.mode == Mode::Balancing || self.spin.is_running();
        board.enable_drivers(driven);
    }

    /// Changes mode. No command, and nothing that the controller knew, outlives a change.
    #[inline(never)]
    pub(crate) fn enter(&mut self, next: Mode) {
        if next == self.mode {
            return;
        }
        if self.mode == Mode::Balancing {
            self.store.fail_trial();
        }
        self.mode = next;
        self.halt();
        self.spin.stop();
        if next == Mode::Balancing {
            self.stillness.disturb();
            self.lift.grounded();
            self.black_box.begin();
            self.balancer
                .start(&self.store.settings, self.estimator.pitch_rad());
        } else {
            self.balancer.stop();
        }
    }

    /// Ends whatever the robot was asked to do. It stays upright.
    #[inline(never)]
    pub(crate) fn halt(&mut self) {
        self.forget_command();
        self.balancer.trajectory.cancel_move();
        self.spin.wind_down();
        self.excite.stop();
    }

    #[inline(never)]
    pub(crate) fn forget_command(&mut self) {
        self.command = Command::default();
    }

    #[inline(never)]
    pub(crate) fn hold(&mut self, board: &mut impl Board, latch: bool) {
        if latch {
            noinit::mark(board, noinit::LATCHED, true);
        }
        self.spin.stop();
        self.enter(Mode::Held);
    }

    #[inline(never)]
    pub(crate) fn switch_motors_off(&mut self, board: &mut impl Board) {
        self.spare.release_servos();
        self.hold(board, true);
    }

    #[inline(never)]
    pub(crate) fn arm(&mut self, board: &mut impl Board) {
        noinit::mark(board, noinit::LATCHED, false);
        if !core::mem::replace(&mut self.pins.armed, true) && self.mode == Mode::Held {
            self.assign_pins(board);
        }
        self.lift.grounded();
        if self.sensor.is_lent() {
            self.restart_sensor();
        }
        if self.mode == Mode::Held {
            self.stillness.disturb();
            self.enter(Mode::Calibrating);
        }
    }

    /// Sets the sensor up from its reset, and forgets its calibration.
    #[inline(never)]
    pub(crate) fn restart_sensor(&mut self) {
        self.sensor.restart();
        self.calibrated = false;
    }

    /// Calibrates for as long as it has been at rest long enough, so that a bad calibration never
    /// outlasts the next still second. Returns whether it did.
    #[inline(always)]
    fn calibrate(&mut self) -> bool {
        if !self.readings.is_whole() || self.spin.is_running() {
            self.stillness.disturb();
            return false;
        }
        self.stillness
            .observe(self.readings.accel(), self.readings.gyro());
        if self.lift.is_carried() {
            self.stillness.disturb();
        }
        let needed = if self.calibrated {
            REST_ROUNDS
        } else {
            FIRST_REST_ROUNDS
        };
        let rested = self.stillness.rounds() >= needed && !self.estimator.is_tipping();
        if core::mem::replace(&mut self.rested, rested) && !rested {
            self.stillness.disturb();
        }
        if rested || !self.calibrated {
            self.estimator.calibrate(rested);
        }
        self.calibrated |= rested;
        rested
    }

    fn is_upright(&self) -> bool {
        self.estimator
            .is_within(self.store.settings[Setting::ArmAngle])
    }

    fn has_fallen(&self) -> bool {
        !self
            .estimator
            .is_within(self.store.settings[Setting::FallAngle])
    }

    /// A fault that standing the robot up will not cure.
    #[inline(always)]
    fn lasting_fault(&self) -> Option<Fault> {
        if self.pins.clash {
            return Some(Fault::PinClash);
        }
        let rolling = self.balancer.skid.phase != Phase::Free
            || is_beyond(self.balancer.speed_rad_s, HALTED_RAD_S);
        self.sensor.fault().or(self
            .battery
            .must_stop(rolling)
            .then_some(Fault::BatteryEmpty))
    }

    #[inline(always)]
    fn balancing_fault(&mut self) -> Option<Fault> {
        if self.has_fallen() {
            return Some(Fault::Fell);
        }
        let skid = &self.balancer.skid;
        if skid.is_leaning() {
            return (skid.phase == Phase::Down && skid.fault != Fault::None).then_some(skid.fault);
        }
        let is_steered = !is_zero(self.balancer.trajectory.steering_rad_s);
        let is_turning = self.readings.gyro_z().unsigned_abs() > VEERING_COUNTS;
        let veering = is_turning && !is_steered && !self.balancer.in_hand;
        if veering {
            self.black_box.note(protocol::fall::events::VEERED);
        }
        self.balancer.faults.update(Symptoms {
            pitch_rate_rad_s: self.sensed.rate_rad_s,
            limited: self.balancer.limited,
            spinning: self.lift.is_spinning(),
            veering,
        })
    }
}
