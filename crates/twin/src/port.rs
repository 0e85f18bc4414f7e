//! A serial port that leads to a twin, in the twin's own time.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use async_trait::async_trait;
use plant::Event;

use crate::{Link, Reset, Twin};

/// A USB adapter hands its bytes over once a frame.
const POLL_S: f64 = 0.001;

/// A twin that a port and a scripted builder share.
#[derive(Clone)]
pub struct Handle(Arc<Mutex<Twin>>);

impl Handle {
    pub fn new(twin: Twin) -> Self {
        Self(Arc::new(Mutex::new(twin)))
    }

    /// The twin. Drop it before using a port that leads to it.
    pub fn lock(&self) -> MutexGuard<'_, Twin> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Opens a port, on which nothing is waiting. On USB that resets the board; over Bluetooth it
    /// connects to the module.
    pub fn open(&self, link: Link) -> TwinPort {
        let mut twin = self.lock();
        twin.received(link).for_each(drop);
        match link {
            Link::Usb => {
                twin.set_usb_baud(protocol::BAUD);
                twin.reset(Reset::Button);
            }
            Link::Bluetooth => twin.apply(&Event::RadioConnected(true)),
        }
        TwinPort {
            twin: self.clone(),
            link,
        }
    }
}

/// An open port. The twin's time passes only while someone waits on it.
#[derive(Clone)]
pub struct TwinPort {
    twin: Handle,
    link: Link,
}

#[async_trait(?Send)]
impl link::Port for TwinPort {
    async fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.twin.lock().send(self.link, bytes);
        Ok(())
    }

    async fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let deadline = self.now().saturating_add(timeout);
        loop {
            let mut twin = self.twin.lock();
            let slots = buffer.iter_mut().zip(twin.received(self.link));
            let count = slots.map(|(slot, byte)| *slot = byte).count();
            let left = deadline.saturating_sub(Duration::from_nanos(twin.now_ns()));
            if count > 0 || left.is_zero() {
                return Ok(count);
            }
            twin.advance(left.as_secs_f64().min(POLL_S));
        }
    }

    fn now(&self) -> Duration {
        Duration::from_nanos(self.twin.lock().now_ns())
    }

    async fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        if self.link == Link::Usb {
            self.twin.lock().set_usb_baud(baud);
        }
        Ok(())
    }

    async fn reset(&mut self) -> io::Result<()> {
        if self.link == Link::Usb {
            self.twin.lock().reset(Reset::Button);
        }
        Ok(())
    }
}
