//! What the sketch hears: the paper's `mov`, and enough of teeter's frames for the app or a script to
//! drive it and watch it.

use protocol::codes::{Mode, Refusal};
use protocol::frame::{self, Decoder, Frame};
use protocol::messages::{
    Arm, Baud, Done, Drive, Get, GetBaud, GetStatus, Hello, Hold, Identity, MotorsOff, Refused,
    Set, Status, Stop, Stream, Telemetry, Value,
};
use protocol::settings::{COUNT, Setting, dialect};
use protocol::wire::{Half, Message};
use robot::board::Board;
use robot::text::{Intent, Text};

use super::{ADDRESS, Law, Sketch, TICK_S, WARM_UP_TICKS};

/// The ticks in the unit of a stream's period.
const STREAM_TICKS: u32 = protocol::TICK_HZ as u32 / 100;

#[derive(Clone, Debug, Default)]
pub struct Console {
    pub held: bool,
    text: Text,
    decoder: Decoder,
    command: Drive,
    command_tick: u32,
    telemetry_period: u8,
}

impl<L: Law> Sketch<L> {
    /// In each tick.
    pub(super) fn listen(&mut self, board: &mut impl Board) {
        let mut decoder = std::mem::take(&mut self.console.decoder);
        let mut heard = self.console.text.idle();
        while let Some(byte) = board.receive() {
            if let Some(frame) = decoder.push(byte) {
                let reply = self.answer(&frame);
                send(board, &reply);
            } else if !decoder.inside() {
                heard = self.console.text.push(dialect::MOV, byte).or(heard);
            }
        }
        self.console.decoder = decoder;
        if heard == Some(Intent::Mov) {
            let stick = self.console.text.stick;
            self.command(Drive {
                speed_rad_s: f32::from(stick.forward) / 100.0,
                steering_rad_s: f32::from(stick.left) / 100.0,
            });
        }
        let console = &mut self.console;
        if (self.ticks - console.command_tick) as f32 * TICK_S
            > self.settings[Setting::SilenceTimeout]
        {
            console.command = Drive::default();
        }
        self.reading.drive_speed_rad_s = console.command.speed_rad_s;
        self.reading.drive_steering_rad_s = console.command.steering_rad_s;
        if self
            .ticks
            .is_multiple_of(STREAM_TICKS * u32::from(console.telemetry_period))
        {
            send(board, &encode(0, &self.telemetry()));
        }
    }

    fn command(&mut self, drive: Drive) {
        if drive.speed_rad_s.is_finite() && drive.steering_rad_s.is_finite() {
            (self.console.command, self.console.command_tick) = (drive, self.ticks);
        }
    }

    fn answer(&mut self, frame: &Frame<'_>) -> Vec<u8> {
        let sequence = frame.sequence;
        let refused = |reason| encode(sequence, &Refused { reason });
        if let Some(drive) = frame.parse() {
            self.command(drive);
            return Vec::new();
        }
        match frame.kind {
            Hello::KIND => return encode(sequence, &identity()),
            GetBaud::KIND => {
                return encode(
                    sequence,
                    &Baud {
                        baud: protocol::BAUD,
                    },
                );
            }
            GetStatus::KIND => {
                let (tick, mode) = (self.ticks, self.mode());
                return encode(
                    sequence,
                    &Status {
                        tick,
                        mode,
                        ..Status::default()
                    },
                );
            }
            Get::KIND | Set::KIND => {
                return self.setting(frame).map_or_else(
                    || refused(Refusal::OutOfRange),
                    |value| encode(sequence, &value),
                );
            }
            Stream::KIND => {
                self.console.telemetry_period =
                    frame.parse::<Stream>().unwrap_or_default().telemetry_period
            }
            Stop::KIND => self.command(Drive::default()),
            MotorsOff::KIND | Hold::KIND => self.console.held = true,
            Arm::KIND => self.console.held = false,
            _ => return refused(Refusal::Unsupported),
        }
        encode(sequence, &Done {})
    }

    /// A change lasts until the next reset.
    fn setting(&mut self, frame: &Frame<'_>) -> Option<Value> {
        // A `Set` begins with the field of a `Get`.
        let Get { id } = Get::read(frame.payload)?;
        let row = protocol::settings::DEFINITIONS.get(usize::from(id))?;
        if let Some(Set { value, .. }) = frame.parse() {
            self.settings[row.setting] = Some(value).filter(|&value| row.range.allows(value))?;
        }
        let value = self.settings[row.setting];
        Some(Value { id, value })
    }

    fn mode(&self) -> Mode {
        match (self.console.held, self.balancing) {
            (true, _) => Mode::Held,
            (_, true) => Mode::Balancing,
            _ if self.ticks < WARM_UP_TICKS => Mode::Calibrating,
            _ => Mode::Ready,
        }
    }

    fn telemetry(&self) -> Telemetry {
        let reading = &self.reading;
        Telemetry {
            tick: self.ticks,
            mode: self.mode(),
            pitch_rad: Half::new(reading.pitch_rad),
            pitch_rate_rad_s: Half::new(reading.pitch_rate_rad_s),
            speed_rad_s: Half::new((reading.left_rad_s + reading.right_rad_s) / 2.0),
            target_speed_rad_s: Half::new(reading.drive_speed_rad_s),
            steering_rad_s: Half::new((reading.right_rad_s - reading.left_rad_s) / 2.0),
            travel_m: self.travel_m,
            heading_rad: self.heading_rad,
            ..Telemetry::default()
        }
    }
}

fn identity() -> Identity {
    Identity {
        settings: COUNT as u8,
        stored: 1,
        sensor_address: ADDRESS,
        sensor_id: ADDRESS,
        ..Identity::default()
    }
}

fn encode(sequence: u8, message: &impl Message) -> Vec<u8> {
    frame::encode(sequence, message)
}

/// What the line has no room for is dropped, and a client asks again.
fn send(board: &mut impl Board, bytes: &[u8]) {
    if bytes.len() <= board.send_room().into() {
        bytes.iter().for_each(|&byte| board.send(byte));
    }
}
