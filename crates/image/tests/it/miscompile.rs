//! A fault of the AVR code generator in Rust 1.95, which no test on the host can see.
//!
//! In `((u32::from(half) + whole) >> 16) as u8` it follows `add` and `adc` with `sbci`, which
//! subtracts the carry that should be added.

const fn is(word: u16, mask: u16, opcode: u16) -> bool {
    word & mask == opcode
}

/// The offsets of each `sbci` that takes the carry of an addition. Opcodes are from the AVR
/// Instruction Set Manual.
fn subtracted_carries(code: &[u8]) -> Vec<usize> {
    let mut words = code
        .as_chunks()
        .0
        .iter()
        .map(|&pair| u16::from_le_bytes(pair))
        .enumerate();
    let (mut found, mut added) = (Vec::new(), false);
    while let Some((index, word)) = words.next() {
        let (lds_or_sts, jmp_or_call) = (is(word, 0xFC0F, 0x9000), is(word, 0xFE0C, 0x940C));
        if lds_or_sts || jmp_or_call {
            words.next();
        }
        if added && is(word, 0xF000, 0x4000) {
            found.push(2 * index);
        }
        let add_or_adc = is(word, 0xEC00, 0x0C00);
        // cpc, sbc, cp, sub, cpi, sbci, subi; sbiw; com, neg; rjmp, rcall; ret.
        let ends = matches!(word >> 8, 0x04..=0x0B | 0x14..=0x1B | 0x30..=0x5F | 0x97 | 0xC0..=0xDF)
            || is(word, 0xFE0E, 0x9400)
            || jmp_or_call
            || word == 0x9508;
        added = add_or_adc || (added && !ends);
    }
    found
}

#[test]
fn the_pattern_is_recognised() {
    let code = |words: &[u16]| {
        words
            .iter()
            .flat_map(|word| word.to_le_bytes())
            .collect::<Vec<_>>()
    };
    let (add, adc, eor, subi, sbci) = (0x0D6C, 0x1D7D, 0x2768, 0x5400, 0x4000);
    assert_eq!(subtracted_carries(&code(&[add, adc, eor, sbci])), [6]);
    assert_eq!(subtracted_carries(&code(&[add, adc, subi, sbci])), [0; 0]);
}

#[test]
fn no_carry_is_subtracted_in_the_firmware() {
    let image = image::firmware();
    assert!(image.functions().len() > 50);
    // Division is written in assembly, and means to take that carry from its exponent.
    for function in image
        .functions()
        .iter()
        .filter(|one| one.name != "__divsf3")
    {
        let rest = &image.flash()[function.address as usize..];
        let code = rest.get(..function.size as usize).unwrap_or(rest);
        assert!(
            subtracted_carries(code).is_empty(),
            "{} is miscompiled. Write its 32-bit sum with `overflowing_add` on the halves.",
            function.name
        );
    }
}
