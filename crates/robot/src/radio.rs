//! Sets up the Bluetooth module at boot, alone, since it shares its pins with USB.
//!
//! It looks for a module at each likely rate, asks which kind it is, names it, moves it to 115200
//! baud and checks that. Between tries it listens at 115200, and any valid message ends it all
//! until the next boot. With the setting `baud` at 9600 it leaves the module alone, and moves to that
//! rate itself after the first listen. What it found is kept in the EEPROM:
//!
//! | Byte | Holds |
//! |---|---|
//! | 0 | The format's version, 1 |
//! | 1 | The `Radio` code |
//! | 2 | The rate at which it was found, as an index into [`RATES`] |
//! | 3 to 14 | The name, padded with zeros |
//! | 15, 16 | The checksum of all before, low byte first |

use protocol::codes::{Radio, Restart};
use protocol::crc::Crc;
use protocol::{BAUD, SLOW_BAUD};

use crate::board::Board;
use crate::console::send;
use crate::constants::{self, RATES};
use crate::storage::{self, SLOTS_END};

/// The last of the [`RATES`].
const SLOWEST: u8 = 7;
/// Where 115200 is among them. Unless a set-up was requested, the search ends there.
const HOME: u8 = 2;
/// Where 9600 is, and where the rates below it begin.
const SLOW: u8 = 0;
const BELOW_SLOW: u8 = 5;

const VERSION: u8 = 1;
const RECORD_BYTES: usize = 17;
const STATE: usize = 1;
const RATE: usize = 2;
const NAME: core::ops::Range<usize> = 3..15;
/// The first byte after the record.
pub const RECORD_END: u16 = SLOTS_END + RECORD_BYTES as u16;
const _: () = assert!(RECORD_END as usize <= protocol::EEPROM_BYTES);

/// Waits, in rounds. An older HC-06 ends a command at a pause, answers after half a second, and
/// takes one a second; the others answer at once.
const FIRST_LISTEN: u8 = 75;
/// A module takes up to 1.5 s to start, of which the chip's own start is 65 ms.
const BOOT: u8 = 145;
const PAUSE: u8 = 55;
const SLOW_REPLY: u8 = 66;
const QUICK_REPLY: u8 = 8;
const COMMAND: u8 = 130;

/// What was last sent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Step {
    #[default]
    Done,
    /// Nothing: listening at 115200.
    Pause,
    BareAt,
    /// This ends that `AT`, and whatever the wrong rates left in the module's line before it.
    LineEnd,
    LineAt,
    /// A JDY-31 does not answer `AT`.
    LineVersion,
    /// Nothing: letting an older module get ready for its next command.
    Found,
    Version,
    OtherVersion,
    Name,
    /// An MLT-BT05's digits for the rates depend on its firmware, so its present one is read first.
    ReadBaud,
    Baud,
    Reset,
    /// Nothing: letting the module start again.
    Restarting,
    /// A line's end, for what the old rate left in the module's line.
    Flush,
    Confirm,
    /// Nothing: listening at 115200, and then going to 9600.
    BeforeSlow,
    /// Nothing, and at 9600 until the next reset.
    Slow,
}

#[derive(Clone, Debug, Default)]
pub struct RadioSetup {
    step: Step,
    wait_rounds: u8,
    rate: u8,
    /// Whether the module wants CR LF.
    lines: bool,
    heard_ok: bool,
    kind: Radio,
    /// The digit that `AT+BAUD` last gave, and then the one that it is given.
    digit: u8,
    /// The last three bytes heard.
    recent: [u8; 3],
    /// Bytes of the record still to be written.
    unwritten: u8,
    record: [u8; RECORD_BYTES],
}

impl RadioSetup {
    #[inline(always)]
    pub fn load(&mut self, board: &mut impl Board, slow: bool) {
        storage::read(board, SLOTS_END, &mut self.record);
        let [body @ .., low, high] = &self.record;
        let crc = Crc::after(body);
        if body[0] != VERSION || crc.low != *low || crc.high != *high {
            self.record = [0; RECORD_BYTES];
        }
        if slow {
            (self.step, self.wait_rounds) = (Step::BeforeSlow, FIRST_LISTEN);
        } else if !self.state().is_set_up() {
            // A quick power cycle looks like a reset, so a request always waits for the module.
            let starting = board.restart() == Restart::PowerOn || self.state() == Radio::Requested;
            (self.step, self.wait_rounds) =
                (Step::Pause, if starting { BOOT } else { FIRST_LISTEN });
        }
    }

