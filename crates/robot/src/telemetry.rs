//! What the robot sends unasked. A message that does not fit the line is dropped, never awaited.

use control::skid::Phase;
use protocol::SLOW_STREAM_PERIOD;
use protocol::float::{Operand, load};
use protocol::frame::{Encoder, OVERHEAD};
use protocol::messages::{Sample, Status, Stream, Telemetry, flags};
use protocol::settings::Setting;
use protocol::wire::{Half, Message};

use crate::Robot;
use crate::board::{Board, SEND_BUFFER};
use crate::console::{MAX_REPLY, send_frame};
use crate::counters::count_byte;

#[derive(Clone, Copy, Debug, Default)]
struct Pace {
    period_rounds: u8,
    elapsed_rounds: u8,
}

impl Pace {
    /// Once a round: how many rounds overdue a message is, plus one; or 0.
    #[inline(never)]
    fn urgency(&mut self) -> u8 {
        let elapsed = count_byte(&mut self.elapsed_rounds);
        // With a period of 0 this takes 255 away.
        elapsed.saturating_sub(self.period_rounds.wrapping_sub(1))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Streams {
    telemetry: Pace,
    samples: Pace,
    /// Rounds since the last message.
    quiet_rounds: u8,
    /// Counts the messages sent, so that a client can see losses on the way.
    sequence: u8,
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
        const { assert!(ROOM <= SEND_BUFFER) };
        let streams = &mut self.streams;
        let (telemetry, samples) = (streams.telemetry.urgency(), streams.samples.urgency());
        let too_soon =
            count_byte(&mut streams.quiet_rounds) < SLOW_STREAM_PERIOD && self.radio.is_slow();
        if board.send_room() < ROOM || too_soon {
            return;
        }
        let mut encoder = Encoder::<{ Telemetry::LEN + OVERHEAD }>::new();
        match self.sensor.raw() {
            Some(raw) if samples > telemetry => {
                streams.samples.elapsed_rounds = 0;
                let payload = encoder.begin::<Sample>();
                Sample::tick.write(payload, self.ticks);
                let (words, _) = payload[Sample::ax.at..].as_chunks_mut();
                for (word, value) in words.iter_mut().zip(raw) {
                    *word = value.to_le_bytes();
                }
            }
            _ if telemetry > 0 => {
                streams.telemetry.elapsed_rounds = 0;
                self.write_telemetry(encoder.begin::<Telemetry>());
            }
            _ => return,
        }
        let sequence = self.streams.sequence;
        (self.streams.sequence, self.streams.quiet_rounds) = (sequence.wrapping_add(1), 0);
        send_frame(board, encoder.sealed(sequence));
    }

    #[inline(always)]
    fn write_telemetry(&self, to: &mut [u8]) {
        let (balancer, trajectory) = (&self.balancer, &self.balancer.trajectory);
        Telemetry::tick.write(to, self.ticks);
        Telemetry::mode.write(to, self.mode);
        Telemetry::fault.write(to, self.fault);
        Telemetry::flags.write(to, self.flags());
        Telemetry::pitch_rad.write(to, half(&self.sensed.pitch_rad));
        Telemetry::pitch_rate_rad_s.write(to, half(&self.sensed.rate_rad_s));
        Telemetry::target_pitch_rad.write(to, half(&balancer.target_pitch_rad));
        Telemetry::speed_rad_s.write(to, half(&balancer.speed_rad_s));
        Telemetry::target_speed_rad_s.write(to, half(&trajectory.speed_rad_s));
        Telemetry::steering_rad_s.write(to, half(&trajectory.steering_rad_s));
        Telemetry::accel_rad_s2.write(to, half(&balancer.accel_rad_s2));
        Telemetry::angle_p.write(to, half(&balancer.angle.p));
        Telemetry::angle_i.write(to, half(&balancer.angle.i));
        Telemetry::angle_d.write(to, half(&balancer.angle.d));
        Telemetry::speed_p.write(to, half(&balancer.speed.p));
        Telemetry::speed_i.write(to, half(&balancer.speed.i));
        Telemetry::speed_d.write(to, half(&balancer.speed.d));
        Telemetry::balance_point_rad.write(to, Half::new(balancer.balance_point_rad()));
        Telemetry::battery_v.write(to, self.battery.volts());
        let radius_m = &self.store.settings[Setting::WheelRadius];
        Telemetry::travel_m.write(to, load(&trajectory.travel_rad).times(radius_m));
        Telemetry::heading_rad.write(to, self.wheels.yaw_per_rad().times(&trajectory.turned_rad));
    }

    /// A `Status`, as bytes: the reply and the black box share this one copy of the code.
    #[inline(never)]
    pub(crate) fn write_status(&self, to: &mut [u8; Status::LEN]) {
        Status::battery_v.write(to, self.battery.volts());
        Status::lowest_battery_v.write(to, self.battery.lowest_volts());
        Status::flags.write(to, self.flags());
        Status::tick.write(to, self.ticks);
        Status::mode.write(to, self.mode);
        Status::fault.write(to, self.fault);
        Status::bus_errors.write(to, self.sensor.bus_errors);
        Status::sensor_resets.write(to, self.sensor.setup.resets);
        Status::clipped.write(to, self.sensor.clipped);
        Status::stalls.write(to, self.stalls);
        Status::missed_ticks.write(to, self.missed_ticks);
        Status::aborted.write(to, self.excite.aborted);
    }

    #[inline(never)]
    fn flags(&self) -> u8 {
        let flag = |set: bool, mask: u8| if set { mask } else { 0 };
        let is_free = self.balancer.skid.phase == Phase::Free;
        let busy = !is_free
            || self.balancer.trajectory.is_moving()
            || self.spin.is_running()
            || self.excite.is_running();
        flag(self.stillness.is_still(), flags::STILL)
            | flag(busy, flags::BUSY)
            | flag(
                self.store.is_busy() || self.radio.is_storing() || self.black_box.is_writing(),
                flags::STORING,
            )
            | flag(self.store.is_on_trial(), flags::TRIAL)
            | flag(self.battery.is_low(), flags::BATTERY_LOW)
            | flag(self.balancer.limited, flags::LIMITED)
            | flag(self.balancer.in_hand && is_free, flags::IN_HAND)
            | flag(self.store.is_unsaved(), flags::UNSAVED)
    }
}

/// By reference, which is 8 bytes of flash shorter at each call.
#[inline(never)]
fn half(value: &f32) -> Half {
    Half::new(*value)
}
