//! The USB side of the serial line.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

/// What the host's serial driver holds, each way. More is lost.
const BUFFER: usize = 1 << 16;

/// A way to reach the board's D0 and D1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Link {
    /// Through the radio module, with its delays and bursts.
    #[default]
    Bluetooth,
    /// Always hears D1, but reaches D0 only while the module is unplugged.
    Usb,
}

/// A byte on the wire, 8N1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Byte {
    /// When its stop bit ends.
    pub end_ns: u64,
    pub value: u8,
    /// The sender's true rate.
    pub baud: u32,
}

/// How long a byte takes.
pub fn byte_ns(baud: u32) -> u64 {
    10_000_000_000 / u64::from(baud.max(1))
}

#[derive(Clone, Debug)]
pub struct Usb {
    pub baud: u32,
    to_board: VecDeque<Byte>,
    to_host: VecDeque<u8>,
}

impl Usb {
    pub fn new() -> Self {
        Self {
            baud: protocol::BAUD,
            to_board: VecDeque::new(),
            to_host: VecDeque::new(),
        }
    }

    /// The host sends, after whatever it has sent already.
    pub fn send(&mut self, now_ns: u64, bytes: &[u8]) {
        let mut end_ns = self
            .to_board
            .back()
            .map_or(0, |last| last.end_ns)
            .max(now_ns);
        for &value in bytes.iter().take(BUFFER - self.to_board.len()) {
            end_ns += byte_ns(self.baud);
            self.to_board.push_back(Byte {
                end_ns,
                value,
                baud: self.baud,
            });
        }
    }

    pub fn next_for_board(&mut self, now_ns: u64) -> Option<Byte> {
        self.to_board.pop_front_if(|next| next.end_ns <= now_ns)
    }

    pub fn hear(&mut self, byte: Byte) {
        let room = BUFFER - self.to_host.len();
        self.to_host
            .extend(plant::garble(byte.value, byte.baud, self.baud).take(room));
    }

    pub fn next_for_host(&mut self) -> Option<u8> {
        self.to_host.pop_front()
    }
}
