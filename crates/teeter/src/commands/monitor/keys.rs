//! The arrow keys as a joystick.
//!
//! Most terminals never say that a key was let go. There a key counts as down only while it keeps
//! repeating, so that letting go stops the robot all the same.

use std::time::Duration;

use ratatui::crossterm::event::{KeyCode, KeyEventKind};

const ARROWS: [KeyCode; 4] = [KeyCode::Up, KeyCode::Down, KeyCode::Left, KeyCode::Right];
/// Keyboards wait up to 660 ms before they repeat, and then do so 10 times a second or more.
const UNTIL_FIRST_REPEAT: Duration = Duration::from_millis(700);
const UNTIL_NEXT_REPEAT: Duration = Duration::from_millis(160);

/// Which arrows are down.
#[derive(Debug, Default)]
pub struct Arrows {
    /// When each lapses.
    until: [Duration; 4],
    /// Whether the terminal has shown that it reports releases.
    releases: bool,
}

impl Arrows {
    /// Takes any key's event.
    pub fn take(&mut self, code: KeyCode, kind: KeyEventKind, now: Duration) {
        self.releases |= kind == KeyEventKind::Release;
        let Some(index) = ARROWS.iter().position(|&arrow| arrow == code) else {
            return;
        };
        if kind == KeyEventKind::Release {
            self.until[index] = Duration::ZERO;
            return;
        }
        let repeating = self.until[index] > now;
        self.until[index ^ 1] = Duration::ZERO;
        if self.releases {
            // Only the last key repeats, so it speaks for all that are down. They still lapse
            // without it: a window that loses the focus never sees the release.
            let down = self.until.iter_mut().filter(|until| **until > now);
            down.for_each(|until| *until = now + UNTIL_FIRST_REPEAT);
        }
        let soon = repeating && !self.releases;
        self.until[index] = now
            + if soon {
                UNTIL_NEXT_REPEAT
            } else {
                UNTIL_FIRST_REPEAT
            };
    }

    pub fn release_all(&mut self) {
        self.until = Default::default();
    }

    /// Forward and left, each -1, 0 or 1.
    pub fn direction(&self, now: Duration) -> (f32, f32) {
        let [up, down, left, right] = self.until.map(|until| f32::from(u8::from(until > now)));
        (up - down, left - right)
    }
}

#[cfg(test)]
mod tests {
    use KeyCode::{Down, Left, Up};
    use KeyEventKind::{Press, Release, Repeat};

    use super::*;

    fn ms(ms: u64) -> Duration {
        Duration::from_millis(ms)
    }

    #[test]
    fn a_key_is_down_while_it_repeats() {
        let mut arrows = Arrows::default();
        arrows.take(Up, Press, ms(0));
        for at in (660..2000).step_by(40) {
            assert_eq!(arrows.direction(ms(at)), (1.0, 0.0));
            arrows.take(Up, Press, ms(at));
        }
        assert_eq!(arrows.direction(ms(2200)), (0.0, 0.0));
    }

    #[test]
    fn the_opposite_key_takes_over() {
        let mut arrows = Arrows::default();
        arrows.take(Up, Press, ms(0));
        arrows.take(Down, Press, ms(100));
        assert_eq!(arrows.direction(ms(100)), (-1.0, 0.0));
    }

    #[test]
    fn with_releases_two_keys_can_be_held() {
        let mut arrows = Arrows::default();
        arrows.take(KeyCode::Enter, Release, ms(0));
        arrows.take(Up, Press, ms(0));
        for at in (100..3000).step_by(100) {
            arrows.take(Left, Repeat, ms(at));
        }
        assert_eq!(arrows.direction(ms(3000)), (1.0, 1.0));
        arrows.take(Up, Release, ms(3000));
        assert_eq!(arrows.direction(ms(3001)), (0.0, 1.0));
        assert_eq!(arrows.direction(ms(4000)), (0.0, 0.0));
    }
}
