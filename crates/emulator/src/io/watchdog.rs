//! The watchdog, and MCUSR, whose watchdog flag keeps it on.

use super::registers::MCUSR;
use crate::{NEVER, Reset, cycles_in_us};

// WDTCSR
const FLAG: u8 = 0x80;
const INTERRUPT: u8 = 0x40;
const PRESCALE: u8 = 0x27;
const CHANGE: u8 = 0x10;
const RESET: u8 = 0x08;
// MCUSR
const WATCHDOG_CAUSE: u8 = 0x08;

const CHANGE_CYCLES: u64 = 4;
/// 2,048 periods of the 128 kHz oscillator.
const SHORTEST_TIMEOUT_CYCLES: u64 = cycles_in_us(16_000);

#[derive(Clone, Default)]
pub struct Watchdog {
    control: u8,
    causes: u8,
    open_until: Option<u64>,
    kicked: u64,
    /// Set when it has run out in reset mode.
    pub bit: bool,
}

impl Watchdog {
    pub fn reset(&mut self, cause: Reset, now: u64) {
        let causes = match cause {
            Reset::PowerOn => 0x01,
            Reset::External => self.causes | 0x02,
            Reset::BrownOut => self.causes | 0x04,
            Reset::Watchdog => self.causes | WATCHDOG_CAUSE,
        };
        let control = if causes & WATCHDOG_CAUSE == 0 {
            0
        } else {
            RESET
        };
        *self = Self {
            control,
            causes,
            kicked: now,
            ..Self::default()
        };
    }

    pub fn kick(&mut self, now: u64) {
        self.kicked = now;
    }

    fn running(&self) -> bool {
        self.control & (RESET | INTERRUPT) != 0 && !self.bit
    }

    fn timeout_cycles(&self) -> u64 {
        SHORTEST_TIMEOUT_CYCLES << (self.control & 7 | self.control >> 2 & 8).min(9)
    }

    pub fn next_event(&self) -> u64 {
        if self.running() {
            self.kicked + self.timeout_cycles()
        } else {
            NEVER
        }
    }

    pub fn act(&mut self, now: u64) {
        if self.next_event() > now {
            return;
        }
        self.kicked = now;
        // With both modes on, the interrupt has one period in which to run.
        let interrupts = self.control & INTERRUPT != 0 && self.control & FLAG == 0;
        self.bit = self.control & RESET != 0 && !interrupts;
        self.control |= FLAG;
    }

    pub fn requests(&self) -> bool {
        self.control & (FLAG | INTERRUPT) == FLAG | INTERRUPT
    }

    pub fn acknowledge(&mut self) {
        self.control &= if self.control & RESET == 0 {
            !FLAG
        } else {
            !(FLAG | INTERRUPT)
        };
    }

    fn open(&self, now: u64) -> bool {
        self.open_until.is_some_and(|until| now <= until)
    }

    pub fn read(&self, address: u8, now: u64) -> u8 {
        match address {
            MCUSR => self.causes,
            _ => self.control | if self.open(now) { CHANGE } else { 0 },
        }
    }

    /// Stopping the watchdog or changing its period takes the datasheet's timed sequence.
    pub fn write(&mut self, address: u8, value: u8, now: u64) {
        if address == MCUSR {
            self.causes &= value;
            return;
        }
        if !self.running() {
            self.kicked = now;
        }
        let guarded = if self.open(now) {
            value
        } else {
            self.control | value & RESET
        };
        let forced = if self.causes & WATCHDOG_CAUSE == 0 {
            0
        } else {
            RESET
        };
        self.control = self.control & FLAG & !value
            | value & INTERRUPT
            | guarded & (PRESCALE | RESET)
            | forced;
        self.open_until =
            (value & (CHANGE | RESET) == CHANGE | RESET).then_some(now + CHANGE_CYCLES);
        // A period shortened to less than has already passed runs out at once.
        self.kicked = self.kicked.max(now.saturating_sub(self.timeout_cycles()));
    }
}
