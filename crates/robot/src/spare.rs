//! The pins that have no job, and what a client may ask of them: levels, voltages, servos, a sonar.
//!
//! The board times one pulse at a time. So a servo's begins in one turn of a round, and a sonar's
//! trigger in the turn before that, by which time the last round's pulse has ended.

use protocol::codes::{PinMode, Refusal};
use protocol::messages::{PinReading, Ping, ReadPin, Servo, SetPin};
use protocol::pins::{self, A0, NONE, SERVO_US};
use protocol::wire::Message;

use crate::Robot;
use crate::board::Board;
use crate::requests::{Result, require};

/// Twice what an HC-SR04 needs.
const TRIGGER_US: u16 = 20;

#[derive(Clone, Debug, Default)]
pub struct Spare {
    /// The last conversion of each of A0 to A3.
    analog: [u16; 4],
    /// They take turns, a round each. A free one has no pin.
    servos: [Servo; 2],
}

impl Spare {
    /// In each tick. The converter goes round all four pins, so nothing ever waits for it.
    #[inline(always)]
    pub fn convert(&mut self, board: &mut impl Board, tick: u8) {
        self.analog[usize::from(tick & 3)] = board.analog(tick.wrapping_add(1) & 3);
    }

    /// What a pin read last, or 0 if it is none of the four.
    #[inline(never)]
    pub fn counts(&self, pin: u8) -> u16 {
        let channel = usize::from(pin.wrapping_sub(A0));
        self.analog.get(channel).copied().unwrap_or(0)
    }

    pub fn release_servos(&mut self) {
        (self.servos[0].pin, self.servos[1].pin) = (NONE, NONE);
    }
}

impl Robot {
    /// While the motors' pins are in doubt, any pin may be one of them.
    #[inline(never)]
    fn is_spare(&self, pin: u8) -> bool {
        pins::may_be_spare(pin) && self.pins.leaves(pin) && pin != self.battery.pin()
    }

    /// Once a round.
    #[inline(always)]
    pub(crate) fn pulse_servo(&mut self, board: &mut impl Board) {
        // A round has an odd number of ticks.
        let Servo { pin, pulse_us } = self.spare.servos[usize::from(self.ticks as u8 & 1)];
        if self.is_spare(pin) {
            board.send_pulse(pin, pulse_us);
        }
    }

    /// Gives a pin a new use, which ends a servo's hold on it.
    #[inline(never)]
    fn take_pin(&mut self, board: &mut impl Board, pin: u8, mode: PinMode) {
        for servo in &mut self.spare.servos {
            if servo.pin == pin {
                servo.pin = NONE;
            }
        }
        board.set_pin(pin, mode);
    }

    #[inline(always)]
    pub(crate) fn reach_pin(&mut self, board: &mut impl Board) -> Result {
        // Each of these requests begins with a pin.
        let ReadPin { pin } = self.request()?;
        require(self.pins.are_given(), Refusal::NoPins)?;
        require(self.is_spare(pin), Refusal::NotSpare)?;
        match self.console.request.kind() {
            ReadPin::KIND => {
                let (high, counts) = (board.is_high(pin).into(), self.spare.counts(pin));
                PinReading { high, counts }.write(self.console.reply.begin::<PinReading>());
            }
            SetPin::KIND => {
                let SetPin { mode, .. } = self.request()?;
                require(mode != PinMode::Unknown, Refusal::OutOfRange)?;
                self.take_pin(board, pin, mode);
            }
            Servo::KIND => {
                let servo: Servo = self.request()?;
                require(SERVO_US.contains(&servo.pulse_us), Refusal::OutOfRange)?;
                let [first, second] = &mut self.spare.servos;
                let is_first = first.pin == pin || (first.pin == NONE && second.pin != pin);
                let place = if is_first { first } else { second };
                require(place.pin == NONE || place.pin == pin, Refusal::NoServo)?;
                *place = servo;
            }
            _ => {
                let Ping { echo_pin, .. } = self.request()?;
                require(
                    self.is_spare(echo_pin) && echo_pin != pin,
                    Refusal::NotSpare,
                )?;
                self.take_pin(board, echo_pin, PinMode::PullUp);
                self.take_pin(board, pin, PinMode::Low);
                require(!board.is_high(echo_pin), Refusal::Busy)?;
                board.time_pulse(echo_pin);
                board.send_pulse(pin, TRIGGER_US);
            }
        }
        Ok(())
    }
}
