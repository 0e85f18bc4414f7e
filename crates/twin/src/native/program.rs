//! What the native tier runs.

use protocol::settings::Settings;
use robot::board::Board;

use crate::EEPROM_BYTES;

/// A firmware that is compiled for the host.
pub trait Program: Clone + Send + 'static {
    /// The program after a reset.
    fn start(board: &mut impl Board) -> Self;
    /// One control period's work.
    fn tick(&mut self, board: &mut impl Board);
}

/// Our firmware.
#[derive(Clone)]
pub struct Ours;

impl Program for Ours {
    fn start(_board: &mut impl Board) -> Self {
        Self
    }

    fn tick(&mut self, _board: &mut impl Board) {}
}

/// An EEPROM in which our firmware has saved `settings`.
pub fn eeprom_with(_settings: &Settings) -> [u8; EEPROM_BYTES] {
    [0xFF; EEPROM_BYTES]
}
