//! What the robot sends unasked.

use std::time::Duration;

use protocol::messages::{Sample, Stream, Telemetry};

use super::PATIENCE;
use crate::{Error, Event, Result, Session};

/// How long a stream may be quiet, beyond its period, before we ask whether the robot restarted.
const QUIET: Duration = Duration::from_millis(700);
/// The unit of the periods in [`Stream`].
const STREAM_UNIT: Duration = Duration::from_millis(10);

impl Session {
    /// Chooses what the robot streams, in periods of 10 ms (0 for none), and forgets what it has
    /// streamed so far.
    pub async fn stream(&mut self, telemetry_period: u8, sample_period: u8) -> Result<()> {
        self.stream = Stream {
            telemetry_period,
            sample_period,
        };
        let stream = self.stream;
        self.call(&stream).await?;
        self.inbox.events.clear();
        self.status().await.map(drop)
    }

    /// For when the stream has gone quiet: fails if the robot is gone, and asks for it again.
    pub async fn renew_stream(&mut self) -> Result<()> {
        self.status().await?;
        let stream = self.stream;
        self.call(&stream).await.map(drop)
    }

    /// The oldest streamed message, or `None` if none comes within `timeout`.
    pub async fn next_event(&mut self, timeout: Duration) -> Result<Option<Event>> {
        self.listen(timeout, |inbox| !inbox.events.is_empty())
            .await?;
        Ok(self.inbox.events.pop_front())
    }

    /// All that has been streamed and not read yet, oldest first.
    pub fn take_events(&mut self) -> Vec<Event> {
        self.inbox.events.drain(..).collect()
    }

    /// The oldest unread `Telemetry`. Samples before it are dropped.
    pub async fn next_telemetry(&mut self) -> Result<Telemetry> {
        let period = self.stream.telemetry_period;
        self.next_of("telemetry", period, |event| match event {
            Event::Telemetry(telemetry) => Some(telemetry),
            Event::Sample(_) => None,
        })
        .await
    }

    /// The oldest unread `Sample`. Telemetry before it is dropped.
    pub async fn next_sample(&mut self) -> Result<Sample> {
        let period = self.stream.sample_period;
        self.next_of("the sensor's samples", period, |event| match event {
            Event::Sample(sample) => Some(sample),
            Event::Telemetry(_) => None,
        })
        .await
    }

    async fn next_of<T>(
        &mut self,
        what: &'static str,
        period: u8,
        pick: impl Fn(Event) -> Option<T>,
    ) -> Result<T> {
        let period = STREAM_UNIT * period.into();
        let deadline = self.now() + period + PATIENCE;
        while self.now() < deadline {
            match self.next_event(period + QUIET).await?.map(&pick) {
                Some(Some(wanted)) => return Ok(wanted),
                Some(None) => {}
                None => self.renew_stream().await?,
            }
        }
        Err(Error::TimedOut(what))
    }
}
