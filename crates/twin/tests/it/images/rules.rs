//! Each rule has a program that breaks it, and one that just keeps it.

use std::sync::Arc;

use twin::emulated::Emulated;
use twin::scenario::Scenario;
use twin::{Bootloader, Firmware, Link, Twin};

use super::{bench, program, running};

fn broken(twin: &Twin) -> Vec<&'static str> {
    twin.violations()
        .iter()
        .map(|violation| violation.rule)
        .collect()
}

fn check(rule: &str, bad: &str, good: &str) {
    let items = "volatile uint8_t variables[1500];
        __attribute__((noinline)) void descend(uint16_t n) { if (n) descend(n - 1); variables[0]++; }";
    let rules = |main| broken(&running(items, main, 0.16));
    assert_eq!((rules(bad), rules(good)), (vec![rule], vec![]), "{bad}");
}

#[test]
fn short_step_pulse() {
    // With the two cycles of `cbi`, 30 cycles are 1.875 µs and 31 are 1.94.
    let high = |cycles| format!("motors_on(); STEP_HIGH(); CYCLES({cycles}); STEP_LOW();");
    check("short_step_pulse", &high(28), &high(29));
    let low = |cycles| format!("{} CYCLES({cycles}); STEP_HIGH();", high(99));
    check("short_step_pulse", &low(28), &low(29));
}

#[test]
fn dir_too_near_step() {
    let setup = |cycles| format!("motors_on(); DIR_HIGH(); CYCLES({cycles}); STEP_HIGH();");
    check("dir_too_near_step", &setup(8), &setup(9));
    let hold = |cycles| format!("motors_on(); PORTD |= 0x80; CYCLES({cycles}); PORTD |= 0x40;");
    check("dir_too_near_step", &hold(8), &hold(9));
}

#[test]
fn stack_reached_variables() {
    check("stack_reached_variables", "descend(280);", "descend(260);");
}

#[test]
fn sensor_not_awake() {
    check(
        "sensor_not_awake",
        "_delay_ms(50); peek(0x3b);",
        "wake(); peek(0x43);",
    );
    check("sensor_not_awake", "poke(0x6b, 1);", "wake();");
}

#[test]
fn i2c_too_fast() {
    check(
        "i2c_too_fast",
        "TWBR = 11; twi(_BV(TWSTA));",
        "TWBR = 12; twi(_BV(TWSTA));",
    );
}

#[test]
fn eeprom_busy() {
    let write = "eeprom_write_byte(0, 1);";
    check(
        "eeprom_busy",
        &format!("{write} EECR |= 1;"),
        &format!("{write} eeprom_read_byte(0);"),
    );
}

#[test]
fn runaway_program() {
    check("runaway_program", "((void (*)(void))0x3ff0)();", "");
}

#[test]
fn not_modelled() {
    check("not_modelled", "SPCR = _BV(SPE);", "SPCR = 0;");
}

#[test]
fn uart_overrun() {
    for (pause_us, rules) in [(400, vec!["uart_overrun"]), (80, vec![])] {
        let mut twin = running(
            "",
            &format!("uart_on(); for (;;) {{ get(); _delay_us({pause_us}); }}"),
            0.1,
        );
        twin.send(Link::Usb, &[0x55; 100]);
        twin.advance(0.02);
        assert_eq!(broken(&twin), rules);
    }
}

#[test]
fn a_broken_rule_only_warns_for_another_image() {
    let image = program("", "motors_on(); STEP_HIGH(); STEP_LOW();");
    let scenario = Scenario {
        duration_s: 0.1,
        ..Scenario::default()
    };
    let outcome = scenario.run(Firmware::from_image(image).unwrap());
    assert!(outcome.passed);
    assert!(
        outcome.to_string().contains("short_step_pulse"),
        "{outcome}"
    );
}

#[test]
fn a_broken_rule_fails_a_run_of_ours() {
    let bad = program("", "motors_on(); STEP_HIGH(); STEP_LOW();");
    let scenario = Scenario {
        duration_s: 0.1,
        ..Scenario::default()
    };
    let mut run = twin::scenario::Run::new(&scenario, &scenario.setup(Firmware::Image));
    let chip = Emulated::new(Arc::new(bad.clone()), Bootloader::Optiboot, 1);
    *run.twin() = Twin::with_chip(&bench(bad), Box::new(chip));
    let outcome = run.finish();
    assert!(!outcome.passed);
    assert!(
        outcome.to_string().contains("short_step_pulse"),
        "{outcome}"
    );
}
