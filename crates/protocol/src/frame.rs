//! Frames: `00`, then the COBS encoding of `marker kind sequence payload… crc`, then `00`.
//!
//! The checksum covers all before it and goes low byte first. No frame is long enough to need
//! more than COBS's one leading byte, so both directions work in place.

use crate::crc::Crc;
use crate::wire::Message;

/// The version of this format and of the messages in it.
pub const VERSION: u8 = 1;
/// A frame's first byte: `B` and then the version, in hex. It is no ASCII character, so it tells
/// a frame from a text command.
pub const MARKER: u8 = 0xB0 | VERSION;
/// Bytes between the zeros that are not payload: COBS, marker, kind, sequence and checksum.
pub const OVERHEAD: usize = 6;
/// The most bytes between the zeros of a frame for the robot. It keeps the COBS byte below 0x20,
/// which the bootloader would take for the end of a command.
pub const MAX_TO_ROBOT: usize = 30;
/// The most bytes between the zeros of any frame.
pub const MAX_FRAME: usize = 96;

const PAYLOAD_AT: usize = 4;

/// A frame whose checksum was right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame<'a> {
    pub version: u8,
    pub kind: u8,
    /// Chosen by the client, and repeated in the reply.
    pub sequence: u8,
    pub payload: &'a [u8],
    pub checksum: u16,
}

impl Frame<'_> {
    /// The message inside, if it is an `M`.
    #[inline(always)]
    pub fn parse<M: Message>(&self) -> Option<M> {
        (self.kind == M::KIND).then(|| M::read(self.payload))?
    }
}

/// Builds one frame of at most `N` bytes between its zeros.
#[derive(Clone, Debug)]
pub struct Encoder<const N: usize = MAX_FRAME> {
    len: u8,
    sealed: bool,
    bytes: [u8; N],
}

impl<const N: usize> Encoder<N> {
    pub const fn new() -> Self {
        Self {
            len: 0,
            sealed: false,
            bytes: [0; N],
        }
    }

    /// Replaces the frame. The slow half of the work waits for [`Self::sealed`].
    #[inline(always)]
    pub fn put<M: Message>(&mut self, sequence: u8, message: &M) {
        const { assert!(M::LEN + OVERHEAD <= N) };
        message.write(&mut self.bytes[PAYLOAD_AT..]);
        self.head(M::KIND, sequence, (M::LEN + OVERHEAD) as u8);
    }

    /// The same for a message that is bytes already. What does not fit is cut off.
    #[inline(always)]
    pub fn put_payload(&mut self, kind: u8, sequence: u8, payload: &[u8]) {
        let len = payload.len().min(N - OVERHEAD);
        self.bytes[PAYLOAD_AT..][..len].copy_from_slice(&payload[..len]);
        self.head(kind, sequence, (len + OVERHEAD) as u8);
    }

    #[inline(never)]
    fn head(&mut self, kind: u8, sequence: u8, len: u8) {
        self.bytes[1] = MARKER;
        self.bytes[2] = kind;
        self.bytes[3] = sequence;
        self.len = len;
        self.sealed = false;
    }

    /// The bytes to send between two zeros.
    #[inline(always)]
    pub fn sealed(&mut self) -> &[u8] {
        let bytes = &mut self.bytes[..usize::from(self.len).min(N)];
        if !self.sealed {
            self.sealed = true;
            seal(bytes);
        }
        bytes
    }
}

impl<const N: usize> Default for Encoder<N> {
    fn default() -> Self {
        Self::new()
    }
}

/// Adds the checksum, then replaces each zero by the distance to the next.
#[inline(never)]
fn seal(bytes: &mut [u8]) {
    let [first, body @ .., low, high] = bytes else {
        return;
    };
    *first = 0;
    [*low, *high] = Crc::of(body).to_le_bytes();
    let mut distance = 1u8;
    for byte in bytes.iter_mut().rev() {
        if *byte == 0 {
            *byte = distance;
            distance = 0;
        }
        distance = distance.wrapping_add(1);
    }
}

/// A whole frame, zeros included.
pub fn encode<M: Message, Bytes: FromIterator<u8>>(sequence: u8, message: &M) -> Bytes {
    let mut encoder = Encoder::<MAX_FRAME>::new();
    encoder.put(sequence, message);
    between_zeros(&mut encoder)
}

/// The same for a message that is known only at run time. What does not fit is cut off.
pub fn encode_payload<Bytes: FromIterator<u8>>(kind: u8, sequence: u8, payload: &[u8]) -> Bytes {
    let mut encoder = Encoder::<MAX_FRAME>::new();
    encoder.put_payload(kind, sequence, payload);
    between_zeros(&mut encoder)
}

fn between_zeros<Bytes: FromIterator<u8>>(encoder: &mut Encoder) -> Bytes {
    [0].iter()
        .chain(encoder.sealed())
        .chain(&[0])
        .copied()
        .collect()
}

/// Finds frames of at most `N` bytes in a stream that also holds text and noise.
#[derive(Clone, Debug)]
pub struct Decoder<const N: usize = MAX_FRAME> {
    /// Bytes since the last zero; `N + 1` once they cannot be a frame.
    seen: u8,
    /// Bytes until the next that stands for a zero.
    to_zero: u8,
    bytes: [u8; N],
}

impl<const N: usize> Decoder<N> {
    const HOPELESS: u8 = N as u8 + 1;

    pub const fn new() -> Self {
        Self {
            seen: 0,
            to_zero: 0,
            bytes: [0; N],
        }
    }

    /// Whether the bytes since the last zero look like the start of a frame.
    pub fn inside(&self) -> bool {
        (2..Self::HOPELESS).contains(&self.seen)
    }

    /// Takes one byte, and returns the frame that it completes.
    #[inline(always)]
    pub fn push(&mut self, byte: u8) -> Option<Frame<'_>> {
        if byte == 0 {
            let len = usize::from(core::mem::take(&mut self.seen));
            let whole = core::mem::take(&mut self.to_zero) == 0;
            return self.bytes.get(..len).filter(|_| whole).and_then(check);
        }
        let marked = self.seen != 1 || byte & 0xF0 == MARKER & 0xF0;
        match self.bytes.get_mut(usize::from(self.seen)) {
            Some(slot) if marked => {
                *slot = byte;
                if self.to_zero == 0 {
                    (*slot, self.to_zero) = (0, byte);
                }
                self.to_zero -= 1;
                self.seen += 1;
            }
            _ => self.seen = Self::HOPELESS,
        }
        None
    }
}

impl<const N: usize> Default for Decoder<N> {
    fn default() -> Self {
        Self::new()
    }
}

#[inline(always)]
fn check(bytes: &[u8]) -> Option<Frame<'_>> {
    let [_, body @ .., low, high] = bytes else {
        return None;
    };
    let [marker, kind, sequence, payload @ ..] = body else {
        return None;
    };
    let checksum = u16::from_le_bytes([*low, *high]);
    (Crc::of(body) == checksum).then_some(Frame {
        version: marker & 0x0F,
        kind: *kind,
        sequence: *sequence,
        payload,
        checksum,
    })
}
