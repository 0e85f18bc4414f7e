//! Counting, out of line: each use is then 8 bytes of flash, and not 20 to 50.

/// Adds one to a counter that stops at its largest value.
#[inline(never)]
pub fn count(counter: &mut u16) {
    if let Some(more) = counter.checked_add(1) {
        *counter = more;
    }
}

/// The same for a byte. Returns the count.
#[inline(never)]
pub fn count_byte(counter: &mut u8) -> u8 {
    if let Some(more) = counter.checked_add(1) {
        *counter = more;
    }
    *counter
}

/// Takes one from a counter that stops at zero, and says whether that has just brought it there.
#[inline(never)]
pub fn count_down(counter: &mut u16) -> bool {
    let Some(less) = counter.checked_sub(1) else {
        return false;
    };
    *counter = less;
    less == 0
}

/// Adds to a total that wraps.
#[inline(never)]
pub fn add(total: &mut u32, amount: i16) {
    *total = total.wrapping_add_signed(amount.into());
}

/// The same for a signed total.
#[inline(never)]
pub fn add_signed(total: &mut i32, amount: i16) {
    *total = total.wrapping_add(amount.into());
}

/// Adds one to a count that goes round, from 0 to below `period`. Says whether it has gone round.
#[inline(never)]
pub fn cycle(counter: &mut u8, period: u8) -> bool {
    *counter += 1;
    if *counter < period {
        return false;
    }
    *counter = 0;
    true
}
