//! The plain pins: the LED, the drivers' ENABLE and the battery's divider.

use super::registers::*;
use super::shared::{Shared, uninterrupted};

/// STEP and DIR of motor A, on D9 and D8.
const MOTOR_A: u8 = 0b0000_0011;
/// STEP and DIR of motor B, on D7 and D6.
const MOTOR_B: u8 = 0b1100_0000;
/// D13.
const LED: u8 = 1 << 5;
/// D0, which would float and pick up noise with nothing plugged in.
const RX: u8 = 1 << 0;

/// ENABLE's bit in port D (pins 0 to 7) and in port B (8 to 13). One at most is set.
static ENABLE_D: Shared<u8> = Shared::new(0);
static ENABLE_B: Shared<u8> = Shared::new(0);

/// The first thing after a reset: STEP floats until this.
#[inline(always)]
pub fn init() {
    PORTB.write(0);
    PORTD.write(RX);
    DDRB.write(MOTOR_A | LED);
    DDRD.write(MOTOR_B);
}

pub fn led(on: bool) {
    uninterrupted(|| PORTB.put(LED, on));
}

/// A pin that is ENABLE no longer becomes an input. If it was high it keeps its pull-up, and so
/// its drivers stay off, until the next reset.
#[inline(never)]
pub fn enable_drivers(pin: u8, on: bool) {
    let [in_d, in_b] = (1u16 << (pin & 15) & !1).to_le_bytes();
    uninterrupted(|| {
        PORTD.put(in_d, !on);
        PORTB.put(in_b, !on);
        ENABLE_D.set(in_d);
        ENABLE_B.set(in_b);
    });
    DDRD.write(MOTOR_B | in_d);
    DDRB.write(MOTOR_A | LED | in_b);
}

/// With interrupts off: switches the drivers off, if they have an ENABLE wire.
#[inline(always)]
pub fn disable_drivers() {
    PORTD.put(ENABLE_D.get(), true);
    PORTB.put(ENABLE_B.get(), true);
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
