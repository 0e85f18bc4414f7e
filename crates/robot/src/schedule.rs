//! The robot's state, and the order of its work.

use control::math::{is_zero, round};
use control::skid::Phase;
use control::{
    Balancer, Command, Estimator, LiftDetector, ROUND_HZ, ROUND_TICKS, Sensed, Stillness,
};
use protocol::codes::{Fault, Mode, Restart};
use protocol::settings::Setting;

use crate::battery::Battery;
use crate::black_box::BlackBox;
use crate::board::Board;
use crate::console::Console;
use crate::counters::{self, count};
use crate::excite::Excite;
use crate::led::Led;
use crate::pins::Pins;
use crate::radio::RadioSetup;
use crate::sensor::{Readings, Sensor};
use crate::spare::Spare;
use crate::spin::Spin;
use crate::steps::Wheels;
use crate::storage::Store;
use crate::telemetry::Streams;

/// The firmware, less its registers. A new one is all zeros, which costs the chip no flash.
#[derive(Clone, Debug, Default)]
pub struct Robot {
    pub(crate) mode: Mode,
    /// The present fault, or else the last one.
    pub(crate) fault: Fault,
    /// Why the firmware started, as far as is known.
    pub(crate) restart: Restart,
    /// Whether the gyro's bias has been measured since the sensor was set up.
    pub(crate) calibrated: bool,
    /// Whether the last round calibrated it. The slightest movement then starts a new period of rest.
    pub(crate) rested: bool,
    /// Whether the last round found it at rest on its skid, with no fault.
    pub(crate) may_get_up: bool,
    /// Which of a round's ticks comes next.
    turn: u8,
    pub(crate) ticks: u32,
    pub(crate) command: Command,
    /// Rounds since the last driving command, and since the last frame.
    pub(crate) undriven_rounds: u16,
    pub(crate) silent_rounds: u16,
    pub(crate) stalls: u16,
    pub(crate) missed_ticks: u16,
    pub(crate) sensed: Sensed,
    pub(crate) store: Store,
    pub(crate) sensor: Sensor,
    pub(crate) readings: Readings,
    pub(crate) estimator: Estimator,
    pub(crate) stillness: Stillness,
    pub(crate) lift: LiftDetector,
    pub(crate) balancer: Balancer,
    pub(crate) wheels: Wheels,
    pub(crate) pins: Pins,
    pub(crate) spare: Spare,
    pub(crate) spin: Spin,
    pub(crate) excite: Excite,
    pub(crate) battery: Battery,
    pub(crate) console: Console,
    pub(crate) streams: Streams,
    pub(crate) radio: RadioSetup,
    pub(crate) black_box: BlackBox,
    led: Led,
}

impl Robot {
    #[inline(always)]
    pub fn new() -> Self {
        Self::default()
    }

    /// Call once after a reset, before the first tick.
    #[inline(never)]
    pub fn start(&mut self, board: &mut impl Board) {
        self.store.load(board);
        self.radio
            .load(board, self.store.settings.is_on(Setting::Baud));
        self.recall(board);
        self.sensor.restart();
        self.configure(board);
    }

    /// Call once a period. The path from the sample to the steps comes first, so that nothing
    /// else, a byte on the line least of all, can delay it.
    #[inline(always)]
    pub fn tick(&mut self, board: &mut impl Board) {
        self.sense(board);
        self.act(board);

        self.sensor.tend(board, &self.store.settings);
        counters::add(&mut self.ticks, 1);
        self.spare.convert(board, self.ticks as u8);
        self.black_box.feel(&self.sensed, &self.readings);
        self.excite.advance(&self.sensed, &self.balancer);
        self.listen(board);
        self.store.work(board);
        self.write_record(board);
        self.take_turn(board);
    }

    /// Follows a change of the settings that describe the hardware.
    #[inline(never)]
    pub(crate) fn configure(&mut self, board: &mut impl Board) {
        // The battery's pin first: one that it gives up may be a motor's now.
        self.battery.configure(board, &self.store.settings);
        self.assign_pins(board);
        self.readings.configure(&self.store.settings);
        self.wheels.configure(&self.store.settings);
    }

