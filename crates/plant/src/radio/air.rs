//! One direction of the radio link: late, in bursts, of limited rate, and with no flow control.

use std::collections::VecDeque;

use crate::maths::nanoseconds;
use crate::params::Radio;
use crate::rng::Rng;

/// What the link holds; more is lost. An assumption.
const BUFFER: usize = 1024;

#[derive(Clone, Debug, Default)]
pub struct Air {
    pub stalled_until_ns: u64,
    /// Each byte with its time of arrival.
    bytes: VecDeque<(u64, u8)>,
    /// When the bytes so far will have had their share of the rate.
    busy_until_ns: u64,
    burst_ns: u64,
}

impl Air {
    pub fn send(&mut self, time_ns: u64, byte: u8, link: &Radio, noise: &mut Rng) {
        if self.bytes.len() >= BUFFER || noise.chance(link.loss) {
            return;
        }
        self.busy_until_ns = self.busy_until_ns.max(time_ns) + nanoseconds(1.0 / link.rate_bytes_s);
        if self.busy_until_ns > self.burst_ns {
            self.burst_ns = self.busy_until_ns + nanoseconds(noise.between([0.0, link.burst_s]));
        }
        self.bytes
            .push_back((self.burst_ns + nanoseconds(link.latency_s), byte));
    }

    /// The next byte that has arrived by `time_ns`, and when it did.
    pub fn receive(&mut self, time_ns: u64) -> Option<(u64, u8)> {
        let stalled_until_ns = self.stalled_until_ns;
        let (at_ns, byte) = self
            .bytes
            .pop_front_if(|next| next.0.max(stalled_until_ns) <= time_ns)?;
        Some((at_ns.max(stalled_until_ns), byte))
    }
}
