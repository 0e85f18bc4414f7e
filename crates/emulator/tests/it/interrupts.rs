use crate::probe::{MS, Probe};

const MARKING_HANDLER: &str = "ISR(TIMER0_OVF_vect, ISR_NAKED) { MARK(); reti(); }";

#[test]
fn a_flag_that_is_already_set_fires_and_entry_takes_four_cycles() {
    let mut probe = Probe::new(
        MARKING_HANDLER,
        "TCCR0B = 1; CYCLES(300); TCCR0B = 0; TIMSK0 = 1; sei(); MARK(); MARK();",
    );
    // The instruction after `sei` runs first. Then entry 4, `jmp` 3, mark 2; `reti` 4, mark 2.
    assert_eq!(probe.run(MS).gaps(13), [4 + 3 + 2, 4 + 2]);
    let usage = probe.chip.usage();
    assert_eq!(
        (usage.vectors[16].count, usage.vectors[16].worst_cycles),
        (1, 13)
    );
    assert_eq!(usage.interrupt_cycles, 13);
}

#[test]
fn unmasking_a_set_flag_fires_and_clearing_it_first_does_not() {
    for (clear, marks) in [("", 1), ("TIFR0 = 1;", 0), ("TIFR0 |= 2;", 1)] {
        let main = format!("sei(); TCCR0B = 1; CYCLES(300); TCCR0B = 0; {clear} TIMSK0 = 1;");
        assert_eq!(
            Probe::new(MARKING_HANDLER, &main).run(MS).edges(13).len(),
            marks,
            "{clear}"
        );
    }
}

#[test]
fn the_lowest_vector_goes_first_and_main_gets_one_instruction_between() {
    let mut probe = Probe::new(
        "uint8_t n; ISR(TIMER0_OVF_vect) { OUT[n++] = 0; OUT[3] = GPIOR0; }
         ISR(TIMER2_OVF_vect) { OUT[n++] = 2; OUT[2] = GPIOR0; }",
        "TCCR0B = TCCR2B = 1; CYCLES(300); TCCR0B = TCCR2B = 0; TIMSK0 = TIMSK2 = 1;
         sei(); GPIOR0 |= 1; GPIOR0 |= 2; GPIOR0 |= 4;",
    );
    assert_eq!(probe.run(MS).out(), [2, 0, 1, 3]);
}

#[test]
fn waking_costs_four_more_cycles_and_the_longest_tick_is_exact() {
    let mut probe = Probe::new(
        MARKING_HANDLER,
        "TCCR0B = 3; TIMSK0 = 1; sleep_enable(); sei(); for (;;) { sleep_cpu(); CYCLES(1000); }",
    );
    probe.run(2 * MS).chip.restart_usage();
    let usage = probe.run(10 * 16_384).chip.usage();
    // Wake 4, the handler 13, the work, `rjmp` 2, `sleep` 1.
    assert_eq!(usage.longest_awake_cycles, 4 + 13 + 1000 + 3);
    assert_eq!(usage.asleep_cycles, usage.cycles - 10 * 1020);
    assert_eq!(usage.interrupt_cycles, 10 * 17);
}

#[test]
fn sleep_does_nothing_until_it_is_enabled() {
    assert_eq!(
        Probe::new("", "MARK(); sleep_cpu(); MARK();")
            .run(MS)
            .gaps(13),
        [3]
    );
}

#[test]
fn input_pins_interrupt_on_the_chosen_edge() {
    let mut probe = Probe::new(
        "ISR(INT0_vect) { OUT[0]++; } ISR(PCINT2_vect) { OUT[1]++; }",
        "OUT[0] = OUT[1] = 0; EICRA = 3; EIMSK = 1; PCMSK2 = 4; PCICR = 4; PORTD = 0x10; sei();
         for (;;) OUT[2] = PIND & 0x1c;",
    );
    for level in [true, false, true] {
        probe.run(MS).chip.set_input(2, Some(level));
    }
    assert_eq!(probe.run(MS).out(), [2, 3, 0x14]);
}
