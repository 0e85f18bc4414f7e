//! What the native tier runs.

use robot::Robot;
use robot::board::Board;

/// A firmware that is compiled for the host.
pub trait Program: Clone + Send + 'static {
    /// Whether it takes its gains from the settings.
    const HAS_GAINS: bool = true;

    /// Called on a fresh copy after each reset.
    fn start(&mut self, board: &mut impl Board);
    /// One control period's work.
    fn tick(&mut self, board: &mut impl Board);
}

impl Program for Robot {
    fn start(&mut self, board: &mut impl Board) {
        Self::start(self, board);
    }

    fn tick(&mut self, board: &mut impl Board) {
        Self::tick(self, board);
    }
}
