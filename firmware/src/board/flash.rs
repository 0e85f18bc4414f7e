//! Tables that stay in program memory. Any other constant that is indexed is copied to RAM.

use core::arch::asm;
use core::mem::transmute;

use protocol::settings::{COUNT, RANGES, Range};
use robot::board::{Burst, CONSTANTS};

const WORDS: usize = size_of::<Range>() / size_of::<u32>();

/// The settings' ranges repeat a few dozen words, so each is kept once, and a row is their indices.
struct Packed {
    rows: [[u8; WORDS]; COUNT],
    words: [u32; COUNT * WORDS],
    distinct: usize,
}

const PACKED: Packed = {
    // SAFETY: a `Range` has no padding; the compiler would refuse to read any.
    let ranges: [[u32; WORDS]; COUNT] = unsafe { transmute(RANGES) };
    let mut packed = Packed {
        rows: [[0; WORDS]; COUNT],
        words: [0; COUNT * WORDS],
        distinct: 0,
    };
    let mut at = 0;
    while at < COUNT * WORDS {
        let word = ranges[at / WORDS][at % WORDS];
        let mut index = 0;
        while index < packed.distinct && packed.words[index] != word {
            index += 1;
        }
        if index == packed.distinct {
            packed.words[index] = word;
            packed.distinct += 1;
        }
        packed.rows[at / WORDS][at % WORDS] = index as u8;
        at += 1;
    }
    packed
};
const _: () = assert!(COUNT * WORDS <= 256);

// Indexing one of these would read RAM at a flash address: only their addresses may be used.
#[unsafe(link_section = ".progmem.data")]
static ROWS: [[u8; WORDS]; COUNT] = PACKED.rows;
#[unsafe(link_section = ".progmem.data")]
static DISTINCT: [u32; PACKED.distinct] = *PACKED.words.first_chunk().unwrap();
#[unsafe(link_section = ".progmem.data")]
static BYTES: [u8; CONSTANTS.len()] = CONSTANTS;
/// [`Burst::interval`], whose division would take 200 cycles for each motor in each tick.
#[unsafe(link_section = ".progmem.data")]
static INTERVALS: [u16; Burst::STEPS_LIMIT as usize] = {
    let mut intervals = [0; _];
    let mut steps = 0;
    while steps < Burst::STEPS_LIMIT {
        intervals[steps as usize] = Burst::interval(steps);
        steps += 1;
    }
    intervals
};

#[inline(always)]
fn byte<T>(table: *const T, offset: u8) -> u8 {
    let byte;
    let address = table.cast::<u8>().wrapping_add(offset.into());
    // SAFETY: any address in flash can be read.
    unsafe { asm!("lpm {}, Z", out(reg) byte, in("Z") address, options(pure, readonly, nostack)) }
    byte
}

#[inline(never)]
fn word(id: u8, column: u8) -> u32 {
    let index = byte(
        &raw const ROWS,
        id.min(COUNT as u8 - 1) * WORDS as u8 + column,
    );
    let address = (&raw const DISTINCT)
        .cast::<u32>()
        .wrapping_add(index.into());
    let (low, high): (u16, u16);
    // SAFETY: as above.
    unsafe {
        asm!(
            "lpm {0:l}, Z+", "lpm {0:h}, Z+", "lpm {1:l}, Z+", "lpm {1:h}, Z",
            out(reg_iw) low, out(reg_iw) high, inout("Z") address => _,
            options(pure, readonly, nostack),
        );
    }
    u32::from(high) << 16 | u32::from(low)
}

/// Inlined, it reads only the words that its caller uses.
#[inline(always)]
pub fn range(id: u8) -> Range {
    // SAFETY: these are the words of a row of `RANGES`.
    unsafe { transmute([word(id, 0), word(id, 1), word(id, 2), word(id, 3)]) }
}

#[inline(never)]
pub fn interval(steps: u8) -> u16 {
    let address = (&raw const INTERVALS)
        .cast::<u16>()
        .wrapping_add((steps % Burst::STEPS_LIMIT).into());
    let counts;
    // SAFETY: as above.
    unsafe {
        asm!(
            "lpm {0:l}, Z+", "lpm {0:h}, Z",
            out(reg_iw) counts, inout("Z") address => _,
            options(pure, readonly, nostack),
        );
    }
    counts
}

#[inline(always)]
pub fn constant(index: u8) -> u8 {
    byte(&raw const BYTES, index)
}
