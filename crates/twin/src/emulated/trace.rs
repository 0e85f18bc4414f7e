//! What a logic analyser would keep of a program's doings, to tell what it waits for.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use emulator::{Drive, PINS};

const SERIAL_TAIL_BYTES: usize = 160;
const MOTION_DATA: RangeInclusive<u8> = 0x3b..=0x48;
const FIFO_COUNT: u8 = 0x72;
const FIFO_DATA: u8 = 0x74;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Expect {
    Address,
    Register,
    FirstRead,
    #[default]
    Data,
}

/// What the I2C bus has carried.
#[derive(Clone, Copy, Default)]
pub struct Traffic {
    /// The last address, if nothing answered it.
    pub unanswered: Option<u8>,
    /// The register at which the last read began, and its value.
    pub last_read: Option<(u8, u8)>,
    pub read_motion: bool,
    pub read_fifo_count: bool,
}

/// The traces that a program leaves on its pins.
#[derive(Clone, Default)]
pub struct Trace {
    expect: Expect,
    register: u8,
    pub traffic: Traffic,
    serial_tail: VecDeque<u8>,
    pub rises: [u32; PINS as usize],
    pub is_output: [bool; PINS as usize],
    pub watchdog_resets: u32,
}

impl Trace {
    pub fn pin(&mut self, pin: u8, drive: Drive) {
        let pin = usize::from(pin);
        self.rises[pin] = self.rises[pin].saturating_add((drive == Drive::High).into());
        self.is_output[pin] = matches!(drive, Drive::Low | Drive::High);
    }

    pub fn serial(&mut self, byte: u8) {
        if self.serial_tail.len() == SERIAL_TAIL_BYTES {
            self.serial_tail.pop_front();
        }
        self.serial_tail.push_back(byte);
    }

    pub fn i2c_start(&mut self) {
        self.expect = Expect::Address;
    }

    pub fn i2c_write(&mut self, byte: u8, acknowledged: bool) {
        self.expect = match self.expect {
            Expect::Address => {
                self.traffic.unanswered = (!acknowledged).then_some(byte >> 1);
                if byte & 1 == 0 {
                    Expect::Register
                } else {
                    Expect::FirstRead
                }
            }
            Expect::Register => {
                self.register = byte;
                Expect::Data
            }
            _ => Expect::Data,
        };
    }

    pub fn i2c_read(&mut self, byte: u8) {
        if std::mem::take(&mut self.expect) == Expect::FirstRead {
            let (register, traffic) = (self.register, &mut self.traffic);
            traffic.last_read = Some((register, byte));
            traffic.read_motion |= MOTION_DATA.contains(&register) || register == FIFO_DATA;
            traffic.read_fifo_count |= register == FIFO_COUNT;
        }
    }

    /// The last line that holds anything, with only printable ASCII in it.
    pub fn last_line(&self) -> Option<String> {
        let printable = |&byte: &u8| match byte {
            b' '..=b'~' | b'\r' | b'\n' => char::from(byte),
            b'\t' => ' ',
            _ => '?',
        };
        let text: String = self.serial_tail.iter().map(printable).collect();
        text.rsplit(['\r', '\n'])
            .map(str::trim)
            .find(|line| !line.is_empty())
            .map(str::to_owned)
    }
}
