//! The peripherals, their common clock, and the interrupts that they ask for.
//!
//! Each peripheral says at which cycle it next acts, and the CPU runs undisturbed until the
//! earliest of those.

mod access;
mod adc;
mod eeprom;
mod pins;
mod registers;
mod self_programming;
mod timer;
mod twi;
mod uart;
mod watchdog;
mod waveform;

use crate::cpu::Cpu;
use crate::violation::Violations;
use crate::{Reset, Violation, Wiring};
use registers::SMCR;

/// Vector numbers. Where a peripheral has several, this is its first.
mod vector {
    pub const INT0: usize = 1;
    pub const WATCHDOG: usize = 6;
    /// Compare A of timers 0, 1 and 2. Compare B and overflow follow it; capture precedes it.
    pub const TIMERS: [usize; 3] = [14, 11, 7];
    pub const UART: usize = 18;
    pub const UART_SENT: usize = 20;
    pub const ADC: usize = 21;
    pub const EEPROM: usize = 22;
    pub const TWI: usize = 24;
}

#[derive(Clone)]
pub struct Io {
    pins: pins::Pins,
    timers: [timer::Timer; 3],
    pub uart: uart::Uart,
    twi: twi::Twi,
    adc: adc::Adc,
    pub eeprom: eeprom::Eeprom,
    watchdog: watchdog::Watchdog,
    programmer: self_programming::Programmer,
    /// Registers that only hold what was written.
    plain: [u8; 256],
    pub violations: Violations,
    next_event: u64,
    /// A bit for each vector that is flagged and enabled.
    requests: u32,
}

impl Io {
    pub fn new() -> Self {
        Self {
            pins: pins::Pins::default(),
            timers: [0, 1, 2].map(|number| timer::Timer::new(number, 0)),
            uart: uart::Uart::default(),
            twi: twi::Twi::default(),
            adc: adc::Adc::default(),
            eeprom: eeprom::Eeprom::default(),
            watchdog: watchdog::Watchdog::default(),
            programmer: self_programming::Programmer::default(),
            plain: [0; 256],
            violations: Violations::default(),
            next_event: crate::NEVER,
            requests: 0,
        }
    }

    pub fn pwm_pins(&self) -> Vec<u8> {
        self.timers
            .iter()
            .flat_map(timer::Timer::pwm_pins)
            .collect()
    }

    pub fn reset(&mut self, cause: Reset, now: u64, wiring: &mut impl Wiring) {
        self.timers = [0, 1, 2].map(|number| timer::Timer::new(number, now));
        self.uart.reset();
        self.twi.reset(now, wiring);
        self.adc = adc::Adc::default();
        self.eeprom
            .reset(matches!(cause, Reset::PowerOn | Reset::BrownOut));
        self.watchdog.reset(cause, now);
        self.programmer = self_programming::Programmer::default();
        self.plain = [0; 256];
        self.pins.reset();
        self.drive_pins(now, wiring);
        self.refresh();
    }

    /// Time has passed in reset.
    pub fn hold(&mut self, now: u64, wiring: &mut impl Wiring) {
        self.kick_watchdog(now);
        self.catch_up(now, wiring);
    }

    pub fn next_event(&self) -> u64 {
        self.next_event
    }

    /// The most urgent interrupt that is waiting.
    pub fn pending(&self) -> Option<usize> {
        (self.requests != 0).then(|| self.requests.trailing_zeros() as usize)
    }

    /// Lets the peripherals do all that is due by `now`.
    #[inline]
    pub fn catch_up(&mut self, now: u64, wiring: &mut impl Wiring) {
        while self.next_event <= now {
            self.act(self.next_event, wiring);
        }
    }

