use crate::probe::{MS, Probe};

#[test]
fn a_compare_value_below_the_count_waits_for_the_wrap() {
    let mut probe = Probe::new(
        "",
        "DDRB = 2; TCCR1A = 0x40; OCR1A = 999; TCCR1B = _BV(WGM12) | 1; CYCLES(1500); OCR1A = 99;",
    );
    assert_eq!(probe.run(5 * MS).gaps(9)[..3], [65_536 + 100, 100, 100]);
}

#[test]
fn a_match_at_zero_without_a_prescaler_fires() {
    let mut probe = Probe::new(
        "ISR(TIMER1_COMPB_vect) { OUT[0]++; }",
        "OUT[0] = 0; OCR1A = 1599; OCR1B = 0; TIMSK1 = 4; sei(); TCCR1B = _BV(WGM12) | 1;",
    );
    assert_eq!(probe.run(10 * MS + 800).out(), [101]);
}

#[test]
fn two_compare_channels_advanced_in_their_handlers_do_not_drift() {
    let mut probe = Probe::new(
        "ISR(TIMER1_COMPA_vect) { OCR1A += 333; } ISR(TIMER1_COMPB_vect) { OCR1B += 1001; }",
        "DDRB = 6; TCCR1A = 0x50; OCR1A = OCR1B = 50; TIMSK1 = 6; TCCR1B = 2; sei();",
    );
    probe.run(100 * MS);
    assert_eq!(probe.gaps(9), [8 * 333; 600]);
    assert_eq!(probe.gaps(10), [8 * 1001; 199]);
}

#[test]
fn pwm_has_the_datasheets_period_and_duty() {
    // D6 fast, D3 phase correct, D9 fast up to ICR1, D5 inverted.
    let mut probe = Probe::new(
        "",
        "DDRD = 0x68; DDRB = 2; OCR0A = 63; OCR0B = 9; OCR2B = 100; TCCR0A = 0xb3; TCCR2A = 0x21;
         TCCR1A = 0x82; TCCR1B = 0x18; ICR1 = 999; OCR1A = 249; TCCR0B = 2; TCCR2B = 3; TCCR1B = 0x19;",
    );
    probe.run(10 * MS);
    assert_eq!(probe.gaps(6)[2..4], [64 * 8, 192 * 8]);
    assert_eq!(probe.gaps(5)[2..4], [246 * 8, 10 * 8]);
    assert_eq!(probe.gaps(3)[2..4], [200 * 32, 310 * 32]);
    assert_eq!(probe.gaps(9)[2..4], [250, 750]);
}

#[test]
fn sixteen_bit_values_pass_through_one_latch() {
    let mut probe = Probe::new(
        "",
        "TCNT1 = 0x12f0; TCCR1B = 1; (void)TCNT1L; CYCLES(1000); OUT[0] = TCNT1H;
         OCR1AL = 0x34; OCR1AH = 0x56; OUT[1] = OCR1A;",
    );
    assert_eq!(probe.run(MS).out(), [0x12, 0x1234]);
}

#[test]
fn writing_the_counter_hides_the_next_match() {
    let main = "OCR0A = 5; TCNT0 = 5; TCCR0B = 2; CYCLES(100); OUT[0] = TIFR0; CYCLES(2048); OUT[1] = TIFR0;";
    assert_eq!(Probe::new("", main).run(MS).out(), [0, 7]);
}

#[test]
fn conversions_take_25_and_then_13_clocks() {
    let mut probe = Probe::new(
        "",
        "ADMUX = 0x40; ADCSRA = 0x87; MARK();
         for (uint8_t i = 0; i < 2; i++) { ADCSRA |= 0x40; while (ADCSRA & 0x40) {} MARK(); }
         OUT[0] = ADC;",
    );
    assert_eq!(probe.run(MS).out(), [528]);
    // Each also waits for the converter's next clock.
    let gaps = probe.gaps(13);
    assert!((25 * 128..26 * 128 + 12).contains(&gaps[0]), "{gaps:?}");
    assert!((13 * 128..14 * 128 + 12).contains(&gaps[1]), "{gaps:?}");
}
