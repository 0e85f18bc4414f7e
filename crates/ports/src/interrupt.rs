//! Ctrl-C, while a command has the robot moving: the robot is told to stop before the command ends.

use std::io::Write;
use std::sync::{Mutex, MutexGuard, PoisonError, Weak};
use std::time::Duration;
use std::{process, thread};

use protocol::frame::{self, Decoder};
use protocol::messages::{SET_MOVING, Stop};
use serialport::SerialPort;

/// What a shell reports of a program that Ctrl-C ended.
const INTERRUPTED: i32 = 130;
/// The robot takes one request a round, and ignores one whose number it has just had.
const SEQUENCES: [u8; 2] = [254, 255];
const BETWEEN: Duration = Duration::from_millis(30);

/// The sending side of a port. Whoever holds its lock is alone in sending.
pub type Sender = Mutex<Box<dyn SerialPort>>;

/// The port that last carried a request to move.
static MOVED: Mutex<Weak<Sender>> = Mutex::new(Weak::new());

pub fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whether these bytes ask the robot to move.
pub fn moves(bytes: &[u8]) -> bool {
    let mut decoder: Decoder = Decoder::new();
    let mut kinds = bytes
        .iter()
        .filter_map(|&byte| Some(decoder.push(byte)?.kind));
    kinds.any(|kind| SET_MOVING.contains(&kind))
}

/// From now on, Ctrl-C or a request to terminate sends `Stop` through this port.
pub fn guard(sender: Weak<Sender>) {
    *lock(&MOVED) = sender;
    // It fails once there is a handler: this one, or that of a command which stops the robot itself.
    let _ = ctrlc::set_handler(|| {
        let sender = lock(&MOVED).upgrade();
        let mut port = sender.as_deref().map(lock);
        if let Some(port) = &mut port {
            for sequence in SEQUENCES {
                let stop: Vec<u8> = frame::encode(sequence, &Stop {});
                // If the line is gone, the robot's silence timeout stops it.
                let _ = port.write_all(&stop);
                thread::sleep(BETWEEN);
            }
        }
        process::exit(INTERRUPTED);
    });
}
