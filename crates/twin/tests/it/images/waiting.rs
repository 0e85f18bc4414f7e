//! What a program that never moves the wheels is said to wait for.

use super::running;

fn check(items: &str, main: &str, words: &[&str]) {
    let said = running(items, main, 0.2).waiting_for().unwrap();
    for words in words {
        assert!(said.contains(words), "{said:?} lacks {words:?}");
    }
}

#[test]
fn serial_input() {
    let main = r#"uart_on(); say("Ready\r\nSend any \x1b key\r\n"); get(); wake();"#;
    check(
        "",
        main,
        &["serial input at 115200 baud", "\"Send any ? key\""],
    );
}

#[test]
fn the_int_pin_or_another() {
    let items =
        "volatile uint8_t fired; ISR(INT0_vect) { fired = 1; } ISR(INT1_vect) { fired = 1; }";
    let wait = "EICRA = 15; sleep_enable(); sei(); while (!fired) sleep_cpu(); wake();";
    check(items, &format!("EIMSK = 1; {wait}"), &["INT pin on D2"]);
    check(
        items,
        &format!("EIMSK = 2; {wait}"),
        &["signal on D3", "has on D2"],
    );
}

#[test]
fn a_register_or_the_fifo() {
    check("", "wake(); while (!peek(0x72)) {}", &["FIFO count"]);
    check(
        "",
        "wake(); while (peek(0x75) != 0x70) {}",
        &["register 0x75, which reads 0x68"],
    );
}

#[test]
fn a_dead_address() {
    check(
        "",
        "while (!point(0x69, 0)) twi_stop();",
        &["waiting", "I2C address 0x69"],
    );
    check(
        "",
        "point(0x69, 0);",
        &["halted", "in main", "I2C address 0x69"],
    );
}

#[test]
fn a_long_delay_is_not_taken_for_an_input() {
    let main = r#"uart_on(); say("Calibrating"); _delay_ms(1500); wake();"#;
    check("", main, &["a long delay", "Calibrating"]);
}

#[test]
fn the_watchdog() {
    check("", "wdt_enable(WDTO_15MS);", &["watchdog keeps resetting"]);
}

#[test]
fn steps_on_other_pins() {
    check(
        "",
        "wake(); DDRD = 0x10; for (;;) { peek(0x3b); PIND = 0x10; }",
        &["pulses D4", "D9 and D7"],
    );
}

#[test]
fn steps_on_a_known_boards_pins_though_it_never_reads_the_sensor() {
    check(
        "",
        "DDRD = 0x3c; for (;;) { PIND = 0x14; _delay_us(200); }",
        &["pulses D2, D4", "--robot yabr"],
    );
}

#[test]
fn pwm_for_dc_motors() {
    let main = "wake(); DDRD = 0x28; OCR0B = OCR2B = 90; TCCR0A = TCCR2A = 0x23; TCCR0B = 3; TCCR2B = 4; for (;;) peek(0x3b);";
    check("", main, &["D3, D5 with PWM", "DC motors"]);
}

#[test]
fn a_module_at_another_rate() {
    let deaf =
        |divisor: u32| running("", &format!("uart_on(); UBRR0 = {divisor};"), 0.2).why_deaf();
    assert_eq!(deaf(16), None);
    assert!(
        deaf(207)
            .unwrap()
            .contains("listens at 9600 baud, and its Bluetooth module runs at 115200")
    );
}
