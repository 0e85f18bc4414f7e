//! What a client may ask of the server.

use std::time::{Duration, Instant};

/// WebSocket clients at once. They share the 256 sequence numbers.
pub const CLIENTS: usize = 8;
/// HTTP connections at once.
pub const CONNECTIONS: usize = 64;
/// The size of an HTTP request's head.
pub const HEAD_BYTES: usize = 16 * 1024;
/// The time to send that head, or to take any one message.
pub const PATIENCE: Duration = Duration::from_secs(5);
/// The time to take a whole file.
pub const DOWNLOAD: Duration = Duration::from_secs(60);
/// The size of a WebSocket message. The longest frame for the robot has 32 bytes.
pub const MESSAGE_BYTES: usize = 1024;
/// Messages a second from one client, and the largest burst. The app sends up to 70 as it drives.
pub const MESSAGES_PER_S: f64 = 300.0;
/// Bytes a second from one client, and the largest burst: about half of the serial line.
pub const BYTES_PER_S: f64 = 6000.0;
/// A client that has sent nothing for this long, not even the answer to a ping, is gone.
pub const IDLE: Duration = Duration::from_secs(10);
/// The robot is stopped when its driver has commanded nothing for this long.
pub const DRIVER_SILENCE: Duration = Duration::from_secs(1);
/// Another client may take over when the driver has commanded nothing for this long.
pub const SEAT_KEPT: Duration = Duration::from_secs(2);
/// The largest push on the twin, in N·s.
pub const PUSH_N_S: f64 = 10.0;
/// Messages waiting between two threads. A client that falls this far behind is dropped.
pub(crate) const QUEUE: usize = 1024;

/// A rate limit, which holds one second's allowance.
#[derive(Debug)]
pub(crate) struct TokenBucket {
    per_s: f64,
    left: f64,
    at: Instant,
}

impl TokenBucket {
    pub fn new(per_s: f64) -> Self {
        Self {
            per_s,
            left: per_s,
            at: Instant::now(),
        }
    }

    /// Uses `amount`, and says whether there was that much.
    pub fn spend(&mut self, amount: usize) -> bool {
        let now = Instant::now();
        let earned = (now - self.at).as_secs_f64() * self.per_s;
        self.left = (self.left + earned).min(self.per_s) - amount as f64;
        self.at = now;
        self.left >= 0.0
    }
}
