//! The server on loopback, with a robot that only notes what reaches it.

mod access;
mod driving;

use std::net::TcpStream;
use std::sync::atomic::AtomicBool;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::Duration;

use protocol::frame;
use protocol::messages::Get;
use protocol::wire::Message as Wire;
use serde_json::Value;
use server::{Robot, Server};
use tungstenite::{Message, WebSocket};

const PATIENCE: Duration = Duration::from_secs(20);

/// Notes each write, and echoes it.
struct Echo {
    written: Sender<Vec<u8>>,
    waiting: Vec<u8>,
}

impl Robot for Echo {
    fn write(&mut self, bytes: &[u8]) {
        let _ = self.written.send(bytes.to_vec());
        self.waiting.extend(bytes);
    }

    fn read(&mut self) -> Vec<u8> {
        thread::sleep(Duration::from_millis(2));
        std::mem::take(&mut self.waiting)
    }
}

struct Served {
    host: String,
    token: String,
    written: Receiver<Vec<u8>>,
}

impl Served {
    fn start() -> Self {
        let server = Server::bind("127.0.0.1:0".parse().unwrap()).unwrap();
        let url = server.urls().remove(0);
        let (host, token) = url["http://".len()..].split_once("/?token=").unwrap();
        let (sender, written) = mpsc::channel();
        let mut robot = Echo {
            written: sender,
            waiting: Vec::new(),
        };
        thread::spawn(move || server.run(&mut robot, &AtomicBool::new(false)));
        Self {
            host: host.into(),
            token: token.into(),
            written,
        }
    }

    fn stream(&self) -> TcpStream {
        let stream = TcpStream::connect(&self.host).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream.set_nodelay(true).unwrap();
        stream
    }

    fn client(&self) -> Client {
        let url = format!("ws://{}/ws?token={}", self.host, self.token);
        Client(tungstenite::client(url, self.stream()).unwrap().0)
    }

    fn next_write(&self) -> Vec<u8> {
        self.written.recv_timeout(PATIENCE).unwrap()
    }

    /// All that reaches the robot until what `client` has sent so far has been dealt with.
    fn writes_through(&self, client: &mut Client) -> Vec<Vec<u8>> {
        let marker = framed(0, &Get { id: 200 });
        client.send(&marker);
        std::iter::repeat_with(|| self.next_write())
            .take_while(|write| *write != marker)
            .collect()
    }
}

struct Client(WebSocket<TcpStream>);

impl Client {
    fn send(&mut self, bytes: &[u8]) {
        self.0.send(Message::binary(bytes.to_vec())).unwrap();
    }

    /// Reads on until `wanted` finds something.
    fn until<T>(&mut self, wanted: impl Fn(Message) -> Option<T>) -> T {
        let deadline = std::time::Instant::now() + PATIENCE;
        loop {
            assert!(std::time::Instant::now() < deadline, "it never came");
            if let Some(found) = wanted(self.0.read().unwrap()) {
                return found;
            }
        }
    }

    /// The next notice of this type.
    fn notice(&mut self, kind: &str) -> Value {
        self.until(|message| match message {
            Message::Text(text) => serde_json::from_str::<Value>(&text)
                .ok()
                .filter(|json| json["type"] == kind),
            _ => None,
        })
    }

    fn close_code(&mut self) -> u16 {
        self.until(|message| match message {
            Message::Close(frame) => Some(frame.unwrap().code.into()),
            _ => None,
        })
    }
}

fn framed(sequence: u8, message: &impl Wire) -> Vec<u8> {
    frame::encode(sequence, message)
}
