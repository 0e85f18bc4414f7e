//! The serial line: sorts what comes in into frames and text, and sends frames out.

use control::Command;
use protocol::crc::Crc;
use protocol::float::is_beyond;
use protocol::frame::{Decoder, Encoder, MAX_TO_ROBOT, VERSION};
use protocol::messages::Drive;
use protocol::settings::Setting;
use protocol::wire::Message;

use crate::board::Board;
use crate::text::{Intent, Text};
use crate::{Robot, constants};

/// The most bytes read in a tick: a few more than the 23 that the line can bring.
const BYTES_PER_TICK: u8 = 26;
/// The longest reply, between its zeros.
pub const MAX_REPLY: usize = 32;
/// A speed or steering beyond this is a mistake, not a wish to go fast.
const ABSURD_RAD_S: f32 = 300.0;
/// For this long after a frame, a stray byte of a damaged one cannot be a letter command.
const FRAMED_ROUNDS: u16 = 50;

#[derive(Clone, Debug, Default)]
pub struct Console {
    /// Whether the decoder holds a request that waits for its turn.
    pub waiting: bool,
    pub request: Decoder<MAX_TO_ROBOT>,
    /// Whether `reply` is kept for a repeat of the request with this number and checksum.
    pub answered: bool,
    pub answered_sequence: u8,
    pub answered_checksum: Crc,
    pub reply_due: bool,
    pub reply: Encoder<MAX_REPLY>,
    pub dialect: u8,
    text: Text,
}

impl Robot {
    /// In each tick: reads what has come, as far as the first whole frame. While a request waits
    /// for its turn, at most a round, the board's buffer holds what follows it.
    #[inline(always)]
    pub(crate) fn listen(&mut self, board: &mut impl Board) {
        let mut intent = self.console.text.idle();
        // New bytes would change the numbers of a command that a pause has ended.
        let most = if intent.is_some() { 0 } else { BYTES_PER_TICK };
        for _ in 0..most {
            let Some(byte) = (!self.console.waiting).then(|| board.receive()).flatten() else {
                break;
            };
            self.radio.hear(byte);
            let console = &mut self.console;
            let request = &mut console.request;
            if request.completes(byte) {
                match request.read::<Drive>() {
                    Some(drive)
                        if request.kind() == Drive::KIND && request.version() == VERSION =>
                    {
                        self.drive(drive.speed_rad_s, drive.steering_rad_s)
                    }
                    _ => console.waiting = true,
                }
                self.silent_rounds = 0;
                self.radio.give_way();
                return;
            }
            if !request.inside()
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
        if !is_beyond(speed_rad_s, ABSURD_RAD_S) && !is_beyond(steering_rad_s, ABSURD_RAD_S) {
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
        let mut obeyed = true;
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
            Intent::MotorsOff => self.switch_motors_off(board),
            Intent::Arm => self.arm(board),
            Intent::GetUp => obeyed = self.get_up(board).is_ok(),
            Intent::Park => obeyed = self.park(board).is_ok(),
            Intent::Status => {}
            Intent::Unknown => obeyed = false,
        }
        if !is_mov && self.console.dialect == protocol::settings::dialect::TERMINAL {
            if obeyed {
                constants::UNDERSTOOD
            } else {
                constants::NOT_UNDERSTOOD
            }
            .send(board);
            send(board, b'0' + self.mode as u8);
            constants::FAULT.send(board);
            let mut units = self.fault as u8;
            if units >= 10 {
                units -= 10;
                send(board, b'1');
            }
            send(board, b'0' + units);
            constants::LINE_END.send(board);
        }
    }
}

#[inline(never)]
fn hundredths(value: i16) -> f32 {
    f32::from(value) * 0.01
}

#[inline(never)]
pub fn send(board: &mut impl Board, byte: u8) {
    board.send(byte);
}

/// Sends a sealed frame between its zeros.
#[inline(never)]
pub fn send_frame(board: &mut impl Board, sealed: &[u8]) {
    send(board, 0);
    for &byte in sealed {
        board.send(byte);
    }
    send(board, 0);
}
