//! Compiles the small C programs that tests run on the chip.

use std::process::Command;

const PRELUDE: &str = "
#define F_CPU 16000000UL
#include <avr/eeprom.h>
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <avr/wdt.h>
#include <util/delay.h>
#define CYCLES __builtin_avr_delay_cycles
/* Toggles D13 in two cycles. */
#define MARK() asm volatile(\"sbi 3, 5\")
/* Results, well clear of the variables and the stack. */
#define OUT ((volatile uint16_t *)0x600)
__attribute__((unused)) static uint8_t twi(uint8_t control) {
    TWCR = _BV(TWINT) | _BV(TWEN) | control;
    while (!(TWCR & _BV(TWINT))) {}
    return TWSR & 0xf8;
}
__attribute__((unused)) static uint8_t twi_send(uint8_t byte) { TWDR = byte; return twi(0); }
__attribute__((unused)) static void twi_stop(void) {
    TWCR = _BV(TWINT) | _BV(TWEN) | _BV(TWSTO);
    while (TWCR & _BV(TWSTO)) {}
}
__attribute__((unused)) static void uart_on(void) {
    UBRR0 = 16; UCSR0A = _BV(U2X0); UCSR0B = _BV(RXEN0) | _BV(TXEN0);
}
__attribute__((unused)) static void put(uint8_t byte) { while (!(UCSR0A & _BV(UDRE0))) {} UDR0 = byte; }
__attribute__((unused)) static uint8_t get(void) { while (!(UCSR0A & _BV(RXC0))) {} return UDR0; }
";

/// An ELF file with the definitions `items`, whose `main` makes D13 an output, runs `main`, and
/// then loops for ever.
pub fn compile(items: &str, main: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let source =
        format!("{PRELUDE}\n{items}\nint main(void) {{ DDRB = 0x20;\n{main}\nfor (;;) {{}} }}\n");
    std::fs::write(folder.path().join("probe.c"), source).unwrap();
    let output = Command::new("avr-gcc")
        .current_dir(&folder)
        .args([
            "-mmcu=atmega328p",
            "-std=gnu11",
            "-Os",
            "probe.c",
            "-o",
            "probe.elf",
        ])
        .output()
        .expect("avr-gcc is missing: sudo apt install gcc-avr avr-libc");
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    std::fs::read(folder.path().join("probe.elf")).unwrap()
}
