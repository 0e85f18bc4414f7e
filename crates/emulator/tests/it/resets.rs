use emulator::{Chip, Drive, Reset};

use crate::probe::{MS, Probe};

#[test]
fn the_clock_runs_on_through_a_watchdog_reset_which_leaves_the_watchdog_on() {
    let mut probe = Probe::new(
        "",
        "OUT[0] = MCUSR; if (!(MCUSR & _BV(WDRF))) wdt_enable(WDTO_60MS);",
    );
    probe.run(100 * MS);
    let at_ms: Vec<_> = probe
        .watchdog_resets
        .iter()
        .map(|cycle| cycle / MS)
        .collect();
    assert_eq!(at_ms, [64, 80, 96]);
    assert_eq!(probe.out(), [0x09]);
}

#[test]
fn kicks_and_the_timed_sequence_hold_the_watchdog_off_and_a_plain_write_does_not() {
    for (then, resets) in [
        ("for (;;) wdt_reset();", 0),
        ("wdt_disable();", 0),
        ("WDTCSR = 0;", 1),
    ] {
        let mut probe = Probe::new("", &format!("wdt_enable(WDTO_15MS); {then}"));
        assert_eq!(probe.run(20 * MS).watchdog_resets.len(), resets, "{then}");
    }
}

#[test]
fn the_watchdog_interrupts_once_before_it_resets() {
    let mut probe = Probe::new(
        "ISR(WDT_vect) { MARK(); }",
        "wdt_enable(WDTO_15MS); WDTCSR |= _BV(WDIE); sei();",
    );
    probe.run(40 * MS);
    assert_eq!(
        (probe.edges(13)[0] / MS, probe.watchdog_resets[0] / MS),
        (16, 32)
    );
}

#[test]
fn a_reset_floats_the_pins_and_only_power_on_loses_ram() {
    let mut probe = Probe::new(
        "",
        "if (MCUSR == _BV(PORF)) OUT[0] = 1000; MCUSR = 0; OUT[0]++; MARK();",
    );
    probe.run(MS).reset(Reset::External);
    assert_eq!(
        probe.seen.pins.last(),
        Some(&(probe.chip.cycle(), 13, Drive::Floating))
    );
    assert_eq!(probe.run(MS).reset(Reset::BrownOut).run(MS).out(), [1003]);
    assert_ne!(probe.reset(Reset::PowerOn).out(), [1003]);
}

#[test]
fn the_seed_decides_the_garbage() {
    assert_eq!(Chip::new(1).ram(), Chip::new(1).ram());
    assert_ne!(Chip::new(1).ram(), Chip::new(2).ram());
}
