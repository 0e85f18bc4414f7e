//! Frames: `00`, then the COBS encoding of `marker kind sequence payload… crc`, then `00`.
//!
//! The checksum covers all before it and goes low byte first. No frame is long enough to need
//! more than COBS's one leading byte, so both directions work in place.

use crate::crc::Crc;
use crate::wire::{Message, Slot};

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

    /// Replaces the frame by an `M`, and returns its payload to fill in. The slow half of the work
    /// waits for [`Self::sealed`].
    #[inline(always)]
    pub fn begin<M: Message>(&mut self) -> &mut [u8] {
        const { assert!(M::LEN + OVERHEAD <= N) };
        self.head(M::KIND, (M::LEN + OVERHEAD) as u8);
        &mut self.bytes[PAYLOAD_AT..][..M::LEN]
    }

    #[inline(never)]
    fn head(&mut self, kind: u8, len: u8) {
        (self.bytes[2], self.len, self.sealed) = (kind, len, false);
    }

    /// The bytes to send between two zeros. Only the first call's `sequence` counts.
    #[inline(always)]
    pub fn sealed(&mut self, sequence: u8) -> &[u8] {
        let bytes = &mut self.bytes[..usize::from(self.len.min(N as u8))];
        if !self.sealed {
            self.sealed = true;
            seal(bytes, sequence);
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
fn seal(bytes: &mut [u8], sequence: u8) {
    let [first, body @ .., low, high] = bytes else {
        return;
    };
    let [marker, _, number, ..] = body else {
        return;
    };
    (*first, *marker, *number) = (0, MARKER, sequence);
    Crc {
        low: *low,
        high: *high,
    } = Crc::after(body);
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
    message.write(encoder.begin::<M>());
    between_zeros(encoder.sealed(sequence))
}

/// The same for a message that is known only at run time. What does not fit is cut off.
pub fn encode_payload<Bytes: FromIterator<u8>>(kind: u8, sequence: u8, payload: &[u8]) -> Bytes {
    let mut encoder = Encoder::<MAX_FRAME>::new();
    let len = payload.len().min(MAX_FRAME - OVERHEAD);
    encoder.head(kind, (len + OVERHEAD) as u8);
    encoder.bytes[PAYLOAD_AT..][..len].copy_from_slice(&payload[..len]);
    between_zeros(encoder.sealed(sequence))
}

fn between_zeros<Bytes: FromIterator<u8>>(sealed: &[u8]) -> Bytes {
    [0].iter().chain(sealed).chain(&[0]).copied().collect()
}

/// Finds frames of at most `N` bytes in a stream that also holds text and noise.
#[derive(Clone, Debug)]
pub struct Decoder<const N: usize = MAX_FRAME> {
    /// Bytes since the last zero; `N + 1` once they cannot be a frame.
    seen: u8,
    /// Bytes until the next that stands for a zero.
    to_zero: u8,
    /// The last frame's length between its zeros, and its checksum.
    len: u8,
    checksum: Crc,
    bytes: [u8; N],
}

impl<const N: usize> Decoder<N> {
    const HOPELESS: u8 = N as u8 + 1;

    pub const fn new() -> Self {
        Self {
            seen: 0,
            to_zero: 0,
            len: 0,
            checksum: Crc { low: 0, high: 0 },
            bytes: [0; N],
        }
    }

    /// Whether the bytes since the last zero look like the start of a frame.
    pub fn inside(&self) -> bool {
        (2..Self::HOPELESS).contains(&self.seen)
    }

    /// Takes one byte, and returns the frame that it completes.
    pub fn push(&mut self, byte: u8) -> Option<Frame<'_>> {
        self.completes(byte).then(|| Frame {
            version: self.version(),
            kind: self.kind(),
            sequence: self.sequence(),
            payload: &self.bytes[PAYLOAD_AT..usize::from(self.len) - 2],
            checksum: u16::from_le_bytes([self.checksum.low, self.checksum.high]),
        })
    }

    /// Takes one byte, and says whether it completes a frame. The methods below then describe that
    /// frame, until the next byte.
    #[inline(always)]
    pub fn completes(&mut self, byte: u8) -> bool {
        if byte == 0 {
            self.len = core::mem::take(&mut self.seen);
            return core::mem::take(&mut self.to_zero) == 0 && self.check();
        }
        let marked = self.seen != 1 || byte & 0xF0 == MARKER & 0xF0;
        match self.bytes.get_mut(usize::from(self.seen)) {
            Some(slot) if marked => {
                self.seen += 1;
                if self.to_zero == 0 {
                    (*slot, self.to_zero) = (0, byte - 1);
                } else {
                    (*slot, self.to_zero) = (byte, self.to_zero - 1);
                }
            }
            _ => self.seen = Self::HOPELESS,
        }
        false
    }

    #[inline(always)]
    fn check(&mut self) -> bool {
        let Some([_, body @ .., low, high]) = self.bytes.get(..self.len.into()) else {
            return false;
        };
        if usize::from(self.len) < OVERHEAD {
            return false;
        }
        self.checksum = Crc::after(body);
        self.checksum.low == *low && self.checksum.high == *high
    }

    pub fn version(&self) -> u8 {
        self.bytes[1] & 0x0F
    }

    pub fn kind(&self) -> u8 {
        self.bytes[2]
    }

    pub fn sequence(&self) -> u8 {
        self.bytes[3]
    }

    pub fn checksum(&self) -> Crc {
        self.checksum
    }

    /// The payload as an `M`, whatever the kind, if it is long enough.
    #[inline(always)]
    pub fn read<M: Message>(&self) -> Option<M> {
        M::read(&self.bytes[PAYLOAD_AT..]).filter(|_| usize::from(self.len) >= M::LEN + OVERHEAD)
    }

    /// The same for one field of bytes, with no copy.
    #[inline(always)]
    pub fn bytes<M: Message, const LEN: usize>(
        &self,
        field: Slot<M, [u8; LEN]>,
    ) -> Option<&[u8; LEN]> {
        self.read::<M>()
            .and(self.bytes[PAYLOAD_AT + field.at..].first_chunk())
    }
}

impl<const N: usize> Default for Decoder<N> {
    fn default() -> Self {
        Self::new()
    }
}
