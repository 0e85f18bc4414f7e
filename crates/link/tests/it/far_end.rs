//! Robots and bootloaders that misbehave in chosen ways.

use protocol::frame::{self, Decoder, Frame};
use protocol::messages::{Done, GetStatus, Hello, Identity, Status};
use protocol::wire::Message;

/// What is at the far end of a port.
pub trait FarEnd: Send + 'static {
    /// Takes what the host has sent, and gives its answer.
    fn hear(&mut self, bytes: &[u8], baud: u32) -> Vec<u8>;
    fn reset(&mut self) {}
}

/// A far end that answers each frame with what a function gives.
pub struct Answers<F>(Decoder, F);

pub fn answers<F: FnMut(Frame) -> Vec<u8> + Send + 'static>(answer: F) -> Answers<F> {
    Answers(Decoder::new(), answer)
}

impl<F: FnMut(Frame) -> Vec<u8> + Send + 'static> FarEnd for Answers<F> {
    fn hear(&mut self, bytes: &[u8], _baud: u32) -> Vec<u8> {
        let answer = |&byte: &u8| self.0.push(byte).map(&mut self.1);
        bytes.iter().filter_map(answer).flatten().collect()
    }
}

/// The answer of a robot that has just started, and agrees to everything.
pub fn agree(request: Frame) -> Vec<u8> {
    let identity = Identity {
        settings: protocol::settings::COUNT as u8,
        ..Identity::default()
    };
    match request.kind {
        Hello::KIND => frame::encode(request.sequence, &identity),
        GetStatus::KIND => frame::encode(request.sequence, &Status::default()),
        _ => frame::encode(request.sequence, &Done {}),
    }
}

/// A bootloader that can be given faults. It takes each write as one command.
pub struct Loader {
    pub baud: u32,
    pub signature: [u8; 3],
    /// A byte of flash that cannot be programmed.
    pub worn: Option<usize>,
    /// It quits at this command, as it does after a lost byte.
    pub quits_at: Option<usize>,
    /// Whether a reset brings it back.
    pub returns: bool,
    pub listening: bool,
    pub commands: usize,
    pub address: usize,
    pub flash: Vec<u8>,
}

impl Default for Loader {
    fn default() -> Self {
        Self {
            baud: 115_200,
            signature: [0x1E, 0x95, 0x0F],
            worn: None,
            quits_at: None,
            returns: true,
            listening: true,
            commands: 0,
            address: 0,
            flash: vec![0xFF; 32_768],
        }
    }
}

impl FarEnd for Loader {
    fn hear(&mut self, bytes: &[u8], baud: u32) -> Vec<u8> {
        self.commands += 1;
        self.listening &= baud == self.baud && self.quits_at != Some(self.commands);
        if !self.listening {
            return b"hello from a sketch".into();
        }
        let page = self.address..self.address + 128;
        let mut data = Vec::new();
        match *bytes {
            [0x30 | 0x50 | 0x51, 0x20] => {}
            [0x75, 0x20] => data.extend(self.signature),
            [0x55, low, high, 0x20] => {
                self.address = 2 * usize::from(u16::from_le_bytes([low, high]))
            }
            [0x64, 0, 128, b'F', ref new @ .., 0x20] => self.flash[page].copy_from_slice(new),
            [0x74, 0, 128, b'F', 0x20] => data.extend(&self.flash[page]),
            _ => panic!("{bytes:x?} is no command for the flash"),
        }
        if let Some(worn) = self.worn {
            self.flash[worn] = 0xFF;
        }
        [&[0x14], &data[..], &[0x10]].concat()
    }

    fn reset(&mut self) {
        self.listening |= self.returns;
    }
}
