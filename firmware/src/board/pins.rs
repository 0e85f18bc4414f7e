//! The plain pins: the LED, those that are chosen at run time, and the converter.

use super::registers::*;
use super::shared::{Shared, uninterrupted};

/// D13.
const LED: u8 = 1 << 5;
/// D0, which would float and pick up noise with nothing plugged in.
const RX: u8 = 1 << 0;

/// A pin that is chosen at run time. With no bit in its mask it is none.
pub struct Pin {
    /// The address of its port's PORT register. DDR lies just below, and PIN below that.
    pub port: Shared<u8>,
    pub mask: Shared<u8>,
}

impl Pin {
    pub const fn none() -> Self {
        Self {
            port: Shared::new(0),
            mask: Shared::new(0),
        }
    }

    /// Becomes the pin with this Arduino number. 0 is none.
    #[inline(never)]
    pub fn choose(&self, number: u8) {
        let (port, bit) = match number {
            ..8 => (PORTD, number),
            8..14 => (PORTB, number - 8),
            _ => (PORTC, number - 14),
        };
        self.port.set(port.0);
        self.mask.set(u8::from(number != 0) << (bit & 7));
    }

    /// With interrupts off.
    #[inline(always)]
    pub fn put(&self, high: bool) {
        self.write(0, high);
    }

    #[inline(always)]
    fn write(&self, below_port: u8, set: bool) {
        let mask = self.mask.get();
        if mask != 0 {
            Register(self.port.get() - below_port).put(mask, set);
        }
    }

    /// The level first, so that an output never shows the wrong one.
    #[inline(never)]
    pub fn set(&self, output: bool, high: bool) {
        uninterrupted(|| {
            self.put(high);
            self.write(1, output);
        });
    }

    #[inline(always)]
    pub fn is_high(&self) -> bool {
        Register(self.port.get() - 2).read() & self.mask.get() != 0
    }

    /// Its port, as bit 0, 1 or 2 for B, C or D.
    #[inline(never)]
    pub fn port_bit(&self) -> u8 {
        let port = self.port.get();
        if port == PORTB.0 {
            1
        } else if port == PORTC.0 {
            2
        } else {
            4
        }
    }
}

/// In the order of `protocol::pins::motor_pins`.
static MOTORS: [Pin; 6] = [const { Pin::none() }; 6];
pub static A_STEP: &Pin = &MOTORS[0];
pub static A_DIR: &Pin = &MOTORS[1];
pub static B_STEP: &Pin = &MOTORS[2];
pub static B_DIR: &Pin = &MOTORS[3];
const FIRST_ENABLE: usize = 4;

/// The first thing after a reset. The motors' pins float until the settings have been read.
#[inline(always)]
pub fn init() {
    PORTB.write(0);
    PORTD.write(RX);
    DDRB.write(LED);
    DDRD.write(0);
}

pub fn led(on: bool) {
    uninterrupted(|| PORTB.put(LED, on));
}

/// With interrupts off, for 40 µs. A pin that is given up keeps its pull-up if it was high, so an
/// ENABLE's drivers stay off until the next reset.
#[inline(always)]
pub fn assign(numbers: &[u8; 6]) {
    for pin in &MOTORS {
        pin.write(1, false);
    }
    for index in 0..MOTORS.len() as u8 {
        let pin = &MOTORS[usize::from(index)];
        pin.choose(numbers[usize::from(index)]);
        pin.set(true, index >= FIRST_ENABLE as u8);
    }
}

/// With interrupts off: switches the drivers, if they have an ENABLE wire.
#[inline(always)]
pub fn enable_drivers(on: bool) {
    for pin in &MOTORS[FIRST_ENABLE..] {
        pin.put(!on);
    }
}

pub fn analog(channel: u8) -> u16 {
    const AGAINST_AVCC: u8 = 0x40;
    // On, start, and a 125 kHz clock.
    const CONVERT: u8 = 0xC7;
    let previous = ADC.read_word();
    ADMUX.write(AGAINST_AVCC | channel & 3);
    ADCSRA.write(CONVERT);
    previous
}
