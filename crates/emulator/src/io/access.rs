//! Takes each register access to its peripheral.

use super::Io;
use super::registers::*;
use crate::{Violation, Wiring};

const PULL_UP_DISABLE: u8 = 1 << 4;

/// The timer that owns a register.
fn timer_of(address: u8) -> Option<usize> {
    match address {
        TIFR0..=TIFR2 => Some((address - TIFR0).into()),
        TIMSK0..=TIMSK2 => Some((address - TIMSK0).into()),
        TCCR0A..=OCR0B => Some(0),
        TCCR1A..=OCR1BH => Some(1),
        TCCR2A..=OCR2B => Some(2),
        _ => None,
    }
}

/// The part of the chip that a write turns on, if it is one that is not modelled.
fn unmodelled(address: u8, value: u8, stopped_clocks: u8) -> Option<&'static str> {
    let any = |mask: u8| value & mask != 0;
    let clock_bit = match address {
        ADCSRA if any(0x80) => 0x01,
        UCSR0B => 0x02,
        TCCR1B => 0x08,
        _ if address == TCCR0A + 1 => 0x20,
        _ if address == TCCR2A + 1 => 0x40,
        TWCR => 0x80,
        _ => 0,
    };
    Some(match address {
        _ if stopped_clocks & clock_bit != 0 && value != 0 => "a peripheral that PRR has stopped",
        SPCR if any(0x40) => "SPI",
        ACSR if any(0x0c) => "the analog comparator",
        ASSR if any(0x60) => "Timer2's asynchronous clock",
        CLKPR if any(0x0f) => "the clock prescaler",
        GTCCR if any(0x80) => "timer synchronisation",
        MCUCR if any(0x02) => "vectors in the boot section",
        SPMCSR if any(0xa8) => "fuses, the signature row or the SPM interrupt",
        TWAR if any(0xff) => "TWI as a slave",
        UCSR0C if any(0xc0) || value & 0x3e != 0x06 && value & 0x3e != 0x0e => {
            "a serial format other than 8 bits without parity"
        }
        ADCSRB if any(0x07) => "an ADC trigger other than free running",
        _ if (address == TCCR0A + 1 || address == TCCR1B) && value & 6 == 6 => {
            "a timer clocked from a pin"
        }
        _ => return None,
    })
}

impl Io {
    /// A register's value. A read that changes the peripheral is finished by [`Io::after_read`].
    pub fn read(&self, address: u8, now: u64) -> u8 {
        match address {
            PINB..=PORTD | PCIFR..=EIMSK | PCICR | EICRA | PCMSK0..=PCMSK2 => {
                self.pins.read(address)
            }
            UCSR0A..=UDR0 => self.uart.read(address),
            TWBR | TWSR | TWDR | TWCR => self.twi.read(address),
            ADCL..=ADMUX => self.adc.read(address),
            EECR..=EEARH => self.eeprom.read(address, now),
            MCUSR | WDTCSR => self.watchdog.read(address, now),
            SPMCSR => self.programmer.read(now),
            _ => match timer_of(address) {
                Some(timer) => self.timers[timer].read(address, now),
                None => self.plain[usize::from(address)],
            },
        }
    }

    pub fn read_has_effect(address: u8) -> bool {
        matches!(address, UDR0 | TCNT1L | ICR1L | ADCL | ADCH)
    }

    /// `began` is the cycle of the read itself.
    pub fn after_read(&mut self, address: u8, began: u64) {
        match address {
            UDR0 => {
                self.uart.take_received();
                self.refresh();
            }
            ADCL | ADCH => self.adc.lock_result(address == ADCL),
            _ => self.timers[1].latch_high_byte(address, began),
        }
    }

    /// Returns the cycles for which the write halts the CPU.
    pub fn write(&mut self, address: u8, value: u8, now: u64, wiring: &mut impl Wiring) -> u64 {
        if let Some(part) = unmodelled(address, value, self.plain[usize::from(PRR)]) {
            self.violations.note(now, Violation::Unmodelled(part));
        }
        let mut halted = 0;
        let mut takes_pins = false;
        match address {
            PINB..=PORTD | PCIFR..=EIMSK | PCICR | EICRA | PCMSK0..=PCMSK2 => {
                self.pins.write(address, value);
                self.pins.drive(now, wiring);
            }
            UCSR0A..=UDR0 => {
                takes_pins = self.uart.write(address, value, now);
            }
            TWBR | TWSR | TWDR | TWCR => {
                let was_enabled = self.twi.enabled();
                self.twi
                    .write(address, value, now, wiring, &mut self.violations);
                takes_pins = self.twi.enabled() != was_enabled;
            }
            ADCL..=ADMUX => self.adc.write(address, value, now, wiring),
            EECR..=EEARH => halted = self.eeprom.write(address, value, now, &mut self.violations),
            MCUSR | WDTCSR => self.watchdog.write(address, value, now),
            SPMCSR => self.programmer.write(value, now),
            GTCCR => self.restart_prescalers(value, now),
            MCUCR => {
                self.plain[usize::from(address)] = value;
                self.pins.pull_ups_off = value & PULL_UP_DISABLE != 0;
                takes_pins = true;
            }
            _ => match timer_of(address) {
                Some(timer) => takes_pins = self.timers[timer].write(address, value, now),
                None => self.plain[usize::from(address)] = value,
            },
        }
        if takes_pins {
            self.drive_pins(now, wiring);
        }
        self.refresh();
        halted
    }

    /// `sbi` and `cbi` touch one bit only, which matters where writing a one clears or toggles.
    pub fn write_bit(
        &mut self,
        address: u8,
        bit: u8,
        set: bool,
        now: u64,
        wiring: &mut impl Wiring,
    ) -> u64 {
        let others = match address {
            PINB | PINC | PIND | TIFR0..=TIFR2 | PCIFR | EIFR => 0,
            // Writing back the busy bit would ask for another write.
            EECR => self.read(address, now) & !(1 << bit) & !super::eeprom::WRITE,
            _ => self.read(address, now) & !(1 << bit),
        };
        self.write(address, others | u8::from(set) << bit, now, wiring)
    }

    /// Timers 0 and 1 share a prescaler; Timer2 has its own.
    fn restart_prescalers(&mut self, value: u8, now: u64) {
        for (timer, bit) in self.timers.iter_mut().zip([1, 1, 2]) {
            if value & bit != 0 {
                timer.restart_prescaler(now);
            }
        }
    }
}
