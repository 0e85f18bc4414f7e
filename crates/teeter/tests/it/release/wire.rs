//! Frames that a released client sends, byte for byte, and the answers that it relies on.

use std::io::{Read, Write};
use std::time::{Duration, Instant};

use serialport::SerialPort;

use super::{Folder, PATIENCE, Serving, listed};

/// How long to wait before asking again.
const REPEAT: Duration = Duration::from_millis(200);
const HELLO: &str = "0003b10103623600";
const IDENTITY: &str = "b18200";

struct Line {
    port: Box<dyn SerialPort>,
    _twin: Serving,
}

impl Line {
    fn open(folder: &Folder, flags: &str) -> Self {
        let twin = folder.serve(&format!("sim --pty --native {flags}"));
        assert_eq!(twin.json["tier"], "native");
        let port = serialport::new(twin.json["port"].as_str().unwrap(), 115_200);
        let port = port.timeout(REPEAT / 20).open().unwrap();
        Self { port, _twin: twin }
    }

    /// Sends `bytes`, and tells whether what then comes is soon as `wanted`.
    fn answers(&mut self, bytes: &[u8], wanted: impl Fn(&[u8]) -> bool) -> bool {
        self.port.write_all(bytes).unwrap();
        let (start, mut heard, mut chunk) = (Instant::now(), Vec::new(), [0; 256]);
        while !wanted(&heard) && start.elapsed() < REPEAT {
            let len = self.port.read(&mut chunk).unwrap_or(0);
            heard.extend(&chunk[..len]);
        }
        wanted(&heard)
    }

    fn replies(&mut self, frame: &str, pattern: &str) -> bool {
        let byte = |at| u8::from_str_radix(&frame[at..at + 2], 16).unwrap();
        let bytes = Vec::from_iter((0..frame.len()).step_by(2).map(byte));
        self.answers(&bytes, |heard| {
            let mut bodies = heard.split(|&byte| byte == 0).filter_map(body);
            bodies.any(|body| begins_as(&body, pattern))
        })
    }

    /// Repeats each frame of a list until its answer comes.
    fn follows(&mut self, list: &str) {
        for row in listed(list) {
            let cells: Vec<_> = row.split(" | ").collect();
            let start = Instant::now();
            // `Hello` makes the robot forget its last answer, which may have been `busy`.
            while !(self.replies(HELLO, IDENTITY) && self.replies(cells[1], cells[2])) {
                assert!(start.elapsed() < PATIENCE, "No such answer: {row}");
            }
        }
    }
}

/// A frame's body without its checksum, if that is right. Our own codec could not vouch for itself.
fn body(mut encoded: &[u8]) -> Option<Vec<u8>> {
    let mut body = Vec::new();
    while let Some(&distance) = encoded.first() {
        body.extend(encoded.get(1..distance.into())?.iter().chain(&[0]));
        encoded = &encoded[distance.into()..];
    }
    body.pop();
    let (body, checksum) = body.split_last_chunk()?;
    let crc = body.iter().fold(0xFFFF, |crc: u16, &byte| {
        let shift = |crc: u16, _| (crc << 1) ^ ((crc >> 15) * 0x1021);
        (0..8).fold(crc ^ (u16::from(byte) << 8), shift)
    });
    (crc.to_le_bytes() == *checksum).then(|| body.into())
}

fn begins_as(body: &[u8], pattern: &str) -> bool {
    let hex = String::from_iter(body.iter().map(|byte| format!("{byte:02x}")));
    let mut digits = pattern.chars().zip(hex.chars());
    hex.len() >= pattern.len() && digits.all(|(wanted, digit)| wanted == '.' || wanted == digit)
}

#[test]
fn a_held_robot_answers_as_it_did() {
    Line::open(&Folder::new(), "--eeprom eeprom-tuned.bin").follows("wire-held.txt");
}

#[test]
fn a_balancing_robot_answers_as_it_did() {
    Line::open(&Folder::new(), "--seed 1").follows("wire-balancing.txt");
}

#[test]
fn a_terminal_is_answered_as_it_was() {
    let mut line = Line::open(&Folder::new(), "--set dialect=terminal --set start_held=on");
    for (word, answer) in [("?\n", "ok m1 f0\r\n"), ("what\n", "?  m1 f0\r\n")] {
        let start = Instant::now();
        let says = |heard: &[u8]| String::from_utf8_lossy(heard).contains(answer);
        while !line.answers(word.as_bytes(), says) {
            assert!(start.elapsed() < PATIENCE, "No `{answer}`");
        }
    }
}
