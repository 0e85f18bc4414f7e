//! Step pulses. Timer1 counts from each handover, and each motor has one of its two compare
//! interrupts, so the processor is interrupted once a step and no more.
//!
//! Motor A: STEP on D9 (PB1), DIR on D8 (PB0). Motor B: STEP on D7 (PD7), DIR on D6 (PD6).

use core::arch::naked_asm;

use robot::board::{Burst, Restart};

use super::registers::*;
use super::shared::{Buffer, Shared, uninterrupted};
use super::{keepsake, pins};

/// The first step's match. It falls within the handover, so it merges with any stale match, and the
/// step follows the handover's return: over 1 µs after DIR, where a DRV8825 needs 0.65.
const LEAD_COUNTS: u16 = 2;
/// Handovers with no tick that mean a hang. The watchdog follows.
const HUNG_PERIODS: u8 = 10;

/// The handlers know this layout.
#[repr(C)]
struct Motor {
    /// Steps left in this period.
    steps: Shared<u8>,
    interval: Shared<u16>,
}

impl Motor {
    const fn new() -> Self {
        Self {
            steps: Shared::new(0),
            interval: Shared::new(0),
        }
    }

    #[inline(always)]
    fn begin(&self, port: Register, dir: u8, next: &Burst) {
        self.interval.set(next.interval);
        self.steps.set(next.steps);
        if next.steps > 0 {
            port.put(dir, next.dir_high);
        }
    }
}

static A: Motor = Motor::new();
static B: Motor = Motor::new();
static NEXT: Buffer<[Burst; 2]> = Buffer::new(
    [Burst {
        steps: 0,
        dir_high: false,
        interval: 0,
    }; 2],
);
/// Handovers since the last bursts came.
static AGE: Shared<u8> = Shared::new(0);
static MISSED: Shared<u8> = Shared::new(0);

pub fn init() {
    const DIVIDE_BY_8: u8 = 0x02;
    const BOTH_MATCHES: u8 = 0x06;
    TCCR1A.write(0);
    TCCR1B.write(DIVIDE_BY_8);
    TIMSK1.write(BOTH_MATCHES);
}

#[inline(never)]
pub fn submit(bursts: &[Burst; 2]) {
    uninterrupted(|| {
        // SAFETY: interrupts are off.
        unsafe { NEXT.borrow() }.copy_from_slice(bursts);
        AGE.set(0);
    });
}

pub fn take_missed() -> u8 {
    uninterrupted(|| {
        let missed = MISSED.get();
        MISSED.set(0);
        missed
    })
}

/// From a handler: starts the bursts. The motors stop by themselves if the ticks do.
#[inline(always)]
pub fn hand_over() {
    let age = AGE.get();
    if age <= HUNG_PERIODS {
        AGE.set(age + 1);
    }
    if age > 0 {
        MISSED.set(MISSED.get().wrapping_add(1));
    }
    OCR1A.write_word(LEAD_COUNTS);
    OCR1B.write_word(LEAD_COUNTS);
    TCNT1.write_word(0);
    if age <= 1 {
        // SAFETY: `submit` cannot be interrupted.
        let [a, b] = unsafe { NEXT.borrow() };
        A.begin(PORTB, 1 << 0, a);
        B.begin(PORTD, 1 << 6, b);
    } else {
        A.steps.set(0);
        B.steps.set(0);
        if age == HUNG_PERIODS {
            pins::disable_drivers();
            keepsake::blame(Restart::Hang);
        }
    }
}

/// One step, in 54 cycles from the match to the return. The work is done while STEP is high,
/// which makes the pulse 32 cycles: 2 µs, where a DRV8825 needs 1.9.
macro_rules! step_handler {
    ($vector:ident, $motor:ident, $compare:ident, $port:ident, $bit:literal) => {
        // SAFETY: it restores all that it uses, and no other handler runs meanwhile.
        #[unsafe(naked)]
        #[unsafe(no_mangle)]
        extern "avr-interrupt" fn $vector() {
            naked_asm!(
                "push r24",
                "in r24, {sreg}",
                "push r24",
                "lds r24, {motor}",
                "subi r24, 1",
                "brcs 1f",
                "sbi {port}, {bit}",
                "sts {motor}, r24",
                "push r25",
                "push r26",
                "lds r24, {compare}",
                "lds r25, {compare} + 1",
                "lds r26, {motor} + 1",
                "add r24, r26",
                "lds r26, {motor} + 2",
                "adc r25, r26",
                "sts {compare} + 1, r25",
                "sts {compare}, r24",
                "nop",
                "pop r26",
                "pop r25",
                "1: pop r24",
                "out {sreg}, r24",
                "pop r24",
                "cbi {port}, {bit}",
                "reti",
                motor = sym $motor,
                sreg = const SREG.io(),
                compare = const $compare.0,
                port = const $port.io(),
                bit = const $bit,
            )
        }
    };
}

step_handler!(__vector_11, A, OCR1A, PORTB, 1);
step_handler!(__vector_12, B, OCR1B, PORTD, 7);
