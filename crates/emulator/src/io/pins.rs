//! Ports B, C and D, and the external and pin-change interrupts.
//!
//! Sets of pins are words with port B in the low byte, then C, then D.

use super::registers::{EICRA, EIFR, EIMSK, PCICR, PCIFR, PCMSK0, PINB, PORTD};
use crate::{Drive, HeldLow, PINS, SCL_PIN, SDA_PIN, Wiring};

const fn mask(pin: u8) -> u32 {
    match pin {
        0..8 => 1 << (16 + pin),
        8..14 => 1 << (pin - 8),
        14..PINS => 1 << (pin - 14 + 8),
        _ => 0,
    }
}

/// The Arduino number of the pin at a bit of the word.
fn pin_at(bit: u32) -> u8 {
    (match bit {
        0..8 => bit + 8,
        8..16 => bit + 6,
        _ => bit - 16,
    }) as u8
}

/// The crystal and the reset line take the other four bits.
const BONDED: u32 = 0xff_3f_3f;
const BUS: u32 = mask(SDA_PIN) | mask(SCL_PIN);
const RX: u32 = mask(0);
const TX: u32 = mask(1);
const INTERRUPT_PINS: [u32; 2] = [mask(2), mask(3)];

/// The pins that a peripheral has taken over from their port.
#[derive(Clone, Copy, Default)]
pub struct Taken {
    value: u32,
    high: u32,
    output: u32,
    input: u32,
}

impl Taken {
    pub fn compare_output(&mut self, pin: u8, level: bool) {
        self.value |= mask(pin);
        self.high |= if level { mask(pin) } else { 0 };
    }

    /// Bytes go whole to the wiring, so D1 shows only its idle level.
    pub fn uart(&mut self, receiver: bool, transmitter: bool) {
        self.input |= if receiver { RX } else { 0 };
        if transmitter {
            self.output |= TX;
            self.compare_output(1, true);
        }
    }

    pub fn twi(&mut self, enabled: bool) {
        self.input |= if enabled { BUS } else { 0 };
    }
}

#[derive(Clone, Default)]
pub struct Pins {
    direction: u32,
    port: u32,
    pub taken: Taken,
    pub pull_ups_off: bool,
    /// What the wiring was last told: outputs, and pins driven or pulled high.
    outputs: u32,
    highs: u32,
    /// Pins that something outside drives, and those that it drives high.
    outside: u32,
    outside_high: u32,
    held: HeldLow,
    levels: u32,
    sense_control: u8,
    external_mask: u8,
    external_flags: u8,
    change_control: u8,
    change_mask: u32,
    change_flags: u8,
}

fn byte_of(word: u32, index: u8) -> u8 {
    (word >> (8 * index)) as u8
}

fn set_byte(word: &mut u32, index: u8, value: u8) {
    *word = *word & !(0xff << (8 * index)) | u32::from(value) << (8 * index);
}

impl Pins {
    pub fn reset(&mut self) {
        let Self {
            outputs,
            highs,
            outside,
            outside_high,
            held,
            levels,
            ..
        } = *self;
        *self = Self {
            outputs,
            highs,
            outside,
            outside_high,
            held,
            levels,
            ..Self::default()
        };
    }

    pub fn read(&self, address: u8) -> u8 {
        match address {
            PINB..=PORTD => {
                let (port, register) = ((address - PINB) / 3, (address - PINB) % 3);
                byte_of(
                    [self.levels, self.direction, self.port][usize::from(register)],
                    port,
                )
            }
            PCIFR => self.change_flags,
            EIFR => self.external_flags,
            EIMSK => self.external_mask,
            PCICR => self.change_control,
            EICRA => self.sense_control,
            _ => byte_of(self.change_mask, address - PCMSK0),
        }
    }

