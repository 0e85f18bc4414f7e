//! What the robot sends unasked. A message that does not fit the line is dropped, never awaited.

use protocol::frame::{Encoder, OVERHEAD};
use protocol::messages::{Sample, Status, Stream, Telemetry, flags};
use protocol::settings::Setting;
use protocol::wire::{Half, Message};

use crate::Robot;
use crate::board::Board;
use crate::console::{MAX_REPLY, send_frame};

#[derive(Clone, Copy, Debug, Default)]
struct Pace {
    period_rounds: u8,
    elapsed_rounds: u8,
}

impl Pace {
    /// Once a round: how many rounds overdue a message is, plus one; or 0.
    #[inline(never)]
    fn urgency(&mut self) -> u8 {
        self.elapsed_rounds = self.elapsed_rounds.saturating_add(1);
        if self.period_rounds == 0 {
            0
        } else {
            self.elapsed_rounds.saturating_sub(self.period_rounds - 1)
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Streams {
    telemetry: Pace,
    samples: Pace,
    /// Counts the messages sent, so that a client can see losses on the way.
    sequence: u8,
    encoder: Encoder<{ Telemetry::LEN + OVERHEAD }>,
}

impl Streams {
    pub fn choose(&mut self, request: &Stream) {
        self.telemetry.period_rounds = request.telemetry_period;
        self.samples.period_rounds = request.sample_period;
    }
}

impl Robot {
    /// Once a round: sends one message at most, the more overdue. Replies keep their room.
    #[inline(always)]
    pub(crate) fn report(&mut self, board: &mut impl Board) {
        const ROOM: u8 = (Telemetry::LEN + OVERHEAD + MAX_REPLY + 4) as u8;
        let streams = &mut self.streams;
        let (telemetry, samples) = (streams.telemetry.urgency(), streams.samples.urgency());
        if board.send_room() < ROOM {
            return;
        }
        match self.sensor.raw() {
            Some(&[ax, ay, az, temperature, gx, gy, gz]) if samples > telemetry => {
                streams.samples.elapsed_rounds = 0;
                streams.encoder.put(
                    streams.sequence,
                    &Sample {
                        tick: self.ticks,
                        ax,
                        ay,
                        az,
                        temperature,
                        gx,
                        gy,
                        gz,
                    },
                );
            }
            _ if telemetry > 0 => {
                streams.telemetry.elapsed_rounds = 0;
                self.put_telemetry();
            }
            _ => return,
        }
        self.streams.sequence = self.streams.sequence.wrapping_add(1);
        send_frame(board, self.streams.encoder.sealed());
    }

    #[inline(always)]
    fn put_telemetry(&mut self) {
        let (balancer, settings) = (&self.balancer, &self.store.settings);
        let telemetry = Telemetry {
            tick: self.ticks,
            mode: self.mode,
            fault: self.fault,
            flags: self.flags(),
            pitch_rad: half(&self.sensed.pitch_rad),
            pitch_rate_rad_s: half(&self.sensed.rate_rad_s),
            target_pitch_rad: half(&balancer.target_pitch_rad),
            speed_rad_s: half(&balancer.speed_rad_s),
            target_speed_rad_s: half(&balancer.pilot.speed_rad_s),
            steering_rad_s: half(&balancer.pilot.steering_rad_s),
            accel_rad_s2: half(&balancer.accel_rad_s2),
            angle_p: half(&balancer.angle.p),
            angle_i: half(&balancer.angle.i),
            angle_d: half(&balancer.angle.d),
            speed_p: half(&balancer.speed.p),
            speed_i: half(&balancer.speed.i),
            speed_d: half(&balancer.speed.d),
            balance_point_rad: half(&balancer.balance_point_rad()),
            battery_v: half(&self.battery.volts()),
            travel_m: settings.times(balancer.pilot.travel_rad, Setting::WheelRadius),
            heading_rad: balancer.pilot.turned_rad * self.wheels.yaw_per_rad(),
        };
        self.streams.encoder.put(self.streams.sequence, &telemetry);
    }

    /// A `Status`, as bytes: the reply and the black box share this one copy of the code.
    #[inline(never)]
    pub(crate) fn write_status(&self, bytes: &mut [u8; Status::LEN]) {
        let status = Status {
            battery_v: Half::new(self.battery.volts()),
            lowest_battery_v: Half::new(self.battery.lowest_volts()),
            flags: self.flags(),
            tick: self.ticks,
            mode: self.mode,
            fault: self.fault,
            bus_errors: self.sensor.bus_errors,
            sensor_resets: self.sensor.setup.resets,
            clipped: self.sensor.clipped,
            stalls: self.stalls,
            missed_ticks: self.missed_ticks,
            aborted: self.excite.aborted,
        };
        status.write(bytes);
    }

    #[inline(never)]
    fn flags(&self) -> u8 {
        let flag = |set: bool, mask: u8| if set { mask } else { 0 };
        let busy =
            self.balancer.pilot.is_moving() || self.spin.is_running() || self.excite.is_running();
        flag(self.stillness.is_still(), flags::STILL)
            | flag(busy, flags::BUSY)
            | flag(
                self.store.is_busy() || self.radio.is_storing() || self.black_box.is_writing(),
                flags::STORING,
            )
            | flag(self.store.is_on_trial(), flags::TRIAL)
            | flag(self.battery.is_low(), flags::BATTERY_LOW)
            | flag(self.balancer.limited, flags::LIMITED)
            | flag(self.balancer.in_hand, flags::IN_HAND)
            | flag(self.store.is_unsaved(), flags::UNSAVED)
    }
}

/// By reference, which is 8 bytes of flash shorter at each call.
#[inline(never)]
fn half(value: &f32) -> Half {
    Half::new(*value)
}