    pub fn is_slow(&self) -> bool {
        self.step == Step::Slow
    }

    /// The line's rate, for whoever has been heard on it.
    pub fn baud(&self) -> u32 {
        if self.is_slow() { SLOW_BAUD } else { BAUD }
    }

    pub fn state(&self) -> Radio {
        Radio::from_code(self.record[STATE])
    }

    /// In hundreds of baud, or 0.
    pub fn found_at(&self, board: &impl Board) -> u16 {
        if self.record[STATE] > Radio::Requested as u8 {
            hundreds_of_baud(board, self.record[RATE])
        } else {
            0
        }
    }

    /// Asks for a set-up from the next boot on.
    pub fn request(&mut self, name: &[u8; 12]) {
        self.record[NAME].copy_from_slice(name);
        self.store(Radio::Requested);
    }

    pub fn is_storing(&self) -> bool {
        self.unwritten > 0
    }

    /// Whether the bytes on the line may be a module's, or garbled by another rate.
    pub fn is_talking(&self) -> bool {
        !matches!(
            self.step,
            Step::Done | Step::Pause | Step::BeforeSlow | Step::Slow
        )
    }

    /// Somebody is using the link: leave it alone.
    #[inline(never)]
    pub fn give_way(&mut self) {
        if self.step != Step::Done && !self.is_slow() {
            (self.step, self.wait_rounds) = (Step::Done, 1);
        }
    }

    /// Watches the line for the words that tell the modules apart.
    #[inline(always)]
    pub fn hear(&mut self, byte: u8) {
        if self.step != Step::Done {
            self.recognise(byte);
        }
    }

    #[inline(never)]
    fn recognise(&mut self, byte: u8) {
        let [_, first, second] = self.recent;
        self.recent = [first, second, byte];
        match &self.recent {
            [_, b'O', b'K'] => self.heard_ok = true,
            b"lin" | b"hc0" if !self.lines => self.kind = Radio::Hc06,
            b"HMS" if !self.lines => self.kind = Radio::Hm10,
            b".0-" if self.lines => self.kind = Radio::Hc06V3,
            b"ON=" | b"T05" | b" LE" if self.lines && self.kind == Radio::NotFound => {
                self.kind = Radio::Bt05
            }
            b"Y-3" if self.lines => (self.kind, self.heard_ok) = (Radio::Jdy31, true),
            [b'D', b'=', digit] if self.step == Step::ReadBaud => self.digit = *digit,
            _ => {}
        }
    }

    /// Once a round.
    #[inline(never)]
    pub fn work(&mut self, board: &mut impl Board) {
        if self.is_storing() && board.eeprom_ready() {
            self.unwritten -= 1;
            let byte = self
                .record
                .get(usize::from(self.unwritten))
                .copied()
                .unwrap_or(0);
            storage::update(board, SLOTS_END + u16::from(self.unwritten), byte);
        }
        if self.wait_rounds == 0 {
            return;
        }
        self.wait_rounds -= 1;
        if self.wait_rounds == 0 {
            self.step = self.following();
            self.heard_ok = false;
            self.begin(board);
        }
    }

    #[inline(always)]
    fn following(&mut self) -> Step {
        let identified = self.kind != Radio::NotFound;
        match self.step {
            Step::Pause => Step::BareAt,
            Step::BareAt | Step::LineEnd | Step::LineAt | Step::LineVersion if self.heard_ok => {
                Step::Found
            }
            Step::BareAt => Step::LineEnd,
            Step::LineEnd => Step::LineAt,
            // Only an HC-05 ships at 38400, and it answers `AT` at once, so a plain boot is back at
            // 115200 after 1.1 s of asking.
            Step::LineAt if self.rate != 1 || self.state() == Radio::Requested => Step::LineVersion,
            Step::LineVersion if self.rate == 0 && self.state() != Radio::Requested => {
                self.rate = 1;
                Step::LineEnd
            }
            Step::LineAt | Step::LineVersion => {
                let last = if self.state() == Radio::Requested {
                    SLOWEST
                } else {
                    HOME
                };
                self.rate += 1;
                if self.rate > last {
                    Step::Done
                } else {
                    Step::Pause
                }
            }
            Step::Found => Step::Version,
            Step::Version | Step::OtherVersion if identified => Step::Name,
            Step::Version => Step::OtherVersion,
            // The same digit means another rate in each dialect, and one of them locks an HM-10.
            Step::OtherVersion => self.store(Radio::Unidentified),
            Step::Name if self.rate == HOME => Step::Confirm,
            Step::Name if self.kind == Radio::Bt05 => Step::ReadBaud,
            Step::Name => self.ask_for(if self.kind == Radio::Hm10 { b'4' } else { b'8' }),
            // Three tables are known. From 9600 to 115200 they count 4 to 8, 4 down to 0, or 0 to 4,
            // where 8 is out of our reach. So a 4 is always safe, and leads to 115200 or to 9600.
            Step::ReadBaud if self.digit >= b'4' && self.rate < BELOW_SLOW => self.ask_for(b'8'),
            Step::ReadBaud => self.ask_for(b'4'),
            Step::Baud if self.kind == Radio::Bt05 && self.digit == b'8' && !self.heard_ok => {
                self.ask_for(b'0')
            }
            Step::Baud if matches!(self.kind, Radio::Jdy31 | Radio::Bt05) => Step::Reset,
            Step::Reset => Step::Restarting,
            Step::Restarting => Step::Flush,
            Step::Baud | Step::Flush => Step::Confirm,
            Step::BeforeSlow | Step::Slow => Step::Slow,
            // A module that changes its rate only at power-up is found at 115200 next time.
            Step::Confirm if self.heard_ok => self.store(self.kind),
            Step::Confirm | Step::Done => Step::Done,
        }
    }

