//! The period, and the watchdog.
//!
//! Timer0 starts each period's sensor read and hands the steps over. The tick begins when the read
//! ends; Timer2, which runs beside Timer0, begins it anyway if the read is overdue.

use core::arch::asm;

use robot::board::{HANDOVER_US, PERIOD_US};

use super::registers::*;
use super::shared::disable_interrupts;
use super::{bus, steps};

/// One count of either timer: 256 cycles.
const COUNT_US: u32 = 16;
/// A read takes 0.5 ms, so this allows for a bus with slow edges.
const OVERDUE_US: u32 = 800;

/// Bits of GPIOR0, which one instruction sets or tests: this period's tick is still to be called
/// for, and it has been. The other six are the step handlers'.
const AWAITED: u8 = 0;
const DUE: u8 = 1;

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
    const IDLE_SLEEP: u8 = 0x01;
    const MATCH_A: u8 = 0x02;
    const MATCH_B: u8 = 0x04;
    GPIOR0.put(1 << AWAITED | 1 << DUE, false);
    TCCR0A.write(CLEAR_ON_MATCH);
    TCCR2A.write(CLEAR_ON_MATCH);
    OCR0A.write(compare_at(PERIOD_US));
    OCR2A.write(compare_at(PERIOD_US));
    OCR0B.write(compare_at(HANDOVER_US));
    OCR2B.write(compare_at(OVERDUE_US));
    // The two timers have different codes for dividing by 256.
    TCCR0B.write(0x04);
    TCCR2B.write(0x06);
    TIMSK0.write(MATCH_A | MATCH_B);
    TIMSK2.write(MATCH_B);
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

/// From a handler: lets this period's tick begin.
#[inline(always)]
pub fn call_for_tick() {
    // SAFETY: this changes only those two bits.
    unsafe {
        asm!(
            "sbic {flags}, {awaited}", "sbi {flags}, {due}", "cbi {flags}, {awaited}",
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
}

/// Timer0, match B.
#[unsafe(no_mangle)]
extern "avr-interrupt" fn __vector_15() {
    steps::hand_over();
}

/// Timer2, match B.
#[unsafe(no_mangle)]
extern "avr-interrupt" fn __vector_8() {
    call_for_tick();
}
