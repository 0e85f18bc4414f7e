//! The host's end against far ends that misbehave in chosen ways. The twin's tests run it against
//! the firmware itself.

mod far_end;
mod flash;
mod session;

use std::collections::VecDeque;
use std::io;
use std::time::Duration;

use async_trait::async_trait;
use link::Port;

use far_end::FarEnd;

/// A port with a clock of its own, on which answers come at once.
pub struct Wire<F> {
    pub far: F,
    waiting: VecDeque<u8>,
    now: Duration,
    baud: u32,
}

impl<F> Wire<F> {
    pub fn to(far: F) -> Self {
        let (waiting, now) = Default::default();
        Self {
            far,
            waiting,
            now,
            baud: protocol::BAUD,
        }
    }
}

#[async_trait(?Send)]
impl<F: FarEnd> Port for Wire<F> {
    async fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.waiting.extend(self.far.hear(bytes, self.baud));
        Ok(())
    }

    async fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        if self.waiting.is_empty() {
            self.now += timeout;
        }
        io::Read::read(&mut self.waiting, buffer)
    }

    fn now(&self) -> Duration {
        self.now
    }

    async fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        self.baud = baud;
        Ok(())
    }

    async fn reset(&mut self) -> io::Result<()> {
        self.far.reset();
        Ok(())
    }
}
