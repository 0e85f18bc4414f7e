//! The chip's digital low-pass. Its structure is not published, only a bandwidth and a delay.
//!
//! This one is a second-order Butterworth, then an all-pass that makes up the delay. Where the
//! Butterworth alone would be too late, it is widened: the delay is always the datasheet's, and
//! noise and vibration are never less.

use std::collections::VecDeque;
use std::f64::consts::{PI, SQRT_2};

use super::chip::Response;
use crate::maths::{Vector, nanoseconds};

#[derive(Clone, Debug, Default)]
pub struct LowPass {
    /// The Butterworth's gain and two feedbacks, and the all-pass's coefficient. None passes all.
    coefficients: Option<[f64; 4]>,
    /// For each axis: the last two inputs, the Butterworth's last two outputs, and the last output.
    history: [[f64; 5]; 3],
    /// The bandwidth that white noise must have before the filter.
    pub noise_hz: f64,
}

impl LowPass {
    /// Keeps the history, as a change of setting does in the chip.
    pub fn tune(&mut self, (bandwidth_hz, delay_ms): Response, rate_hz: f64) {
        let delay = delay_ms * 1e-3 * rate_hz;
        if delay == 0.0 {
            (self.coefficients, self.noise_hz) = (None, bandwidth_hz);
            return;
        }
        // At low frequencies the Butterworth is 1 / (√2·k) samples late. The all-pass keeps at
        // least a tenth of a sample, because with less it would ring.
        let k = (PI * bandwidth_hz / rate_hz)
            .tan()
            .max(1.0 / (SQRT_2 * (delay - 0.1)));
        let rest = delay - 1.0 / (SQRT_2 * k);
        let scale = 1.0 / (1.0 + SQRT_2 * k + k * k);
        self.coefficients = Some([
            k * k * scale,
            2.0 * (k * k - 1.0) * scale,
            (1.0 - SQRT_2 * k + k * k) * scale,
            (1.0 - rest) / (1.0 + rest),
        ]);
        self.noise_hz = rate_hz / 2.0;
    }

    #[inline]
    pub fn run(&mut self, input: Vector) -> Vector {
        let Some([gain, a1, a2, all_pass]) = self.coefficients else {
            self.history = input.map(|x| [x; 5]);
            return input;
        };
        std::array::from_fn(|axis| {
            let (x, [x1, x2, y1, y2, z1]) = (input[axis], self.history[axis]);
            // The tiny term keeps a decay to zero out of the slow subnormal numbers.
            let y = gain * (x + 2.0 * x1 + x2) - a1 * y1 - a2 * y2 + 1e-20;
            let z = all_pass * (y - z1) + y1;
            self.history[axis] = [x, x1, y, y1, z];
            z
        })
    }
}

/// A pure delay, which no real chip has. It interpolates between samples.
#[derive(Clone, Debug)]
pub struct Delay {
    delay_ns: u64,
    /// Each sample with the time at which it is due.
    line: VecDeque<(u64, [f64; 6])>,
}

impl Delay {
    pub fn new(delay_s: f64) -> Self {
        Self {
            delay_ns: nanoseconds(delay_s),
            line: VecDeque::new(),
        }
    }

    #[inline]
    pub fn run(&mut self, now_ns: u64, values: [f64; 6]) -> [f64; 6] {
        if self.delay_ns == 0 {
            return values;
        }
        self.line.push_back((now_ns + self.delay_ns, values));
        while self.line.get(1).is_some_and(|next| next.0 <= now_ns) {
            self.line.pop_front();
        }
        let (older_ns, older) = self.line[0];
        let Some(&(newer_ns, newer)) = self.line.get(1) else {
            return older;
        };
        let share = now_ns.saturating_sub(older_ns) as f64 / (newer_ns - older_ns) as f64;
        std::array::from_fn(|n| older[n] + share * (newer[n] - older[n]))
    }
}
