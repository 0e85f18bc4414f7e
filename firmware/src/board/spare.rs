//! The spare pins: their levels, a pulse out, and a pulse in.
//!
//! Timer2 ends the pulse out. The pin-change interrupts stamp the edges of the pulse in with Timer0.
//! All of these come before the steps in the chip's order of interrupts, so they wait for one handler
//! at most, which is 10 µs. Their own handlers are shorter than a step's.

use core::arch::{global_asm, naked_asm};

use robot::board::PinMode;

use super::clock::{ELAPSED, PERIOD_COUNTS};
use super::pins::Pin;
use super::registers::*;
use super::shared::{Shared, uninterrupted};

/// One count of Timer2.
const COUNT_US: u16 = 2;
const DIVIDE_BY_32: u8 = 0x03;
/// What a pulse out gains between its timer's overflow and its pin's fall, on average.
const LATE_US: u16 = 4;

/// The pin of a moment's use, and that of the pulse out.
static ANY: Pin = Pin::none();
static OUT: Pin = Pin::none();
/// The overflows of Timer2 that are to pass before the one that ends it.
static OVERFLOWS: Shared<u8> = Shared::new(0);
/// The time of the pulse in's first edge, and then its width.
static TIMED: Shared<u16> = Shared::new(0);
static EDGES_LEFT: Shared<u8> = Shared::new(0);

pub fn init() {
    const OVERFLOW: u8 = 0x01;
    TIMSK2.write(OVERFLOW);
}

#[inline(never)]
pub fn set(number: u8, mode: PinMode) {
    ANY.choose(number);
    ANY.set(mode as u8 & 2 != 0, mode as u8 & 1 != 0);
}

#[inline(never)]
pub fn is_high(number: u8) -> bool {
    ANY.choose(number);
    ANY.is_high()
}

#[inline(never)]
pub fn send_pulse(number: u8, width_us: u16) {
    const RESTART_PRESCALER: u8 = 0x02;
    let [low, high] = ((width_us - LATE_US) / COUNT_US - 1).to_le_bytes();
    OUT.choose(number);
    OVERFLOWS.set(high);
    TCNT2.write(!low);
    uninterrupted(|| {
        GTCCR.write(RESTART_PRESCALER);
        TCCR2B.write(DIVIDE_BY_32);
        OUT.set(true, true);
    });
}

/// Timer2 overflows. The last time, this stops it and ends the pulse.
// SAFETY: it restores all that it uses, and `OUT` is a pin whenever the timer runs.
#[unsafe(naked)]
#[unsafe(no_mangle)]
extern "avr-interrupt" fn __vector_9() {
    naked_asm!(
        "push r24",
        "in r24, {sreg}",
        "push r24",
        "lds r24, {overflows}",
        "subi r24, 1",
        "sts {overflows}, r24",
        "brcc 1f",
        "push r30",
        "push r31",
        "lds r30, {out} + {port}",
        "lds r24, {out} + {mask}",
        "com r24",
        "clr r31",
        "sts {tccr2b}, r31",
        "ld r31, Z",
        "and r24, r31",
        "clr r31",
        "st Z, r24",
        "pop r31",
        "pop r30",
        "1: pop r24",
        "out {sreg}, r24",
        "pop r24",
        "reti",
        sreg = const SREG.io(),
        overflows = sym OVERFLOWS,
        out = sym OUT,
        port = const core::mem::offset_of!(Pin, port),
        mask = const core::mem::offset_of!(Pin, mask),
        tccr2b = const TCCR2B.0,
    )
}

#[inline(always)]
pub fn time_pulse(number: u8) {
    ANY.choose(number);
    let (port, mask) = (ANY.port_bit(), ANY.mask.get());
    PCICR.write(0);
    // Each port has a mask, but only this one's interrupt is switched on.
    PCMSK0.write(mask);
    PCMSK1.write(mask);
    PCMSK2.write(mask);
    TIMED.set(0);
    EDGES_LEFT.set(2);
    PCIFR.write(port);
    PCICR.write(port);
}

#[inline(always)]
pub fn timed_pulse() -> u16 {
    // With no edge left, the handler is off.
    if EDGES_LEFT.get() == 0 {
        TIMED.get()
    } else {
        0
    }
}

// An edge, on any port: `TIMED` becomes the time less itself. After two the interrupt goes off, so a
// noisy wire cannot hold the processor. A period that has ended may not be in `ELAPSED` yet.
// SAFETY: it restores all that it uses.
global_asm!(
    ".pushsection .text.edge, \"ax\", @progbits",
    ".global __vector_3, __vector_4, __vector_5",
    ".type __vector_3, @function",
    "__vector_3: __vector_4: __vector_5:",
    "push r24",
    "in r24, {sreg}",
    "push r24",
    "push r25",
    "push r26",
    "in r24, {tcnt0}",
    "sbis {tifr0}, {period_ended}",
    "rjmp 1f",
    "cpi r24, {period} / 2",
    "brsh 1f",
    "subi r24, 256 - {period}",
    "1: lds r26, {elapsed}",
    "lds r25, {elapsed} + 1",
    "add r24, r26",
    "brcc 2f",
    "inc r25",
    "2: lds r26, {timed}",
    "sub r24, r26",
    "lds r26, {timed} + 1",
    "sbc r25, r26",
    "sts {timed}, r24",
    "sts {timed} + 1, r25",
    "lds r24, {edges}",
    "dec r24",
    "sts {edges}, r24",
    "brne 3f",
    "sts {pcicr}, r24",
    "3: pop r26",
    "pop r25",
    "pop r24",
    "out {sreg}, r24",
    "pop r24",
    "reti",
    ".size __vector_3, . - __vector_3",
    ".popsection",
    sreg = const SREG.io(),
    tcnt0 = const TCNT0.io(),
    tifr0 = const TIFR0.io(),
    period_ended = const 1,
    period = const PERIOD_COUNTS,
    elapsed = sym ELAPSED,
    timed = sym TIMED,
    edges = sym EDGES_LEFT,
    pcicr = const PCICR.0,
);
