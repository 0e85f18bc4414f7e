//! One WebSocket client, from the upgrade to the close.
//!
//! A second thread does the blocking reads and posts the bytes to the same queue as the hub's
//! messages. So one thread owns the WebSocket, and wakes at once for traffic in either direction.

use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use tungstenite::protocol::frame::coding::CloseCode;
use tungstenite::protocol::{CloseFrame, Role, WebSocketConfig};
use tungstenite::{Error, Message, WebSocket};

use crate::hub::Event;
use crate::limits::{self, Allowance};
use crate::messages::{Action, Notice};

const PING_EVERY: Duration = Duration::from_secs(2);
/// How long a last answer is given to arrive before the connection is dropped.
const LINGER: Duration = Duration::from_millis(300);

/// Tells clients apart. It is never used twice.
pub type ClientId = u64;

enum Job {
    Received(Vec<u8>),
    Send(Message),
    Close(Farewell),
}

/// A close code, and the reason in words.
type Farewell = (CloseCode, &'static str);
const GONE: Farewell = (CloseCode::Away, "");

/// The hub's end of a client.
pub struct Outlet {
    jobs: SyncSender<Job>,
    stream: TcpStream,
}

impl Outlet {
    pub fn bytes(&self, bytes: &[u8]) {
        self.post(Job::Send(Message::binary(bytes.to_vec())));
    }

    pub fn tell(&self, notice: &Notice) {
        if let Ok(text) = serde_json::to_string(notice) {
            self.post(Job::Send(Message::text(text)));
        }
    }

    pub fn turn_away(&self) {
        self.post(Job::Close((
            CloseCode::Again,
            "Too many clients are connected.",
        )));
    }

    /// Never waits: one slow client must not hold up the robot.
    fn post(&self, job: Job) {
        if self.jobs.try_send(job).is_err() {
            let _ = self.stream.shutdown(Shutdown::Both);
        }
    }
}

/// Reads what the other thread has received, and writes to the network.
struct Pipe {
    received: VecDeque<u8>,
    stream: TcpStream,
}

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.received.is_empty() {
            return Err(io::ErrorKind::WouldBlock.into());
        }
        self.received.read(buffer)
    }
}

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stream.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}

/// Serves an upgraded connection until it ends. `early` came in behind the HTTP request.
pub fn serve(stream: TcpStream, early: &[u8], events: &SyncSender<Event>) -> io::Result<()> {
    static NEXT_ID: AtomicU64 = AtomicU64::new(0);
    let id = NEXT_ID.fetch_add(1, Ordering::Relaxed);
    let (jobs, queue) = mpsc::sync_channel(limits::QUEUE);
    let outlet = Outlet {
        jobs: jobs.clone(),
        stream: stream.try_clone()?,
    };
    let pipe = Pipe {
        received: early.iter().copied().collect(),
        stream: stream.try_clone()?,
    };
    let reading = stream.try_clone()?;
    reading.set_read_timeout(Some(limits::IDLE))?;
    thread::Builder::new().spawn(move || receive(reading, &jobs))?;

    let config = WebSocketConfig::default()
        .read_buffer_size(4096)
        .max_message_size(Some(limits::MESSAGE_BYTES))
        .max_frame_size(Some(limits::MESSAGE_BYTES));
    let mut client = Client {
        id,
        socket: WebSocket::from_raw_socket(pipe, Role::Server, Some(config)),
        events,
        messages: Allowance::new(limits::MESSAGES_PER_S),
        bytes: Allowance::new(limits::BYTES_PER_S),
    };
    let _ = events.send(Event::Joined(id, outlet));
    let Err((code, reason)) = client.converse(&queue);
    let _ = events.send(Event::Left(id));
    let _ = client.socket.close(Some(CloseFrame {
        code,
        reason: reason.into(),
    }));
    stream.shutdown(Shutdown::Write)?;
    thread::sleep(LINGER);
    stream.shutdown(Shutdown::Both)
}

/// Closes gently. With unread bytes a close is a reset, which can overtake the last answer.
pub fn linger(stream: &mut TcpStream) -> io::Result<()> {
    stream.shutdown(Shutdown::Write)?;
    stream.set_read_timeout(Some(LINGER))?;
    let deadline = Instant::now() + LINGER;
    while Instant::now() < deadline && stream.read(&mut [0; 4096])? > 0 {}
    Ok(())
}

fn receive(mut stream: TcpStream, jobs: &SyncSender<Job>) {
    let mut chunk = [0; 4096];
    while let Ok(len @ 1..) = stream.read(&mut chunk) {
        // Once nobody listens this only drains the connection, for the reason given at `linger`.
        let _ = jobs.send(Job::Received(chunk[..len].to_vec()));
    }
    let _ = jobs.send(Job::Close(GONE));
}

struct Client<'a> {
    id: ClientId,
    socket: WebSocket<Pipe>,
    events: &'a SyncSender<Event>,
    messages: Allowance,
    bytes: Allowance,
}

impl Client<'_> {
    fn converse(&mut self, queue: &Receiver<Job>) -> Result<std::convert::Infallible, Farewell> {
        let mut pinged = Instant::now();
        self.take_messages()?;
        loop {
            match queue.recv_timeout(PING_EVERY) {
                Ok(Job::Received(bytes)) => {
                    self.socket.get_mut().received.extend(bytes);
                    self.take_messages()?;
                }
                Ok(Job::Send(message)) => self.socket.send(message).map_err(|_| GONE)?,
                Ok(Job::Close(farewell)) => return Err(farewell),
                Err(mpsc::RecvTimeoutError::Timeout) => {}
                Err(mpsc::RecvTimeoutError::Disconnected) => return Err(GONE),
            }
            if pinged.elapsed() >= PING_EVERY {
                pinged = Instant::now();
                self.socket
                    .send(Message::Ping(Vec::new().into()))
                    .map_err(|_| GONE)?;
            }
        }
    }

    /// Passes on every whole message that has been received.
    fn take_messages(&mut self) -> Result<(), Farewell> {
        loop {
            let message = match self.socket.read() {
                Ok(message) => message,
                Err(Error::Io(error)) if error.kind() == io::ErrorKind::WouldBlock => return Ok(()),
                Err(Error::Capacity(_)) => {
                    return Err((CloseCode::Size, "The message is too long."));
                }
                Err(_) => return Err((CloseCode::Protocol, "This is not the WebSocket protocol.")),
            };
            if !(self.messages.spend(1) && self.bytes.spend(message.len())) {
                return Err((CloseCode::Policy, "Too much was sent too fast."));
            }
            let event = match message {
                Message::Binary(bytes) => Event::Bytes(self.id, bytes.into()),
                Message::Text(text) => Event::Action(self.id, Action::parse(&text)),
                Message::Close(_) => return Err(GONE),
                Message::Ping(_) | Message::Pong(_) | Message::Frame(_) => continue,
            };
            self.events.send(event).map_err(|_| GONE)?;
        }
    }
}
