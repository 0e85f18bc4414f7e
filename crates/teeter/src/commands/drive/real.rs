//! A real robot's port, opened again whenever it fails.

use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{io, thread};

use link::Port;
use pollster::FutureExt;
use ports::serial;

use super::baud::BaudSearch;
use crate::note;

/// Commands wait this long at most behind a read.
const READ_WAIT: Duration = Duration::from_millis(2);
const RETRY_EVERY: Duration = Duration::from_secs(1);

enum State {
    Open(Box<dyn Port>),
    /// Opening a Bluetooth port can take seconds. Meanwhile commands must be dropped, not queued.
    Opening(Receiver<Box<dyn Port>>),
}

pub struct Reopening {
    name: String,
    state: State,
    search: BaudSearch,
}

impl Reopening {
    pub fn new(port: Box<dyn Port>, name: String) -> Self {
        Self {
            name,
            state: State::Open(port),
            search: BaudSearch::default(),
        }
    }

    fn opening(&self) -> State {
        let (name, (opened, waiting)) = (self.name.clone(), mpsc::channel::<Box<dyn Port>>());
        thread::spawn(move || {
            loop {
                thread::sleep(RETRY_EVERY);
                if let Ok(port) = serial::open(&name) {
                    break opened.send(Box::new(port)).is_ok();
                }
            }
        });
        State::Opening(waiting)
    }

    /// Uses the port if it is open, and starts to open it again if that fails.
    fn with_port<T>(&mut self, work: impl FnOnce(&mut dyn Port) -> io::Result<T>) -> Option<T> {
        let State::Open(port) = &mut self.state else {
            return None;
        };
        let result = work(&mut **port);
        if let Err(error) = &result {
            note!(
                "{} has gone ({error}). Waiting for it to come back.",
                self.name
            );
            self.state = self.opening();
        }
        result.ok()
    }
}

impl server::Robot for Reopening {
    fn write(&mut self, bytes: &[u8]) {
        if let State::Open(port) = &self.state
            && let Some(baud) = self.search.sending(port.now(), bytes)
        {
            self.with_port(|port| port.set_baud(baud).block_on());
        }
        self.with_port(|port| port.write(bytes).block_on());
    }

    fn read(&mut self) -> Vec<u8> {
        if let State::Opening(waiting) = &self.state
            && let Ok(port) = waiting.recv_timeout(READ_WAIT)
        {
            note!("{} is back.", self.name);
            (self.state, self.search) = (State::Open(port), BaudSearch::default());
        }
        let mut buffer = [0; 1024];
        let len = self.with_port(|port| port.read(&mut buffer, READ_WAIT).block_on());
        let bytes = buffer[..len.unwrap_or(0)].to_vec();
        self.search.received(&bytes);
        bytes
    }
}