    fn ask_for(&mut self, digit: u8) -> Step {
        self.digit = digit;
        Step::Baud
    }

    #[inline(always)]
    fn begin(&mut self, board: &mut impl Board) {
        let index = match self.step {
            Step::Done | Step::Pause | Step::Restarting | Step::Flush | Step::Confirm => HOME,
            Step::Slow => SLOW,
            _ => self.rate,
        };
        let rate = hundreds_of_baud(board, index);
        board.set_baud_divisor((20_000 + rate / 2) / rate.max(1) - 1);
        if matches!(self.step, Step::BareAt | Step::LineEnd) {
            (self.lines, self.kind) = (self.step == Step::LineEnd, Radio::NotFound);
        }
        // At the slowest rates the bytes themselves take most of the time.
        let quick = if self.rate > HOME { PAUSE } else { QUICK_REPLY };
        self.wait_rounds = match self.step {
            Step::Done | Step::Slow => return,
            Step::Restarting => return self.wait_rounds = BOOT,
            Step::Pause | Step::Found => return self.wait_rounds = PAUSE,
            Step::BareAt => SLOW_REPLY - QUICK_REPLY + quick,
            Step::LineEnd | Step::LineAt | Step::LineVersion | Step::Flush => quick,
            _ if self.lines => PAUSE,
            _ => COMMAND,
        };
        if !matches!(self.step, Step::LineEnd | Step::Flush) {
            constants::AT.send(board);
        }
        match self.step {
            Step::Version | Step::LineVersion => constants::VERSION.send(board),
            Step::Confirm if self.kind == Radio::Jdy31 => constants::VERSION.send(board),
            Step::OtherVersion if self.lines => {
                constants::VERSION.send(board);
                send(board, b'?');
            }
            Step::OtherVersion => constants::VERS.send(board),
            Step::Name => self.send_name(board),
            Step::Baud if self.kind == Radio::Hc06V3 => constants::UART.send(board),
            Step::ReadBaud => constants::BAUD.send(board),
            Step::Baud => {
                constants::BAUD.send(board);
                send(board, self.digit);
            }
            Step::Reset => constants::RESET.send(board),
            _ => {}
        }
        if self.lines {
            constants::LINE_END.send(board);
        }
    }

    #[inline(always)]
    fn send_name(&self, board: &mut impl Board) {
        constants::NAME.send(board);
        if self.kind == Radio::Hc06V3 {
            send(board, b'=');
        }
        let name = &self.record[NAME];
        if !name[0].is_ascii_graphic() {
            constants::DEFAULT_NAME.send(board);
        }
        for &byte in name.iter().take_while(|byte| byte.is_ascii_graphic()) {
            send(board, byte);
        }
    }

    #[inline(never)]
    fn store(&mut self, state: Radio) -> Step {
        [self.record[0], self.record[STATE], self.record[RATE]] = [VERSION, state as u8, self.rate];
        let [body @ .., low, high] = &mut self.record;
        Crc {
            low: *low,
            high: *high,
        } = Crc::after(body);
        self.unwritten = RECORD_BYTES as u8;
        Step::Done
    }
}

#[inline(never)]
fn hundreds_of_baud(board: &impl Board, index: u8) -> u16 {
    u16::from(board.constant(RATES.0 + (index & SLOWEST))) * 12
}
