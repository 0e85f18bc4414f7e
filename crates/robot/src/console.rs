//! The serial line: sorts what comes in into frames and text, and sends frames out.

use control::Command;
use control::math::exceeds;
use protocol::frame::{Decoder, Encoder, Frame, MAX_TO_ROBOT, OVERHEAD, VERSION};
use protocol::messages::Drive;
use protocol::settings::Setting;

use crate::Robot;
use crate::board::Board;
use crate::text::{Intent, Text};

/// The most bytes read in a tick: a few more than the 23 that the line can bring.
const BYTES_PER_TICK: u8 = 26;
/// The longest reply, between its zeros.
pub const MAX_REPLY: usize = 32;
/// A speed or steering beyond this is a mistake, not a wish to go fast.
const ABSURD_RAD_S: f32 = 300.0;
/// For this long after a frame, a stray byte of a damaged one cannot be a letter command.
const FRAMED_ROUNDS: u16 = 50;

/// A request that waits for its turn.
#[derive(Clone, Debug, Default)]
pub struct Pending {
    pub waiting: bool,
    pub version: u8,
    pub kind: u8,
    pub sequence: u8,
    pub len: u8,
    pub checksum: u16,
    pub payload: [u8; MAX_TO_ROBOT - OVERHEAD],
}

#[derive(Clone, Debug, Default)]
pub struct Console {
    /// The sequence number and checksum of the request that `reply` answers.
    pub answered: Option<(u8, u16)>,
    pub reply_due: bool,
    pub request: Pending,
    pub reply: Encoder<MAX_REPLY>,
    pub dialect: u8,
    text: Text,
    decoder: Decoder<MAX_TO_ROBOT>,
}

impl Pending {
    #[inline(always)]
    fn keep(&mut self, frame: &Frame) {
        (self.version, self.kind, self.sequence) = (frame.version, frame.kind, frame.sequence);
        (self.checksum, self.len, self.waiting) = (frame.checksum, frame.payload.len() as u8, true);
        for (kept, &byte) in self.payload.iter_mut().zip(frame.payload) {
            *kept = byte;
        }
    }
}

impl Robot {
    /// In each tick: reads what has come, as far as the first whole frame. While a request waits
    /// for its turn, at most a round, the board's buffer holds what follows it.
    #[inline(always)]
    pub(crate) fn listen(&mut self, board: &mut impl Board) {
        let mut intent = self.console.text.idle();
        for _ in 0..BYTES_PER_TICK {
            let Some(byte) = (!self.console.request.waiting)
                .then(|| board.receive())
                .flatten()
            else {
                break;
            };
            self.radio.hear(byte);
            let console = &mut self.console;
            if let Some(frame) = console.decoder.push(byte) {
                match frame.parse::<Drive>() {
                    Some(drive) if frame.version == VERSION => {
                        self.drive(drive.speed_rad_s, drive.steering_rad_s)
                    }
                    _ => console.request.keep(&frame),
                }
                self.silent_rounds = 0;
                self.radio.give_way();
                return;
            }
            if !console.decoder.inside()
                && let Some(heard) = console.text.push(console.dialect, byte)
            {
                intent = Some(heard);
                if !matches!(heard, Intent::Mov | Intent::Drive) {
                    break;
                }
            }
        }
        if let Some(intent) = intent {
            self.obey(board, intent);
        }
    }

    #[inline(never)]
    fn drive(&mut self, speed_rad_s: f32, steering_rad_s: f32) {
        if !exceeds(speed_rad_s, ABSURD_RAD_S) && !exceeds(steering_rad_s, ABSURD_RAD_S) {
            self.command = Command {
                speed_rad_s,
                steering_rad_s,
            };
            self.undriven_rounds = 0;
        }
    }

    #[inline(always)]
    fn obey(&mut self, board: &mut impl Board, intent: Intent) {
        let is_mov = intent == Intent::Mov;
        if is_mov {
            self.radio.give_way();
        } else if self.radio.is_talking() || self.silent_rounds < FRAMED_ROUNDS {
            // A module's replies are full of letters too.
            return;
        }
        let settings = &self.store.settings;
        match intent {
            Intent::Mov | Intent::Drive => {
                let stick = self.console.text.stick;
                let (mut speed, mut steering) = (hundredths(stick.forward), hundredths(stick.left));
                if !is_mov {
                    speed = settings.times(speed, Setting::MaxSpeed);
                    steering = settings.times(steering, Setting::MaxSteering);
                }
                self.drive(speed, steering);
            }
            Intent::Stop => self.halt(),
            Intent::MotorsOff => self.hold(board, true),
            Intent::Arm => self.arm(board),
            Intent::Status | Intent::Unknown => {}
        }
        if !is_mov && self.console.dialect == protocol::settings::dialect::TERMINAL {
            let head = if intent == Intent::Unknown {
                *b"? "
            } else {
                *b"ok"
            };
            let (mode, fault) = (b'0' + self.mode as u8, b'0' + self.fault as u8);
            send_all(
                board,
                &[
                    head[0], head[1], b' ', b'm', mode, b' ', b'f', fault, b'\r', b'\n',
                ],
            );
        }
    }
}

#[inline(never)]
fn hundredths(value: i16) -> f32 {
    f32::from(value) * 0.01
}

#[inline(never)]
pub fn send_all(board: &mut impl Board, bytes: &[u8]) {
    for &byte in bytes {
        board.send(byte);
    }
}

/// Sends a sealed frame between its zeros.
#[inline(never)]
pub fn send_frame(board: &mut impl Board, sealed: &[u8]) {
    send_all(board, &[0]);
    send_all(board, sealed);
    send_all(board, &[0]);
}
