use emulator::Violation;

use crate::probe::{MS, Probe};

fn sent(probe: &Probe) -> Vec<u8> {
    probe.seen.serial.iter().map(|(_, byte, _)| *byte).collect()
}

#[test]
fn a_byte_takes_ten_bits_whichever_register_is_set_first() {
    for setup in ["UBRR0 = 16; UCSR0A = 2;", "UCSR0A = 2; UBRR0 = 16;"] {
        let mut probe = Probe::new("", &format!("{setup} UCSR0B = 8; put(1); put(2); put(3);"));
        let serial = &probe.run(MS).seen.serial;
        assert_eq!(serial[2].0 - serial[0].0, 2 * 10 * 136);
        assert_eq!(serial[0].2.round(), 117_647.0);
    }
}

#[test]
fn three_unread_bytes_are_kept_and_a_fourth_overruns() {
    let program = Probe::new("", "uart_on(); _delay_ms(1); for (;;) put(get());");
    for (text, kept, violations) in [
        ("abc", "abc", vec![]),
        ("abcde", "abe", vec![Violation::UartOverrun]),
    ] {
        let mut probe = program.clone();
        text.bytes()
            .for_each(|byte| probe.chip.receive(1000, byte, 115_200.0));
        assert_eq!(sent(probe.run(3 * MS)), kept.as_bytes());
        assert_eq!(probe.violations(), violations);
    }
}

#[test]
fn a_wrong_baud_rate_garbles() {
    let program = Probe::new("", "uart_on(); for (;;) put(get());");
    let echo = |baud| {
        let mut probe = program.clone();
        b"mov8,0"
            .iter()
            .for_each(|&byte| probe.chip.receive(1000, byte, baud));
        sent(probe.run(20 * MS))
    };
    assert_eq!(echo(115_200.0), b"mov8,0");
    assert_ne!(echo(105_000.0), b"mov8,0");
    // Each falling edge of a slow sender starts a frame of zeros.
    assert_eq!(echo(9_600.0), [0; 4 + 3 + 3 + 2 + 3 + 2]);
}

#[test]
fn handlers_echo_the_full_line_rate() {
    let mut probe = Probe::new(
        "uint8_t ring[256], head, tail;
         ISR(USART_RX_vect) { ring[head++] = UDR0; UCSR0B |= _BV(UDRIE0); }
         ISR(USART_UDRE_vect) { UDR0 = ring[tail++]; if (tail == head) UCSR0B &= ~_BV(UDRIE0); }
         ISR(USART_TX_vect) { OUT[0] = 7; }",
        "uart_on(); UCSR0B |= _BV(RXCIE0) | _BV(TXCIE0); sei();",
    );
    (0..=255).for_each(|byte| probe.chip.receive(MS, byte, 115_200.0));
    assert_eq!(sent(probe.run(30 * MS)), (0..=255).collect::<Vec<u8>>());
    assert_eq!((probe.out(), probe.violations()), ([7], vec![]));
}

#[test]
fn changing_the_rate_spoils_the_byte_on_its_way() {
    let mut probe = Probe::new("", "uart_on(); put('A'); CYCLES(500); UBRR0 = 207;");
    assert!(matches!(sent(probe.run(2 * MS))[..], [byte] if byte != b'A'));
}