    #[inline(always)]
    fn sense(&mut self, board: &mut impl Board) {
        self.sensor.poll(board);
        self.readings.add(self.sensor.sample());
        let rate_rad_s = if self.sensor.is_fresh() {
            self.estimator.pitch_rate_rad_s(self.readings.gyro_y())
        } else {
            // Ride out the gap on the pendulum's equation.
            self.balancer
                .predicted_rate_rad_s(self.sensed.forward_counts.is_some())
        };
        self.estimator.advance(rate_rad_s);
        self.sensed.pitch_rad = self.estimator.pitch_rad();
        self.sensed.rate_rad_s = rate_rad_s;
        self.sensed.forward_counts = self
            .sensor
            .is_fresh()
            .then(|| self.readings.forward(self.sensed.pitch_rad));
    }

    #[inline(always)]
    fn act(&mut self, board: &mut impl Board) {
        if self.mode == Mode::Balancing {
            self.balancer.balance(
                &self.store.settings,
                &self.sensed,
                self.excite.accel_rad_s2(),
            );
            self.wheels.roll(
                self.balancer.stepping_rad_s,
                self.balancer.trajectory.steering_rad_s,
            );
        } else {
            self.spin.step(&mut self.wheels);
        }
        board.step(self.wheels.bursts());
    }

    /// The slow work, dealt out so that the five ticks of a round are about equally long.
    #[inline(always)]
    fn take_turn(&mut self, board: &mut impl Board) {
        let balancing = self.mode == Mode::Balancing;
        match self.turn {
            0 => {
                self.seal_reply();
                self.close_round();
                self.supervise(board);
            }
            1 => {
                self.send_reply(board);
                self.correct_estimate();
                self.balancer.limit_torque(&self.store.settings);
                self.led
                    .show(board, self.mode, self.fault, self.battery.is_low());
            }
            2 => {
                self.age_commands();
                self.follow_command(balancing);
                self.answer(board);
            }
            3 => {
                self.pulse_servo(board);
                self.regulate(balancing);
            }
            _ => {
                self.report(board);
                self.radio.work(board);
                self.remember(balancing);
            }
        }
        counters::cycle(&mut self.turn, ROUND_TICKS);
    }

    #[inline(never)]
    fn regulate(&mut self, balancing: bool) {
        if balancing {
            self.balancer.regulate(&self.store.settings);
        } else if self.stillness.rounds() > 0 {
            self.estimator.align(
                self.stillness.rounds(),
                self.readings.accel(),
                self.readings.gyro(),
            );
        }
        self.estimator
            .update(balancing && is_zero(self.balancer.trajectory.steering_rad_s));
    }

    #[inline(always)]
    fn close_round(&mut self) {
        self.readings.close_round(self.sensor.take_gap());
        self.estimator
            .rotate(self.readings.is_whole().then_some(self.readings.gyro()));
    }

    #[inline(always)]
    fn correct_estimate(&mut self) {
        let settings = &self.store.settings;
        self.estimator.correct(
            self.readings.is_whole().then_some(self.readings.accel()),
            settings.times(self.balancer.speed_rad_s, Setting::WheelRadius),
            settings.is_on(Setting::WheelCompensation),
        );
        if self.readings.is_whole() {
            self.lift.update(self.estimator.accelerations());
        }
    }

    /// Lets commands lapse in silence.
    #[inline(always)]
    fn age_commands(&mut self) {
        let settings = &self.store.settings;
        let patience = round(settings.times(ROUND_HZ.into(), Setting::SilenceTimeout)) as u16;
        self.console.dialect = settings.choice(Setting::Dialect);
        count(&mut self.undriven_rounds);
        count(&mut self.silent_rounds);
        let overruled = self.battery.is_empty() || self.balancer.skid.phase != Phase::Free;
        if self.undriven_rounds > patience || overruled {
            self.forget_command();
        }
        if self.silent_rounds > patience || overruled {
            self.balancer.trajectory.cancel_move();
            self.spin.wind_down();
        }
    }

    #[inline(never)]
    fn follow_command(&mut self, balancing: bool) {
        if balancing {
            let settings = &self.store.settings;
            let command = self.battery.restrain(settings, self.command);
            self.balancer
                .navigate(settings, &command, self.sensed.pitch_rad);
            if self.balancer.catch_stall(settings) {
                count(&mut self.stalls);
                self.black_box.note(protocol::fall::events::STALL);
            }
            self.balancer.limit_speed(settings);
        } else {
            self.spin.ramp();
        }
    }
}
