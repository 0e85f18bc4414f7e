//! Step pulses. Timer1 counts from each handover, and each motor has one of its two compare
//! interrupts, so the processor is interrupted once a step and no more.
//!
//! A handler finds its STEP pin in the general-purpose I/O registers, which are the quickest to reach:
//! the mask in GPIOR1 or GPIOR2, and the port as one of three bits of GPIOR0. It takes the same
//! cycles whichever pin that is.

use core::arch::naked_asm;

use robot::board::{Burst, Restart};

use super::pins::Pin;
use super::registers::*;
use super::shared::{Shared, uninterrupted};
use super::{flash, noinit, pins};

/// The first step's match. It falls within the handover, so it merges with any stale match, and the
/// step follows the handover's return: over 1 µs after DIR, where a DRV8825 needs 0.65.
const LEAD_COUNTS: u16 = 2;
/// Handovers with no tick that mean a hang. The watchdog follows.
const HUNG_PERIODS: u8 = 10;
/// The first of each motor's three bits in GPIOR0.
const A_PORTS: u8 = 2;
const B_PORTS: u8 = 5;

/// The handlers know where the first two fields are.
#[repr(C)]
struct Motor {
    /// Steps left in this period.
    steps: Shared<u8>,
    interval: Shared<u16>,
    /// The coming period's.
    next_steps: Shared<u8>,
    next_interval: Shared<u16>,
    next_dir_high: Shared<bool>,
}

impl Motor {
    const fn new() -> Self {
        Self {
            steps: Shared::new(0),
            interval: Shared::new(0),
            next_steps: Shared::new(0),
            next_interval: Shared::new(0),
            next_dir_high: Shared::new(false),
        }
    }

    /// With interrupts off.
    #[inline(always)]
    fn prepare(&self, burst: Burst, interval: u16) {
        self.next_steps.set(burst.steps);
        self.next_interval.set(interval);
        self.next_dir_high.set(burst.dir_high);
    }

    #[inline(always)]
    fn drop_steps(&self) {
        self.steps.set(0);
        self.next_steps.set(0);
    }

    #[inline(always)]
    fn begin(&self, dir: &Pin) {
        let steps = self.next_steps.get();
        self.steps.set(steps);
        self.interval.set(self.next_interval.get());
        if steps > 0 {
            dir.put(self.next_dir_high.get());
        }
    }
}

static A: Motor = Motor::new();
static B: Motor = Motor::new();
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

/// With interrupts off, after the pins have changed. Steps that were meant for the old ones are dropped.
#[inline(always)]
pub fn follow_pins() {
    let (a_port, b_port) = (pins::A_STEP.port_bit(), pins::B_STEP.port_bit());
    GPIOR0.write(GPIOR0.read() & ((1 << A_PORTS) - 1) | a_port << A_PORTS | b_port << B_PORTS);
    GPIOR1.write(pins::A_STEP.mask.get());
    GPIOR2.write(pins::B_STEP.mask.get());
    A.drop_steps();
    B.drop_steps();
}

#[inline(always)]
pub fn submit(&[a, b]: &[Burst; 2]) {
    let (interval_a, interval_b) = (flash::interval(a.steps), flash::interval(b.steps));
    uninterrupted(|| {
        A.prepare(a, interval_a);
        B.prepare(b, interval_b);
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
    AGE.set(age + u8::from(age <= HUNG_PERIODS));
    MISSED.set(MISSED.get().wrapping_add(u8::from(age > 0)));
    OCR1A.write_word(LEAD_COUNTS);
    OCR1B.write_word(LEAD_COUNTS);
    TCNT1.write_word(0);
    if age <= 1 {
        A.begin(pins::A_DIR);
        B.begin(pins::B_DIR);
    } else {
        A.steps.set(0);
        B.steps.set(0);
        if age == HUNG_PERIODS {
            pins::enable_drivers(false);
            noinit::blame(Restart::Hang);
        }
    }
}

/// Writing a bit of a PIN register toggles that pin ("Toggling the Pin"). Seven cycles.
macro_rules! toggle_step {
    () => {
        "in r24, {mask}
        sbic {ports}, {first}
        out {pinb}, r24
        sbic {ports}, {first} + 1
        out {pinc}, r24
        sbic {ports}, {first} + 2
        out {pind}, r24"
    };
}

/// One step, in 63 cycles from the match to the return. The work is done while STEP is high,
/// which makes the pulse 32 cycles: 2 µs, where a DRV8825 needs 1.9.
macro_rules! step_handler {
    ($vector:ident, $motor:ident, $compare:ident, $mask:ident, $first:ident) => {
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
                "sts {motor}, r24",
                toggle_step!(),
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
                "pop r26",
                "pop r25",
                "pop r24",
                "out {sreg}, r24",
                toggle_step!(),
                "pop r24",
                "reti",
                "1: pop r24",
                "out {sreg}, r24",
                "pop r24",
                "reti",
                motor = sym $motor,
                sreg = const SREG.io(),
                compare = const $compare.0,
                mask = const $mask.io(),
                ports = const GPIOR0.io(),
                first = const $first,
                pinb = const PINB.io(),
                pinc = const PINC.io(),
                pind = const PIND.io(),
            )
        }
    };
}

step_handler!(__vector_11, A, OCR1A, GPIOR1, A_PORTS);
step_handler!(__vector_12, B, OCR1B, GPIOR2, B_PORTS);
