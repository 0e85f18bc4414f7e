//! The bridge tries both of the robot's rates.

use std::time::Duration;

use protocol::frame::Decoder;
use protocol::messages::Drive;
use protocol::wire::Message;
use protocol::{BAUD, SLOW_BAUD};

/// Longer than a reset keeps the robot from answering, so a request still meets its first listen
/// at 115200.
const FAST_PATIENCE: Duration = Duration::from_millis(2500);
/// Long enough for the app to repeat its request.
const SLOW_PATIENCE: Duration = Duration::from_millis(1000);

/// Moves to the other rate whenever requests go unanswered.
#[derive(Default)]
pub struct BaudSearch {
    slow: bool,
    /// When the oldest unanswered request went out.
    asked_at: Option<Duration>,
    sent: Decoder,
    heard: Decoder,
}

impl BaudSearch {
    fn baud(&self) -> u32 {
        if self.slow { SLOW_BAUD } else { BAUD }
    }

    /// Call before `bytes` are sent. Returns the rate to send them at, if that is to change.
    pub fn sending(&mut self, now: Duration, bytes: &[u8]) -> Option<u32> {
        let kinds = bytes
            .iter()
            .filter_map(|&byte| Some(self.sent.push(byte)?.kind));
        if kinds.filter(|&kind| kind != Drive::KIND).count() == 0 {
            return None;
        }
        let patience = if self.slow {
            SLOW_PATIENCE
        } else {
            FAST_PATIENCE
        };
        if now.saturating_sub(*self.asked_at.get_or_insert(now)) < patience {
            return None;
        }
        (self.slow, self.asked_at) = (!self.slow, Some(now));
        Some(self.baud())
    }

    pub fn received(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            if self.heard.push(byte).is_some() {
                self.asked_at = None;
            }
        }
    }
}
