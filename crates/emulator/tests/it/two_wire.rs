use emulator::{Reset, Violation};

use crate::probe::{MS, Probe};

fn traffic(probe: &Probe) -> String {
    probe
        .seen
        .bus
        .iter()
        .map(|(_, what)| what.as_str())
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn a_register_read_has_the_datasheets_codes() {
    let mut probe = Probe::new(
        "",
        "TWBR = 12; OUT[0] = twi(_BV(TWSTA)); OUT[1] = twi_send(0xd0); OUT[2] = twi_send(0x3b);
         OUT[3] = twi(_BV(TWSTA)); OUT[4] = twi_send(0xd1); OUT[5] = twi(_BV(TWEA)); OUT[6] = twi(0);
         OUT[7] = TWDR; twi_stop(); twi(_BV(TWSTA)); OUT[8] = twi_send(0xee); twi_stop();",
    );
    assert_eq!(
        probe.run(MS).out(),
        [0x08, 0x18, 0x28, 0x10, 0x40, 0x50, 0x58, 0x5a, 0x20]
    );
    assert_eq!(
        traffic(&probe),
        "start d0 3b start d1 read last stop start ee stop"
    );
    assert_eq!(probe.violations(), []);
}

#[test]
fn a_start_takes_one_clock_and_the_address_nine() {
    let mut probe = Probe::new(
        "",
        "TWBR = 72; MARK(); TWCR = 0xa4; CYCLES(200); TWDR = 0xd0; MARK(); TWCR = 0x84;",
    );
    let marks = probe.run(MS).edges(13);
    // `ldi` and `sts` stand between each mark and its command.
    assert_eq!(probe.seen.bus[0].0 - marks[0], 3 + 160);
    assert_eq!(probe.seen.bus[1].0 - marks[1], 3 + 9 * 160);
}

#[test]
fn a_held_bus_blocks_until_it_is_clocked_free_and_then_rests_high() {
    let mut probe = Probe::new(
        "",
        "TWBR = 12; TWCR = 0xa4; _delay_ms(1); OUT[0] = TWCR >> 7; TWCR = 0; OUT[1] = 0;
         while (!(PINC & 0x10)) { DDRC |= 0x20; DDRC &= ~0x20; OUT[1]++; }
         OUT[2] = PINC & 0x30; OUT[3] = twi(_BV(TWSTA));",
    );
    probe.seen.sda_held_for_clocks = 5;
    assert_eq!(probe.run(2 * MS).out(), [0, 5, 0x30, 0x08]);
}

#[test]
fn a_reset_abandons_the_transfer_and_one_megahertz_is_too_fast() {
    let mut probe = Probe::new(
        "",
        "TWBR = 0; twi(_BV(TWSTA)); twi_send(0xd1); twi(_BV(TWEA));",
    );
    assert_eq!(
        traffic(probe.run(MS).reset(Reset::External)),
        "start d1 read abandoned"
    );
    assert_eq!(probe.violations(), [Violation::I2cTooFast]);
}
