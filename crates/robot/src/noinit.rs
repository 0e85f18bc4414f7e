//! What the robot remembers across a reset, in the board's byte of no-init RAM.

use crate::board::Board;

/// The motors were switched off.
pub const LATCHED: u8 = 0x80;
/// It was balancing.
pub const BALANCING: u8 = 0x40;
/// The count of restarts.
pub const RESTARTS: u8 = 0x3F;

#[inline(never)]
pub fn mark(board: &mut impl Board, flag: u8, set: bool) {
    board.set_noinit(if set {
        board.noinit() | flag
    } else {
        board.noinit() & !flag
    });
}
