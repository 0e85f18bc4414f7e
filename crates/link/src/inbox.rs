//! Sorts the bytes that arrive into replies, streamed messages and the rest.

use std::collections::VecDeque;

use protocol::frame::{Decoder, Frame, VERSION};
use protocol::messages::{Sample, Telemetry};

use crate::Error;

/// Streamed messages kept for a reader that is busy: 20 s of both kinds at the fastest rate.
const MAX_EVENTS: usize = 4000;
/// Kinds from here up come from a robot; any below are an echo of our own.
const FIRST_FROM_ROBOT: u8 = 0x80;
/// A reset alone can put a few stray bytes on the line.
const STRAY_BYTES: usize = 8;

/// A message that the robot sends unasked.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    Telemetry(Telemetry),
    Sample(Sample),
}

/// The answer to a request.
#[derive(Debug)]
pub(crate) struct Reply {
    pub kind: u8,
    pub payload: Vec<u8>,
}

#[derive(Debug, Default)]
pub(crate) struct Inbox {
    decoder: Decoder,
    /// The sequence number of the request that is outstanding.
    pub awaited: u8,
    pub reply: Option<Reply>,
    pub events: VecDeque<Event>,
    clues: Clues,
}

/// What has been heard, to explain why no reply was.
#[derive(Debug, Default)]
struct Clues {
    bytes: usize,
    /// The last three bytes.
    recent: [u8; 3],
    /// A frame, or the `AT` with which the firmware looks for its Bluetooth module.
    firmware: bool,
    other_version: Option<u8>,
}

impl Inbox {
    pub fn push(&mut self, byte: u8) {
        self.clues.bytes = self.clues.bytes.saturating_add(1);
        self.clues.recent.rotate_left(1);
        self.clues.recent[2] = byte;
        self.clues.firmware |=
            matches!(self.clues.recent, [before, b'A', b'T'] if !before.is_ascii_alphabetic());
        let Some(frame) = self.decoder.push(byte) else {
            return;
        };
        if frame.version != VERSION {
            self.clues.other_version = Some(frame.version);
            return;
        }
        if frame.kind < FIRST_FROM_ROBOT {
            return;
        }
        self.clues.firmware = true;
        if let Some(event) = event(&frame) {
            if self.events.len() == MAX_EVENTS {
                self.events.pop_front();
            }
            self.events.push_back(event);
        } else if frame.sequence == self.awaited && self.reply.is_none() {
            self.reply = Some(Reply {
                kind: frame.kind,
                payload: frame.payload.to_vec(),
            });
        }
    }

    /// The likeliest reason why a greeting went unanswered.
    pub fn why_unanswered(&self) -> Error {
        match self.clues {
            Clues {
                other_version: Some(version),
                ..
            } => Error::Version(version),
            Clues { firmware: true, .. } => Error::Deaf,
            Clues { bytes, .. } if bytes > STRAY_BYTES => Error::Stranger,
            _ => Error::Silent,
        }
    }
}

fn event(frame: &Frame) -> Option<Event> {
    let telemetry = frame.parse().map(Event::Telemetry);
    telemetry.or_else(|| frame.parse().map(Event::Sample))
}