    pub fn write(&mut self, address: u8, value: u8) {
        match address {
            PINB..=PORTD => match ((address - PINB) / 3, (address - PINB) % 3) {
                (port, 0) => self.port ^= u32::from(value) << (8 * port),
                (port, 1) => set_byte(&mut self.direction, port, value),
                (port, _) => set_byte(&mut self.port, port, value),
            },
            PCIFR => self.change_flags &= !value,
            EIFR => self.external_flags &= !value,
            EIMSK => self.external_mask = value & 3,
            PCICR => self.change_control = value & 7,
            EICRA => self.sense_control = value & 15,
            _ => set_byte(&mut self.change_mask, address - PCMSK0, value),
        }
    }

    /// Tells the wiring of each pin that has changed.
    pub fn drive(&mut self, now: u64, wiring: &mut impl Wiring) {
        let taken = self.taken;
        let outputs = (self.direction | taken.output) & !taken.input;
        let driven = self.port & !taken.value | taken.high;
        let pulled = if self.pull_ups_off {
            0
        } else {
            self.port & !(taken.input & BUS)
        };
        let highs = outputs & driven | !outputs & pulled;
        let changed = ((outputs ^ self.outputs) | (highs ^ self.highs)) & BONDED;
        (self.outputs, self.highs) = (outputs, highs);
        let mut rest = changed;
        while rest != 0 {
            let bit = rest.trailing_zeros();
            rest &= rest - 1;
            let drive = match (outputs >> bit & 1 != 0, highs >> bit & 1 != 0) {
                (true, true) => Drive::High,
                (true, false) => Drive::Low,
                (false, true) => Drive::PullUp,
                (false, false) => Drive::Floating,
            };
            wiring.pin(now, pin_at(bit), drive);
        }
        if changed & BUS != 0 {
            self.held = wiring.i2c_held(now);
        }
        self.sense();
    }

    /// Returns whether SDA or SCL changed.
    pub fn sense_bus(&mut self, now: u64, wiring: &mut impl Wiring) -> bool {
        let held = wiring.i2c_held(now);
        let changed = std::mem::replace(&mut self.held, held) != held;
        if changed {
            self.sense();
        }
        changed
    }

    pub fn set_input(&mut self, pin: u8, level: Option<bool>) {
        let pin = mask(pin);
        self.outside = self.outside & !pin | if level.is_some() { pin } else { 0 };
        self.outside_high = self.outside_high & !pin | if level == Some(true) { pin } else { 0 };
        self.sense();
    }

    /// Works out each pin's level, and flags the edges. An input that nothing drives reads low.
    fn sense(&mut self) {
        let held = if self.held.sda { mask(SDA_PIN) } else { 0 }
            | if self.held.scl { mask(SCL_PIN) } else { 0 };
        let resting = (self.highs | BUS | RX) & !held;
        let inputs = self.outside_high | resting & !self.outside;
        let levels = self.outputs & self.highs | !self.outputs & inputs;
        let edges = levels ^ std::mem::replace(&mut self.levels, levels);
        for port in 0..3 {
            self.change_flags |= u8::from(byte_of(edges & self.change_mask, port) != 0) << port;
        }
        for (number, pin) in INTERRUPT_PINS.into_iter().enumerate() {
            let wanted = match self.sense_control >> (2 * number) & 3 {
                0 => false,
                1 => true,
                2 => levels & pin == 0,
                _ => levels & pin != 0,
            };
            self.external_flags |= u8::from(wanted && edges & pin != 0) << number;
        }
    }

    /// INT0, INT1, then the three pin-change interrupts.
    pub fn requests(&self) -> u32 {
        let mut external = self.external_flags;
        for (number, pin) in INTERRUPT_PINS.into_iter().enumerate() {
            let wants_low_level = self.sense_control >> (2 * number) & 3 == 0;
            external |= u8::from(wants_low_level && self.levels & pin == 0) << number;
        }
        u32::from(external & self.external_mask | (self.change_flags & self.change_control) << 2)
    }

    /// `request` is a bit number of [`Pins::requests`].
    pub fn acknowledge(&mut self, request: usize) {
        self.external_flags &= !(1 << request);
        self.change_flags &= !(1 << request >> 2);
    }
}
