//! The two-wire interface, as a master. A START or a STOP takes one clock period, a byte nine.

use super::registers::{TWBR, TWCR, TWDR, TWSR};
use crate::violation::Violations;
use crate::{CLOCK_HZ, NEVER, Violation, Wiring};

// TWCR
const DONE: u8 = 0x80;
const ACKNOWLEDGE: u8 = 0x40;
const START: u8 = 0x20;
const STOP: u8 = 0x10;
const COLLISION: u8 = 0x08;
const ENABLE: u8 = 0x04;
const INTERRUPT: u8 = 0x01;

// TWSR. A missing acknowledge adds `NACK` to the code.
const STARTED: u8 = 0x08;
const RESTARTED: u8 = 0x10;
const WRITE_ADDRESSED: u8 = 0x18;
const WRITTEN: u8 = 0x28;
const ARBITRATION_LOST: u8 = 0x38;
const READ_ADDRESSED: u8 = 0x40;
const READ: u8 = 0x50;
const NACK: u8 = 0x08;
const NO_STATUS: u8 = 0xf8;

const FASTEST_PERIOD_CYCLES: u64 = CLOCK_HZ / 400_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operation {
    Start,
    Write,
    Read { byte: u8, ack: bool },
    Stop,
}

/// What the next byte on the bus is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    NotMaster,
    Address,
    Writing,
    Reading,
}

#[derive(Clone)]
pub struct Twi {
    bit_rate: u8,
    prescale: u8,
    status: u8,
    data: u8,
    control: u8,
    phase: Phase,
    /// What is on the bus, and the cycle at which it ends.
    busy: Option<(Operation, u64)>,
}

impl Default for Twi {
    fn default() -> Self {
        Self {
            bit_rate: 0,
            prescale: 0,
            status: NO_STATUS,
            data: 0xff,
            control: 0,
            phase: Phase::NotMaster,
            busy: None,
        }
    }
}

impl Twi {
    pub fn reset(&mut self, now: u64, wiring: &mut impl Wiring) {
        self.let_go(now, wiring);
        *self = Self::default();
    }

    fn let_go(&mut self, now: u64, wiring: &mut impl Wiring) {
        if self.phase != Phase::NotMaster {
            wiring.i2c_abandoned(now);
        }
        (self.phase, self.busy) = (Phase::NotMaster, None);
    }

    pub fn enabled(&self) -> bool {
        self.control & ENABLE != 0
    }

    pub fn requests(&self) -> bool {
        self.control & (DONE | INTERRUPT) == DONE | INTERRUPT
    }

    pub fn next_event(&self) -> u64 {
        self.busy.map_or(NEVER, |(_, ends)| ends)
    }

    fn period_cycles(&self) -> u64 {
        16 + 2 * (u64::from(self.bit_rate) << (2 * self.prescale))
    }

    pub fn read(&self, address: u8) -> u8 {
        match address {
            TWBR => self.bit_rate,
            TWSR => {
                self.prescale
                    | if self.control & DONE == 0 {
                        NO_STATUS
                    } else {
                        self.status
                    }
            }
            TWDR => self.data,
            _ => self.control,
        }
    }

    pub fn write(
        &mut self,
        address: u8,
        value: u8,
        now: u64,
        wiring: &mut impl Wiring,
        violations: &mut Violations,
    ) {
        match address {
            TWBR => self.bit_rate = value,
            TWSR => self.prescale = value & 3,
            TWDR if self.control & DONE == 0 => self.control |= COLLISION,
            TWDR => (self.data, self.control) = (value, self.control & !COLLISION),
            _ => {
                debug_assert_eq!(address, TWCR);
                // A STOP that is on its way keeps its bit until it is out.
                let stopping = if matches!(self.busy, Some((Operation::Stop, _))) {
                    STOP
                } else {
                    0
                };
                let kept = self.control & (DONE & !value | COLLISION);
                self.control = kept | stopping | value & !(DONE | COLLISION | 0x02);
                if !self.enabled() {
                    self.control &= !STOP;
                    self.let_go(now, wiring);
                } else if self.control & DONE == 0 && self.busy.is_none() {
                    self.begin(now, wiring);
                    if self.busy.is_some() && self.period_cycles() < FASTEST_PERIOD_CYCLES {
                        violations.note(now, Violation::I2cTooFast);
                    }
                }
            }
        }
    }

    fn begin(&mut self, now: u64, wiring: &mut impl Wiring) {
        if self.phase == Phase::NotMaster {
            self.control &= !STOP;
        }
        let (operation, periods) = match self.phase {
            _ if self.control & STOP != 0 => (Operation::Stop, 1),
            _ if self.control & START != 0 => (Operation::Start, 1),
            Phase::NotMaster => return,
            Phase::Address | Phase::Writing => (Operation::Write, 9),
            Phase::Reading => {
                let ack = self.control & ACKNOWLEDGE != 0;
                (
                    Operation::Read {
                        byte: wiring.i2c_read(now, ack),
                        ack,
                    },
                    9,
                )
            }
        };
        let stretch = if periods > 1 {
            wiring.i2c_stretch_cycles()
        } else {
            0
        };
        self.busy = Some((operation, now + periods * self.period_cycles() + stretch));
    }

    pub fn act(&mut self, now: u64, wiring: &mut impl Wiring) {
        let Some((operation, _)) = self.busy.take() else {
            return;
        };
        let held = wiring.i2c_held(now);
        if held.scl || held.sda && matches!(operation, Operation::Start | Operation::Stop) {
            // The hardware has no timeout: it waits for the line, for ever if need be.
            self.busy = Some((operation, now + 9 * self.period_cycles()));
            return;
        }
        self.status = match operation {
            Operation::Stop => {
                wiring.i2c_stop(now);
                self.phase = Phase::NotMaster;
                self.control &= !STOP;
                return self.begin(now, wiring);
            }
            Operation::Start => {
                wiring.i2c_start(now);
                let before = std::mem::replace(&mut self.phase, Phase::Address);
                if before == Phase::NotMaster {
                    STARTED
                } else {
                    RESTARTED
                }
            }
            // A one that reads back as a zero looks like another master's doing.
            Operation::Write if held.sda && self.data != 0 => self.lose_arbitration(now, wiring),
            Operation::Read { ack: false, .. } if held.sda => self.lose_arbitration(now, wiring),
            Operation::Write => self.finish_write(wiring.i2c_write(now, self.data) || held.sda),
            Operation::Read { byte, ack } => {
                self.data = if held.sda { 0 } else { byte };
                if ack { READ } else { READ + NACK }
            }
        };
        self.control |= DONE;
    }

    fn lose_arbitration(&mut self, now: u64, wiring: &mut impl Wiring) -> u8 {
        self.let_go(now, wiring);
        ARBITRATION_LOST
    }

    fn finish_write(&mut self, acknowledged: bool) -> u8 {
        let status;
        (self.phase, status) = match self.phase {
            Phase::Address if self.data & 1 == 1 => (Phase::Reading, READ_ADDRESSED),
            Phase::Address => (Phase::Writing, WRITE_ADDRESSED),
            _ => (Phase::Writing, WRITTEN),
        };
        if acknowledged { status } else { status + NACK }
    }
}
