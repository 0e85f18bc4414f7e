//! The period, and the watchdog.
//!
//! Timer0 starts each period's sensor read and hands the steps over. The tick begins when the read
//! ends, or anyway once it is overdue: the second compare register serves that and the handover in turn.

use core::arch::{asm, naked_asm};

use robot::board::{HANDOVER_US, PERIOD_US};

use super::registers::*;
use super::shared::{Shared, disable_interrupts};
use super::{bus, steps};

/// One count of the timer: 256 cycles.
const COUNT_US: u32 = protocol::pins::ECHO_US_PER_COUNT as u32;
pub const PERIOD_COUNTS: u8 = (PERIOD_US / COUNT_US) as u8;
/// A read takes 0.5 ms, so this allows for a bus with slow edges.
const OVERDUE_US: u32 = 800;
/// The bit of the count that rises between that and the handover.
const LATE_BIT: u8 = 6;
const _: () =
    assert!(compare_at(OVERDUE_US) + 8 < 1 << LATE_BIT && compare_at(HANDOVER_US) >> LATE_BIT == 1);

/// Bits of GPIOR0, which one instruction sets or tests: this period's tick is still to be called
/// for, and it has been. The other six are the step handlers'.
const AWAITED: u8 = 0;
const DUE: u8 = 1;

/// The counts of all periods before this one, which wrap.
pub static ELAPSED: Shared<u16> = Shared::new(0);

/// A compare flag rises one count after the match.
const fn compare_at(time_us: u32) -> u8 {
    (time_us / COUNT_US - 1) as u8
}

/// Resets the chip 64 ms after the last tick.
pub fn start_watchdog() {
    const CHANGE: u8 = 0x18;
    const RESET_AFTER_64_MS: u8 = 0x0A;
    // While WDRF is set, the watchdog cannot be changed.
    MCUSR.write(0);
    // SAFETY: interrupts are still off, so the second write comes within the four cycles allowed.
    unsafe {
        asm!(
            "wdr", "sts {wdtcsr}, {}", "sts {wdtcsr}, {}",
            in(reg) CHANGE, in(reg) RESET_AFTER_64_MS, wdtcsr = const WDTCSR.0,
        );
    }
}

#[inline(always)]
pub fn start() {
    const CLEAR_ON_MATCH: u8 = 0x02;
    const DIVIDE_BY_256: u8 = 0x04;
    const IDLE_SLEEP: u8 = 0x01;
    const MATCH_A: u8 = 0x02;
    const MATCH_B: u8 = 0x04;
    GPIOR0.put(1 << AWAITED | 1 << DUE, false);
    TCCR0A.write(CLEAR_ON_MATCH);
    OCR0A.write(compare_at(PERIOD_US));
    OCR0B.write(compare_at(OVERDUE_US));
    TCCR0B.write(DIVIDE_BY_256);
    TIMSK0.write(MATCH_A | MATCH_B);
    SMCR.write(IDLE_SLEEP);
}

#[inline(always)]
pub fn wait_for_tick() {
    // SAFETY: this only restarts the watchdog.
    unsafe { asm!("wdr") }
    disable_interrupts();
    while GPIOR0.read() & 1 << DUE == 0 {
        // SAFETY: the instruction after `sei` always runs first, so no wake-up slips in between.
        unsafe { asm!("sei", "sleep", "nop", "cli") }
    }
    GPIOR0.put(1 << DUE, false);
    // SAFETY: every handler's state was set up before the timers started.
    unsafe { asm!("sei") }
}

macro_rules! call_for_tick {
    () => {
        "sbic {flags}, {awaited}
        sbi {flags}, {due}
        cbi {flags}, {awaited}"
    };
}

/// From a handler: lets this period's tick begin.
#[inline(always)]
pub fn call_for_tick() {
    // SAFETY: this changes only those two bits.
    unsafe {
        asm!(
            call_for_tick!(),
            flags = const GPIOR0.io(), awaited = const AWAITED, due = const DUE,
            options(preserves_flags),
        );
    }
}

/// Timer0, match A: a period begins.
#[unsafe(no_mangle)]
extern "avr-interrupt" fn __vector_14() {
    GPIOR0.put(1 << AWAITED, true);
    if !bus::start_sample() {
        call_for_tick();
    }
    ELAPSED.set(ELAPSED.get().wrapping_add(PERIOD_COUNTS.into()));
}

/// Timer0, match B. It goes by the count, so it cannot fall out of step with the period. An overdue read
/// interrupts the path from the sample to the steps, so that case saves no register that it does not need.
// SAFETY: it changes no flag, restores its one register, and returns or jumps to another handler.
#[unsafe(naked)]
#[unsafe(no_mangle)]
extern "avr-interrupt" fn __vector_15() {
    naked_asm!(
        "push r24",
        "in r24, {tcnt0}",
        "sbrc r24, {late}",
        "rjmp 1f",
        "ldi r24, {handover_at}",
        "out {ocr0b}, r24",
        call_for_tick!(),
        "pop r24",
        "reti",
        "1: pop r24",
        "jmp {hand_over}",
        tcnt0 = const TCNT0.io(),
        late = const LATE_BIT,
        handover_at = const compare_at(HANDOVER_US),
        ocr0b = const OCR0B.io(),
        flags = const GPIOR0.io(),
        awaited = const AWAITED,
        due = const DUE,
        hand_over = sym hand_over,
    )
}

extern "avr-interrupt" fn hand_over() {
    steps::hand_over();
    OCR0B.write(compare_at(OVERDUE_US));
}
