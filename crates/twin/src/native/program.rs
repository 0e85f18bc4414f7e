//! What the native tier runs.

use robot::Robot;
use robot::board::Board;

/// A firmware that is compiled for the host.
pub trait Program: Clone + Send + 'static {
    /// The program after a reset.
    fn start(board: &mut impl Board) -> Self;
    /// One control period's work.
    fn tick(&mut self, board: &mut impl Board);
}

impl Program for Robot {
    fn start(board: &mut impl Board) -> Self {
        let mut robot = Self::new();
        robot.start(board);
        robot
    }

    fn tick(&mut self, board: &mut impl Board) {
        Self::tick(self, board);
    }
}
