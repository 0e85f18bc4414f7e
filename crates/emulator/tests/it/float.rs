//! The firmware's own float routines, run on the chip and compared with the host's arithmetic.

use emulator::{Chip, RAM_START, Reset, Unwired};
use image::Image;

use crate::avr_gcc;

const SOURCE: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/../../firmware/src/board/float.s"
);
const BATCH: usize = 80;
const OPERANDS_AT: usize = 0x4000;
const RESULTS_AT: usize = 0x200;

/// The chip's sum, difference, product and quotient of each pair.
fn on_the_chip(pairs: &[[f32; 2]]) -> Vec<[f32; 4]> {
    let elf = avr_gcc::compile(
        &format!("#include <avr/pgmspace.h>\nasm(\".include \\\"{SOURCE}\\\"\");"),
        &format!(
            "volatile float *out = (float *){RESULTS_AT};
             for (uint16_t at = {OPERANDS_AT}; at < {OPERANDS_AT} + 8 * {BATCH}; at += 8) {{
                 float a = pgm_read_float(at), b = pgm_read_float(at + 4);
                 *out++ = a + b; *out++ = a - b; *out++ = a * b; *out++ = a / b;
             }}"
        ),
    );
    let image = Image::parse(&elf).unwrap();
    let mut chip = Chip::new(1);
    chip.flash_mut()[..image.flash().len()].copy_from_slice(image.flash());
    let mut results = Vec::new();
    for batch in pairs.chunks(BATCH) {
        let bytes = batch.as_flattened().iter().flat_map(|x| x.to_le_bytes());
        for (cell, byte) in chip.flash_mut()[OPERANDS_AT..].iter_mut().zip(bytes) {
            *cell = byte;
        }
        chip.reset(Reset::PowerOn, &mut Unwired);
        let until = chip.cycle() + 1400 * BATCH as u64;
        assert_eq!(chip.run_until(until, &mut Unwired), None);
        let (words, _) = chip.ram()[RESULTS_AT - usize::from(RAM_START)..].as_chunks();
        let (rows, _) = words[..4 * batch.len()].as_chunks::<4>();
        results.extend(rows.iter().map(|row| row.map(f32::from_le_bytes)));
    }
    results
}

fn flushed(value: f32) -> f32 {
    if value.is_subnormal() {
        0f32.copysign(value)
    } else {
        value
    }
}

fn check(pairs: &[[f32; 2]]) {
    for (pair, results) in pairs.iter().zip(on_the_chip(pairs)) {
        let [a, b] = pair.map(flushed);
        for (result, exact) in results.into_iter().zip([a + b, a - b, a * b, a / b]) {
            let right = if a.is_finite() && b.is_finite() && !exact.is_nan() {
                // The host may round a subnormal result up to the least normal number.
                result.to_bits() == flushed(exact).to_bits()
                    || (exact.abs() == f32::MIN_POSITIVE && result == 0.0)
            } else {
                let zeroed = (a == 0.0) != (b == 0.0);
                !result.is_finite() || (result == 0.0 && zeroed)
            };
            assert!(right, "{a:e} and {b:e} gave {result:e}, not {exact:e}");
        }
    }
}

#[test]
fn the_ends_of_every_range_are_right() {
    let mut values = Vec::new();
    for exponent in [0, 1, 2, 63, 64, 102, 103, 126, 127, 128, 190, 191, 254, 255] {
        for fraction in [0, 1, 0x40_0000, 0x7F_FFFF] {
            let value = f32::from_bits(exponent << 23 | fraction);
            values.extend([value, -value]);
        }
    }
    let with_each = |&a: &f32| values.iter().map(move |&b| [a, b]);
    check(&values.iter().flat_map(with_each).collect::<Vec<_>>());
}

/// Ties, carries and cancellation need runs of equal bits, and exponents that are close.
#[test]
fn rounding_is_the_hosts() {
    let mut state = 1u64;
    let mut random = || {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (state >> 32) as u32
    };
    let mut number = |exponent: u32| {
        let (bits, sparse) = (random(), random() & random() & random());
        let fraction = [bits, sparse, !sparse, bits << (random() % 24)][random() as usize % 4];
        let exponent = exponent + random() % 28;
        f32::from_bits(random() & 1 << 31 | exponent << 23 | fraction & 0x7F_FFFF)
    };
    let pairs: Vec<_> = (0..100_000)
        .map(|index| [number(index % 228), number(index % 228)])
        .collect();
    check(&pairs);
}
