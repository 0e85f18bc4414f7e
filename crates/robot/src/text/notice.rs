//! Tells a Bluetooth module's own notices from commands.
//!
//! Modules print words unasked: `OK+CONN`, `+CONNECTING<<` and an address, `CONNECTED`,
//! `+DISC:SUCCESS`, `ERROR:(0)`. So a notice begins at a byte that such words have and a dialect's
//! commands have not. It ends with its line or, as some have no line's end, at a pause.

/// That pause: 0.25 s from the last such byte.
const PAUSE_TICKS: u8 = 125;

#[derive(Clone, Debug, Default)]
pub struct Notice {
    ticks_left: u8,
}

impl Notice {
    /// Takes one byte, and says whether it is part of a notice. In a dialect of `words`, no letter
    /// can begin one.
    #[inline(never)]
    pub fn push(&mut self, byte: u8, words: bool) -> bool {
        let letter = !words && matches!(byte | 0x20, b'c' | b'e' | b'o');
        if letter || byte == b'+' || byte == b':' {
            self.ticks_left = PAUSE_TICKS;
        }
        let within = self.ticks_left > 0;
        if byte == b'\r' || byte == b'\n' {
            self.ticks_left = 0;
        }
        within
    }

    /// Call in each tick.
    #[inline(always)]
    pub fn idle(&mut self) {
        if self.ticks_left > 0 {
            self.ticks_left -= 1;
        }
    }
}
