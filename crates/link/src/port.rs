//! The one seam between the host's tools and a robot.

use std::io;
use std::time::Duration;

use async_trait::async_trait;

/// A serial line, open at [`protocol::BAUD`], and the clock of whatever is at its far end.
///
/// Every wait is bounded. On the twin, time passes only inside `read` and `reset`.
///
/// It is async for a browser, where nothing may block. The twin and a computer's ports finish each call
/// before they return, so `pollster` is all the executor that they need.
#[async_trait(?Send)]
pub trait Port: Send {
    /// Sends all of `bytes`.
    async fn write(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Waits until some bytes have come or `timeout` has passed, and returns how many it stored.
    /// 0 means that the time ran out; a line that is gone is an error.
    async fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize>;

    /// The time since some fixed moment. It never runs backward.
    fn now(&self) -> Duration;

    /// Changes the host's baud rate. Over Bluetooth that has no effect.
    async fn set_baud(&mut self, baud: u32) -> io::Result<()>;

    /// Pulses DTR, which resets a board on USB into its bootloader, and returns as the board
    /// starts. Over Bluetooth that has no effect.
    async fn reset(&mut self) -> io::Result<()>;
}

#[async_trait(?Send)]
impl<P: Port + ?Sized> Port for Box<P> {
    async fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        (**self).write(bytes).await
    }

    async fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        (**self).read(buffer, timeout).await
    }

    fn now(&self) -> Duration {
        (**self).now()
    }

    async fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        (**self).set_baud(baud).await
    }

    async fn reset(&mut self) -> io::Result<()> {
        (**self).reset().await
    }
}
