//! Finds the end of the variables in a program that has no symbols.

use crate::{RAM_BYTES, RAM_START};

/// libgcc's loop that zeroes `.bss`, as (mask, opcode): `ldi rN, hi8(end)`; X = start; `rjmp .+2`;
/// `st X+, r1`; `cpi r26, lo8(end)`; `cpc r27, rN`; `brne .-8`.
const CLEAR_BSS: [(u16, u16); 8] = [
    (0xf000, 0xe000),
    (0xf0f0, 0xe0a0),
    (0xf0f0, 0xe0b0),
    (0xffff, 0xc001),
    (0xffff, 0x921d),
    (0xf0f0, 0x30a0),
    (0xfff0, 0x07b0),
    (0xffff, 0xf7e1),
];

pub fn bss_end(flash: &[u8]) -> Option<u16> {
    let words: Vec<_> = flash
        .as_chunks()
        .0
        .iter()
        .map(|&pair| u16::from_le_bytes(pair))
        .collect();
    let found = words.windows(CLEAR_BSS.len()).find(|window| {
        window
            .iter()
            .zip(CLEAR_BSS)
            .all(|(word, (mask, opcode))| word & mask == opcode)
    })?;
    let immediate = |word: u16| word >> 4 & 0xf0 | word & 0x0f;
    let end = immediate(found[0]) << 8 | immediate(found[5]);
    (RAM_START..=RAM_START + RAM_BYTES)
        .contains(&end)
        .then_some(end)
}
