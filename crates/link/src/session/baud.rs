//! Finding the robot at either of its two rates.

use std::time::Duration;

use protocol::codes::{Mode, Refusal};
use protocol::messages::{GetBaud, Hello, Identity};
use protocol::{BAUD, SLOW_BAUD};

use crate::{Error, Result, Session};

/// After a reset the firmware is sure to listen for under a second, so greet it often.
const GREET_EVERY: Duration = Duration::from_millis(50);
/// How long to greet at the port's rate, and then at the other. The first round outlasts the
/// bootloader and that second; the next, the firmware's search for a Bluetooth module.
const ROUNDS_MS: [[u64; 2]; 2] = [[2300, 300], [3400, 300]];

impl Session {
    /// Asks again who is there, as patiently as [`Self::connect`].
    pub async fn greet(&mut self) -> Result<Identity> {
        for patience_ms in ROUNDS_MS.into_iter().flatten() {
            match self
                .exchange(&Hello {}, GREET_EVERY, Duration::from_millis(patience_ms))
                .await
            {
                Err(Error::NoReply { .. }) => {}
                reply => {
                    self.identity = reply?;
                    return Ok(self.identity);
                }
            }
            self.set_port_baud(if self.port_baud == BAUD {
                SLOW_BAUD
            } else {
                BAUD
            })
            .await?;
        }
        Err(self.inbox.why_unanswered())
    }

    async fn set_port_baud(&mut self, baud: u32) -> Result<()> {
        self.port_baud = baud;
        Ok(self.port.set_baud(baud).await?)
    }

    /// Whether the robot's line runs at 9600 baud.
    pub async fn is_slow(&mut self) -> Result<bool> {
        match self.call(&GetBaud {}).await {
            // A firmware that does not know the request has only the one rate.
            Err(error) if error.refusal() == Some(Refusal::Unsupported) => Ok(false),
            reply => Ok(reply?.baud < BAUD),
        }
    }

    /// For work that needs the full streams. On USB a reset brings 115200 back, so a robot that is
    /// slow and does not balance is reset.
    pub async fn need_fast_line(&mut self) -> Result<()> {
        if !self.is_slow().await? {
            return Ok(());
        }
        // Over Bluetooth the port's rate means nothing, so the first one was answered.
        if self.port_baud == BAUD || self.status().await?.mode == Mode::Balancing {
            return Err(Error::SlowLine);
        }
        self.set_port_baud(BAUD).await?;
        self.port.reset().await?;
        self.greet().await?;
        self.last_tick = None;
        if self.holding {
            self.hold().await?;
        }
        if self.is_slow().await? {
            Err(Error::SlowLine)
        } else {
            Ok(())
        }
    }
}
