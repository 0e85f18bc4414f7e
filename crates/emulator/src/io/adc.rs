//! The analog-to-digital converter: single conversions, and free running.

use super::registers::{ADCH, ADCL, ADCSRA, ADCSRB, ADMUX};
use crate::{NEVER, Wiring};

// ADCSRA
const ENABLE: u8 = 0x80;
const START: u8 = 0x40;
const FREE_RUNNING: u8 = 0x20;
const DONE: u8 = 0x10;
const INTERRUPT: u8 = 0x08;
// ADMUX
const LEFT_ADJUST: u8 = 0x20;
const INTERNAL_REFERENCE: u8 = 0xc0;

const BANDGAP_V: f64 = 1.1;
/// The temperature sensor at 25 °C.
const THERMOMETER_V: f64 = 0.314;

#[derive(Clone, Default)]
pub struct Adc {
    control: u8,
    trigger: u8,
    select: u8,
    result: u16,
    /// From a read of ADCL to one of ADCH, new results are lost.
    locked: bool,
    warmed_up: bool,
    /// The value that was sampled, and the cycle at which it is ready.
    converting: Option<(u16, u64)>,
}

impl Adc {
    pub fn next_event(&self) -> u64 {
        self.converting.map_or(NEVER, |(_, ready)| ready)
    }

    pub fn requests(&self) -> bool {
        self.control & (DONE | INTERRUPT) == DONE | INTERRUPT
    }

    pub fn acknowledge(&mut self) {
        self.control &= !DONE;
    }

    pub fn lock_result(&mut self, locked: bool) {
        self.locked = locked;
    }

    pub fn read(&self, address: u8) -> u8 {
        let result = if self.select & LEFT_ADJUST == 0 {
            self.result
        } else {
            self.result << 6
        };
        match address {
            ADCL => result as u8,
            ADCH => (result >> 8) as u8,
            ADCSRA => self.control | if self.converting.is_some() { START } else { 0 },
            ADCSRB => self.trigger,
            _ => self.select,
        }
    }

    pub fn write(&mut self, address: u8, value: u8, now: u64, wiring: &mut impl Wiring) {
        match address {
            ADCSRA => {
                self.control = self.control & DONE & !value | value & !(DONE | START);
                if value & ENABLE == 0 {
                    (self.converting, self.warmed_up) = (None, false);
                } else if value & START != 0 && self.converting.is_none() {
                    self.start(now, wiring);
                }
            }
            ADCSRB => self.trigger = value,
            ADMUX => self.select = value,
            _ => {}
        }
    }

    /// A conversion begins on the converter's next clock, and takes 13 of them; the first, 25.
    fn start(&mut self, now: u64, wiring: &mut impl Wiring) {
        let clock_cycles = 1 << (self.control & 7).max(1);
        let clocks = if std::mem::replace(&mut self.warmed_up, true) {
            13
        } else {
            25
        };
        let input_v = match self.select & 15 {
            channel @ 0..8 => wiring.analog_v(now, channel),
            8 => THERMOMETER_V,
            14 => BANDGAP_V,
            _ => 0.0,
        };
        let internal = self.select & INTERNAL_REFERENCE == INTERNAL_REFERENCE;
        let reference_v = if internal {
            BANDGAP_V
        } else {
            wiring.supply_v()
        };
        let value = ((input_v / reference_v * 1024.0) as u16).min(1023);
        self.converting = Some((
            value,
            now.next_multiple_of(clock_cycles) + clocks * clock_cycles,
        ));
    }

    pub fn act(&mut self, now: u64, wiring: &mut impl Wiring) {
        let Some((value, _)) = self.converting.take_if(|(_, ready)| *ready <= now) else {
            return;
        };
        if !self.locked {
            self.result = value;
        }
        self.control |= DONE;
        if self.control & FREE_RUNNING != 0 && self.trigger & 7 == 0 {
            self.start(now, wiring);
        }
    }
}
