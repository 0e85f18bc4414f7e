//! Requests over a line that loses, delays and bunches bytes.

mod baud;
mod fall;
mod motion;
mod settings;
mod stream;

use std::time::Duration;

use protocol::codes::{Mode, Refusal};
use protocol::frame;
use protocol::messages::{
    Arm, GetStatus, GetUp, Hold, Identity, LAYOUTS, MotorsOff, Refused, SetUpRadio, Status, Stream,
};
use protocol::wire::{Message, Request};

use crate::inbox::Inbox;
use crate::{Error, Port, Result};

/// Twice a slow round trip over Bluetooth.
const REPEAT_EVERY: Duration = Duration::from_millis(120);
/// Outlasts several stalls of 500 ms, a save, or a reset.
const PATIENCE: Duration = Duration::from_secs(5);
/// Short enough to keep a motion alive at the least `silence_timeout_s`, 0.1 s.
const POLL_EVERY: Duration = Duration::from_millis(40);
/// A robot that is left alone balances within 4 s of a reset.
const STARTING_TICKS: u32 = 4 * protocol::TICK_HZ as u32;

/// A conversation with one robot.
///
/// If the robot turns out to have restarted, the session holds it again if it was holding it, asks
/// for its streams again, and counts that in [`Self::restarts`].
pub struct Session {
    port: Box<dyn Port>,
    inbox: Inbox,
    identity: Identity,
    /// The rate that the port is set to.
    port_baud: u32,
    holding: bool,
    stream: Stream,
    last_tick: Option<u32>,
    restarts: u32,
    /// The first and the last sequence number that it may use.
    sequences: [u8; 2],
}

impl Session {
    /// Greets the robot until it answers, which rides out the reset that opening a port causes.
    /// It leaves the robot doing what it was: set-up work should [`Self::hold`] it next.
    pub async fn connect(port: impl Port + 'static) -> Result<Self> {
        Self::connect_from(Box::new(port), 0).await
    }

    /// Like [`Self::connect`], with sequence numbers that follow `sequence`.
    pub async fn connect_from(port: Box<dyn Port>, sequence: u8) -> Result<Self> {
        Self::connect_within(port, sequence, [1, u8::MAX]).await
    }

    /// The same for a robot that is shared, where each client has its own `sequences`.
    pub async fn connect_within(
        port: Box<dyn Port>,
        sequence: u8,
        sequences: [u8; 2],
    ) -> Result<Self> {
        let mut session = Self {
            sequences,
            port,
            inbox: Inbox::default(),
            identity: Identity::default(),
            port_baud: protocol::BAUD,
            holding: false,
            stream: Stream::default(),
            last_tick: None,
            restarts: 0,
        };
        session.inbox.awaited = sequence;
        session.greet().await?;
        Ok(session)
    }

    /// The answer to the last greeting. Just after a reset the sensor has not been looked for yet.
    pub fn identity(&self) -> Identity {
        self.identity
    }

    /// The port's time.
    pub fn now(&self) -> Duration {
        self.port.now()
    }

    /// The port, for bytes that are not frames.
    pub fn port(&mut self) -> &mut dyn Port {
        &mut *self.port
    }

    /// Ends the conversation, and leaves the port open.
    pub fn into_port(self) -> Box<dyn Port> {
        self.port
    }

    /// Has a request carried out, once, however often it must be sent. It waits out `Busy`.
    pub async fn call<R: Request>(&mut self, request: &R) -> Result<R::Reply> {
        match R::KIND {
            Hold::KIND | MotorsOff::KIND => self.holding = true,
            Arm::KIND | GetUp::KIND => self.holding = false,
            _ => {}
        }
        let deadline = self.now() + PATIENCE;
        loop {
            match self.exchange(request, REPEAT_EVERY, PATIENCE).await {
                Err(error) if error.refusal() == Some(Refusal::Busy) && self.now() < deadline => {
                    self.sleep(POLL_EVERY).await?;
                }
                outcome => return outcome,
            }
        }
    }

    /// Sends a message that has no reply, such as `Drive`.
    pub async fn send<M: Message>(&mut self, message: &M) -> Result<()> {
        let bytes: Vec<u8> = frame::encode(0, message);
        Ok(self.port.write(&bytes).await?)
    }

