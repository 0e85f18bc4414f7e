//! The signals between an image and the world.

use plant::Event;
use twin::{Crash, Link, Reset, Twin};

use super::{bench, heard, program, running};

#[test]
fn steps_turn_the_wheel_that_is_wired_to_them() {
    let main = "motors_on(); DIR_HIGH(); _delay_ms(200);
        for (int i = 0; i < 400; i++) { _delay_us(500); STEP_HIGH(); _delay_us(2); STEP_LOW(); }";
    let mut twin = Twin::new(&bench(program("", main)));
    twin.apply(&Event::lift());
    twin.advance(0.25);
    let before = twin.state().wheel_rad;
    twin.advance(0.35);
    let turned = [0, 1].map(|side| {
        (twin.state().wheel_rad[side] - before[side])
            .to_degrees()
            .round()
    });
    assert_eq!(turned, [90.0, 0.0]);
}

#[test]
fn the_hand_keeps_hold_through_a_sketchs_stray_steps() {
    let main = "motors_on();
        for (;;) { STEP_HIGH(); _delay_us(2); STEP_LOW(); _delay_ms(20); }";
    let release = twin::Release::FirstStep;
    let mut twin = Twin::new(&twin::Setup {
        release,
        ..bench(program("", main))
    });
    twin.advance(0.13);
    assert!(twin.state().held && twin.steps()[0].count == 4);
    twin.advance(0.02);
    assert!(!twin.state().held);
}

#[test]
fn each_sample_interrupts_whether_int_pulses_or_latches() {
    for (config, handler) in [(0x00, ""), (0x20, "peek(0x3a);")] {
        let items = format!("ISR(INT0_vect) {{ put('!'); {handler} }}");
        let main = format!(
            "uart_on(); wake(); poke(0x1a, 1); poke(0x19, 1); poke(0x37, {config}); EICRA = 3;
             EIMSK = 1; poke(0x38, 1); peek(0x3a); sleep_enable(); sei(); for (;;) sleep_cpu();"
        );
        let mut twin = running(&items, &main, 0.2);
        heard(&mut twin);
        twin.advance(0.2);
        assert!(
            (99..=101).contains(&heard(&mut twin).len()),
            "INT_PIN_CFG {config}"
        );
    }
}

#[test]
fn a_reset_in_a_read_locks_the_bus_until_it_is_clocked_free() {
    let main = "uart_on(); put(PINC & 0x10 ? 'H' : 'L');
        for (uint8_t i = 0; i < 9; i++) { DDRC |= 0x20; _delay_us(5); DDRC &= ~0x20; _delay_us(5); }
        put(PINC & 0x10 ? 'H' : 'L');
        wake(); point(0x68, 0x23); twi(_BV(TWSTA)); twi_send(0xd1); twi(_BV(TWEA));";
    let mut twin = running("", main, 0.2);
    twin.reset(Reset::Brownout);
    twin.advance(0.1);
    assert_eq!(heard(&mut twin), b"HHLH");
}

#[test]
fn a_hang_starves_the_watchdog_and_optiboot_hides_the_cause() {
    let main = "uart_on(); put(MCUSR); wdt_enable(WDTO_15MS); sei(); for (;;) wdt_reset();";
    let mut twin = running("", main, 0.2);
    twin.crash(Crash::Hang);
    twin.advance(0.016 + 0.064);
    assert_eq!(heard(&mut twin), [0]);
    twin.advance(0.005);
    assert_eq!(heard(&mut twin), [0]);
}

#[test]
fn a_clone_goes_on_alike() {
    let mut twin = running(
        "",
        "uart_on(); wake(); for (;;) { get(); put(peek(0x44)); }",
        0.2,
    );
    twin.send(Link::Usb, b"abc");
    let mut clone = twin.clone();
    twin.advance(0.01);
    clone.advance(0.01);
    let said = heard(&mut twin);
    assert_eq!((said.len(), said), (3, heard(&mut clone)));
}
