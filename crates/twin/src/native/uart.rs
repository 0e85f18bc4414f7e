//! The UART, with the board's two buffers.

use std::collections::VecDeque;

use robot::board::{RECEIVE_BUFFER, SEND_BUFFER};

use crate::line::byte_ns;
use crate::{Byte, World};

/// With U2X, at 16 MHz.
const CLOCK_HZ: u32 = 2_000_000;
const FIRST_DIVISOR: u32 = 16;

#[derive(Clone)]
pub struct Uart {
    baud: u32,
    received: VecDeque<u8>,
    sending: VecDeque<u8>,
    /// When the first byte of `sending` began.
    began_ns: u64,
    /// Until then the receiver is inside a byte, and sees no start bit.
    deaf_until_ns: u64,
}

impl Default for Uart {
    fn default() -> Self {
        Self {
            baud: CLOCK_HZ / (FIRST_DIVISOR + 1),
            received: VecDeque::new(),
            sending: VecDeque::new(),
            began_ns: 0,
            deaf_until_ns: 0,
        }
    }
}

impl Uart {
    /// Bytes that still wait go out at the new rate, as on the chip.
    pub fn set_divisor(&mut self, divisor: u16) {
        self.baud = CLOCK_HZ / (u32::from(divisor) + 1);
    }

    /// Moves bytes both ways up to now.
    pub fn catch_up(&mut self, world: &mut World) {
        let now_ns = world.now_ns();
        self.send_until(now_ns, world);
        while let Some(byte) = world.receive(now_ns) {
            self.hear(byte);
        }
    }

    fn hear(&mut self, byte: Byte) {
        let began_ns = byte.end_ns.saturating_sub(byte_ns(byte.baud));
        if began_ns < self.deaf_until_ns {
            return;
        }
        // It looks for the next start bit from the middle of its own stop bit.
        self.deaf_until_ns = began_ns + byte_ns(self.baud) * 95 / 100;
        let room = usize::from(RECEIVE_BUFFER) - self.received.len();
        self.received
            .extend(plant::garble(byte.value, byte.baud, self.baud).take(room));
    }

    pub fn send_until(&mut self, until_ns: u64, world: &mut World) {
        while let Some(&value) = self.sending.front() {
            let end_ns = self.began_ns + byte_ns(self.baud);
            if end_ns > until_ns {
                return;
            }
            self.sending.pop_front();
            self.began_ns = end_ns;
            world.transmit(Byte {
                end_ns,
                value,
                baud: self.baud,
            });
        }
    }

    pub fn receive(&mut self) -> Option<u8> {
        self.received.pop_front()
    }

    pub fn send_room(&self) -> u8 {
        SEND_BUFFER - self.sending.len() as u8
    }

    pub fn send(&mut self, now_ns: u64, byte: u8) {
        if self.sending.is_empty() {
            self.began_ns = now_ns;
        }
        if self.send_room() > 0 {
            self.sending.push_back(byte);
        }
    }
}
