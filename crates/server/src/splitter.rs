//! Cuts a client's bytes into whole pieces, and says what each would do to the robot.
//!
//! Frames and text commands share the line, so a harmless frame could carry `mov38,0` behind its
//! fields. A frame counts as harmless only if it is, byte for byte, what our own encoder makes.

use protocol::frame::{self, Decoder, Frame, MAX_TO_ROBOT};
use protocol::messages::{
    Drive, Get, GetBaud, GetEcho, GetStatus, Hello, LAYOUTS, MotorsOff, ReadFall, ReadPin,
    SET_MOVING, Stop, Stream,
};
use protocol::wire::Message;

/// What a piece would do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Only asks.
    Question,
    /// Changes what the robot sends, for all clients.
    Subscription,
    /// Stops it, or switches its motors off.
    Halt,
    /// A `Drive` of zero: the stick has been let go.
    Rest,
    /// Moves it, or is text, which might.
    Motion,
    /// Changes it in any other way.
    Change,
}

/// A whole frame, or a run of other bytes.
#[derive(Debug)]
pub struct Piece {
    pub effect: Effect,
    pub sequence: Option<u8>,
    pub bytes: Vec<u8>,
}

/// Holds back a frame until it is whole, so that two clients' frames never mix.
#[derive(Debug, Default)]
pub struct Splitter {
    decoder: Decoder<MAX_TO_ROBOT>,
    /// The bytes since the last zero that have not been handed on.
    pending: Vec<u8>,
    /// Whether `pending` began straight after a zero.
    after_zero: bool,
}

impl Splitter {
    pub fn split(&mut self, bytes: &[u8]) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for &byte in bytes {
            if let Some(frame) = self.decoder.push(byte) {
                let bytes = [&[0], &self.pending[..], &[0]].concat();
                self.pending.clear();
                pieces.push(Piece {
                    effect: effect(&frame, &bytes),
                    sequence: Some(frame.sequence),
                    bytes,
                });
            }
            if byte == 0 {
                pieces.extend(self.take_text());
                self.after_zero = true;
            } else {
                self.pending.push(byte);
            }
        }
        let may_start_frame =
            matches!(self.pending[..], [first] if usize::from(first) <= MAX_TO_ROBOT);
        let unfinished = self.decoder.inside() || (self.after_zero && may_start_frame);
        if !unfinished && let Some(text) = self.take_text() {
            pieces.push(text);
            self.decoder = Decoder::new();
            self.after_zero = false;
        }
        pieces
    }

    fn take_text(&mut self) -> Option<Piece> {
        let bytes = std::mem::take(&mut self.pending);
        (!bytes.is_empty()).then_some(Piece {
            effect: Effect::Motion,
            sequence: None,
            bytes,
        })
    }
}

fn effect(frame: &Frame, bytes: &[u8]) -> Effect {
    let layout = LAYOUTS.iter().find(|layout| layout.kind == frame.kind);
    let len = layout.map(|layout| layout.fields.iter().map(|field| field.len).sum());
    let is_exact = len == Some(frame.payload.len())
        && frame::encode_payload::<Vec<u8>>(frame.kind, frame.sequence, frame.payload) == bytes;
    match frame.kind {
        _ if !is_exact => Effect::Motion,
        Hello::KIND
        | GetBaud::KIND
        | GetStatus::KIND
        | Get::KIND
        | ReadFall::KIND
        | ReadPin::KIND
        | GetEcho::KIND => Effect::Question,
        Stream::KIND => Effect::Subscription,
        Stop::KIND | MotorsOff::KIND => Effect::Halt,
        Drive::KIND if frame.parse() == Some(Drive::default()) => Effect::Rest,
        kind if SET_MOVING.contains(&kind) => Effect::Motion,
        _ => Effect::Change,
    }
}
