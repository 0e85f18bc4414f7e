//! A bare board on a desk: an EEPROM and a serial line, with no sensor and no motors.

use std::collections::VecDeque;

use protocol::EEPROM_BYTES;
use protocol::frame::{Decoder, MAX_FRAME, encode};
use protocol::messages::Get;
use protocol::settings::{COUNT, Settings};
use protocol::wire::Request;
use robot::Robot;
use robot::board::{
    Board, Burst, BusError, Lane, MAX_TRANSFER, PinMode, Restart, SEND_BUFFER, Transfer,
};

pub struct Desk {
    robot: Robot,
    board: Bare,
    sequence: u8,
}

impl Desk {
    pub fn new(eeprom: [u8; EEPROM_BYTES]) -> Self {
        let mut board = Bare {
            eeprom,
            incoming: VecDeque::new(),
            sent: Vec::new(),
        };
        let mut robot = Robot::new();
        robot.start(&mut board);
        Self {
            robot,
            board,
            sequence: 0,
        }
    }

    pub fn run(&mut self, ticks: usize) {
        for _ in 0..ticks {
            self.robot.tick(&mut self.board);
        }
    }

    pub fn call<R: Request>(&mut self, request: &R) -> R::Reply {
        self.sequence = self.sequence.wrapping_add(1);
        self.board.incoming = encode(self.sequence, request);
        self.run(15);
        let mut decoder = Decoder::<MAX_FRAME>::new();
        self.board
            .sent
            .drain(..)
            .find_map(|byte| decoder.push(byte)?.parse())
            .expect("a reply")
    }

    pub fn settings(&mut self) -> Settings {
        Settings(std::array::from_fn::<_, COUNT, _>(|id| {
            self.call(&Get { id: id as u8 }).value
        }))
    }

    pub fn eeprom(&self) -> [u8; EEPROM_BYTES] {
        self.board.eeprom
    }
}

struct Bare {
    eeprom: [u8; EEPROM_BYTES],
    incoming: VecDeque<u8>,
    sent: Vec<u8>,
}

impl Board for Bare {
    fn queue(&mut self, _: Lane, _: &Transfer) {}
    fn collect(&mut self, _: Lane) -> Result<&[u8; MAX_TRANSFER], BusError> {
        Err(BusError::Nack)
    }
    fn clear_bus(&mut self) {}
    fn step(&mut self, bursts: &[Burst; 2]) {
        assert_eq!(
            bursts.map(|burst| burst.steps),
            [0, 0],
            "no sensor, no steps"
        );
    }
    fn set_motor_pins(&mut self, _: &[u8; 6]) {}
    fn enable_drivers(&mut self, _: bool) {}
    fn led(&mut self, _: bool) {}
    fn analog(&mut self, _: u8) -> u16 {
        0
    }
    fn set_pin(&mut self, _: u8, _: PinMode) {}
    fn is_high(&self, _: u8) -> bool {
        false
    }
    fn send_pulse(&mut self, _: u8, _: u16) {}
    fn time_pulse(&mut self, _: u8) {}
    fn timed_pulse(&self) -> u16 {
        0
    }
    fn receive(&mut self) -> Option<u8> {
        self.incoming.pop_front()
    }
    fn send_room(&self) -> u8 {
        SEND_BUFFER
    }
    fn send(&mut self, byte: u8) {
        self.sent.push(byte);
    }
    fn set_baud_divisor(&mut self, _: u16) {}
    fn eeprom_ready(&self) -> bool {
        true
    }
    fn eeprom_read(&mut self, address: u16) -> u8 {
        self.eeprom[usize::from(address)]
    }
    fn eeprom_write(&mut self, address: u16, byte: u8) {
        self.eeprom[usize::from(address)] = byte;
    }
    fn restart(&self) -> Restart {
        Restart::PowerOn
    }
    fn noinit(&self) -> u8 {
        0
    }
    fn set_noinit(&mut self, _: u8) {}
    fn missed_ticks(&mut self) -> u8 {
        0
    }
}