    fn act(&mut self, now: u64, wiring: &mut impl Wiring) {
        let mut outputs_changed = false;
        for timer in &mut self.timers {
            if timer.next_event() <= now {
                outputs_changed |= timer.act();
            }
        }
        if outputs_changed {
            self.drive_pins(now, wiring);
        }
        if self.uart.next_event() <= now {
            self.uart.act(now, wiring, &mut self.violations);
        }
        if self.twi.next_event() <= now {
            self.twi.act(now, wiring);
        }
        self.adc.act(now, wiring);
        self.eeprom.act(now);
        self.watchdog.act(now);
        self.refresh();
    }

    fn refresh(&mut self) {
        let [timer0, timer1, timer2] = &self.timers;
        self.next_event = (timer0.next_event().min(timer1.next_event()))
            .min(timer2.next_event().min(self.uart.next_event()))
            .min(self.twi.next_event().min(self.adc.next_event()))
            .min(self.eeprom.next_event().min(self.watchdog.next_event()));
        self.requests = self.pins.requests() << vector::INT0
            | u32::from(self.watchdog.requests()) << vector::WATCHDOG
            | timer0.requests() << (vector::TIMERS[0] - 1)
            | timer1.requests() << (vector::TIMERS[1] - 1)
            | timer2.requests() << (vector::TIMERS[2] - 1)
            | self.uart.requests() << vector::UART
            | u32::from(self.adc.requests()) << vector::ADC
            | u32::from(self.eeprom.requests()) << vector::EEPROM
            | u32::from(self.twi.requests()) << vector::TWI;
    }

    /// The CPU enters a handler, which clears some flags and leaves others to the program.
    pub fn acknowledge(&mut self, number: usize) {
        let [timer0, timer1, timer2] = vector::TIMERS;
        match number {
            vector::INT0..vector::WATCHDOG => self.pins.acknowledge(number - vector::INT0),
            vector::WATCHDOG => self.watchdog.acknowledge(),
            7..=9 => self.timers[2].acknowledge(number + 1 - timer2),
            10..=13 => self.timers[1].acknowledge(number + 1 - timer1),
            14..=16 => self.timers[0].acknowledge(number + 1 - timer0),
            vector::UART_SENT => self.uart.acknowledge_sent(),
            vector::ADC => self.adc.acknowledge(),
            _ => return,
        }
        self.refresh();
    }

    fn drive_pins(&mut self, now: u64, wiring: &mut impl Wiring) {
        let mut taken = pins::Taken::default();
        for (pin, level) in self.timers.iter().flat_map(timer::Timer::outputs) {
            taken.compare_output(pin, level);
        }
        taken.uart(
            self.uart.listening_baud().is_some(),
            self.uart.transmitter_on(),
        );
        taken.twi(self.twi.enabled());
        self.pins.taken = taken;
        self.pins.drive(now, wiring);
    }

    pub fn sense_bus(&mut self, now: u64, wiring: &mut impl Wiring) {
        if self.pins.sense_bus(now, wiring) {
            self.refresh();
        }
    }

    pub fn set_input(&mut self, pin: u8, level: Option<bool>) {
        self.pins.set_input(pin, level);
        self.refresh();
    }

    pub fn receive(&mut self, start: u64, byte: u8, baud: f64) {
        self.uart.put_on_line(start, byte, baud);
        self.refresh();
    }

    pub fn kick_watchdog(&mut self, now: u64) {
        self.watchdog.kick(now);
        self.refresh();
    }

    /// Whether the watchdog has run out and wants a reset.
    pub fn watchdog_bit(&self) -> bool {
        self.watchdog.bit
    }

    pub fn forget_reset_cause(&mut self) {
        self.watchdog = watchdog::Watchdog::default();
        self.refresh();
    }

    /// Whether `sleep` sleeps.
    pub fn may_sleep(&mut self, now: u64) -> bool {
        let control = self.plain[usize::from(SMCR)];
        let (enabled, mode) = (control & 1 != 0, control >> 1 & 7);
        if enabled && mode != 0 {
            self.violations
                .note(now, Violation::Unmodelled("a sleep mode deeper than idle"));
        }
        enabled
    }

    pub fn store_program(&mut self, cpu: &mut Cpu) {
        self.programmer.store(cpu);
    }
}