    async fn exchange<R: Request>(
        &mut self,
        request: &R,
        repeat_every: Duration,
        patience: Duration,
    ) -> Result<R::Reply> {
        let ([first, last], next) = (self.sequences, self.inbox.awaited.wrapping_add(1));
        self.inbox.awaited = if (first..=last).contains(&next) {
            next
        } else {
            first
        };
        self.inbox.reply = None;
        let bytes: Vec<u8> = frame::encode(self.inbox.awaited, request);
        let request = name_of(R::KIND);
        let deadline = self.now() + patience;
        while self.now() < deadline {
            self.port.write(&bytes).await?;
            self.listen(repeat_every, |inbox| inbox.reply.is_some())
                .await?;
            let Some(reply) = self.inbox.reply.take() else {
                continue;
            };
            if reply.kind == R::Reply::KIND
                && let Some(reply) = R::Reply::read(&reply.payload)
            {
                return Ok(reply);
            }
            if reply.kind == Refused::KIND
                && let Some(Refused { reason }) = Refused::read(&reply.payload)
            {
                return Err(Error::Refused { request, reason });
            }
        }
        Err(Error::NoReply { request })
    }

    /// Takes in bytes until there is `enough`, or for `duration`.
    async fn listen(&mut self, duration: Duration, enough: impl Fn(&Inbox) -> bool) -> Result<()> {
        let deadline = self.now() + duration;
        let mut buffer = [0; 512];
        while !enough(&self.inbox) {
            let left = deadline.saturating_sub(self.now());
            let len = self.port.read(&mut buffer, left).await?;
            buffer[..len].iter().for_each(|&byte| self.inbox.push(byte));
            if self.now() >= deadline {
                break;
            }
        }
        Ok(())
    }

    /// Lets time pass, and keeps what is streamed meanwhile. It sends nothing.
    pub async fn sleep(&mut self, duration: Duration) -> Result<()> {
        self.listen(duration, |_| false).await
    }

    /// Holds the robot, so that it does not balance. A balancing robot falls.
    pub async fn hold(&mut self) -> Result<()> {
        self.call(&Hold {}).await.map(drop)
    }

    /// Holds the robot if it has only just started, as it has when opening the port reset it: it
    /// would otherwise begin to balance because we looked at it. Returns whether it did.
    pub async fn hold_if_starting(&mut self) -> Result<bool> {
        let status = self.status().await?;
        let starting = status.tick < STARTING_TICKS && status.mode != Mode::Balancing;
        if starting {
            self.hold().await?;
        }
        Ok(starting)
    }

    /// Switches the motors off, until [`Self::arm`] or a power cycle.
    pub async fn motors_off(&mut self) -> Result<()> {
        self.call(&MotorsOff {}).await.map(drop)
    }

    /// Has the firmware set a module up at its next power-up, and give it the first 12 bytes of `name`.
    pub async fn request_radio_set_up(&mut self, name: &str) -> Result<()> {
        let name = std::array::from_fn(|at| name.as_bytes().get(at).copied().unwrap_or(0));
        self.call(&SetUpRadio { name }).await?;
        self.wait_until_stored().await.map(drop)
    }

    /// Lets the robot balance once it is upright and still.
    pub async fn arm(&mut self) -> Result<()> {
        self.call(&Arm {}).await.map(drop)
    }

    /// The robot's state and counters. This is where a restart is noticed.
    pub async fn status(&mut self) -> Result<Status> {
        let status = self.call(&GetStatus {}).await?;
        let last_tick = self.last_tick.replace(status.tick);
        // The difference, not the order, so that the counter's wrapping is no restart.
        let earlier = |last: u32| status.tick.wrapping_sub(last).cast_signed() < 0;
        // If we last asked early in its life, the new count may have passed the old one.
        let released = self.holding && status.mode != Mode::Held;
        if !last_tick.is_some_and(earlier) && !released {
            return Ok(status);
        }
        self.restarts += 1;
        if self.holding {
            self.hold().await?;
        }
        self.greet().await?;
        let stream = self.stream;
        self.call(&stream).await?;
        self.call(&GetStatus {}).await
    }

    /// How many restarts [`Self::status`] has noticed. Each lost the unsaved settings.
    pub fn restarts(&self) -> u32 {
        self.restarts
    }

    /// Asks for the status until it is `done`, which also keeps a `Move` or a `Spin` alive. `what`
    /// completes "Gave up waiting for …". A restart meanwhile is [`Error::Restarted`].
    pub async fn wait_until(
        &mut self,
        what: &'static str,
        timeout: Duration,
        mut done: impl FnMut(&Status) -> bool,
    ) -> Result<Status> {
        let (deadline, restarts) = (self.now() + timeout, self.restarts);
        loop {
            let status = self.status().await?;
            if self.restarts != restarts {
                return Err(Error::Restarted);
            } else if done(&status) {
                return Ok(status);
            } else if self.now() >= deadline {
                return Err(Error::TimedOut(what));
            }
            self.sleep(POLL_EVERY).await?;
        }
    }
}

fn name_of(kind: u8) -> &'static str {
    let layout = LAYOUTS.iter().find(|layout| layout.kind == kind);
    layout.map_or("a request", |layout| layout.name)
}
