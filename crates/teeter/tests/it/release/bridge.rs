//! The bridge's routes and messages.

use std::io::{BufRead, BufReader, ErrorKind, Write};
use std::net::TcpStream;
use std::time::Instant;

use serde_json::{Value, json};
use tungstenite::{Message, WebSocket};

use super::json::{keeps_shape, shape};
use super::{Facts, Folder, PATIENCE};

const HELLO: &[u8] = b"\x00\x03\xb1\x01\x03\x62\x36\x00";
/// The marker and the kind of its answer.
const IDENTITY: &[u8] = b"\xb1\x82";
const STOP: &[u8] = b"\x00\x06\xb1\x11\x08\x19\xb4\x00";
const STREAM: &[u8] = b"\x00\x05\xb1\x03\x01\x02\x03\xed\x5f\x00";

fn connect(host: &str) -> TcpStream {
    let stream = TcpStream::connect(host).unwrap();
    stream.set_read_timeout(Some(PATIENCE)).unwrap();
    stream
}

fn status(host: &str, request: &str) -> String {
    let mut stream = connect(host);
    write!(stream, "{request} HTTP/1.1\r\nHost: {host}\r\n\r\n").unwrap();
    let line = BufReader::new(stream).lines().next().unwrap().unwrap();
    line.split(' ').nth(1).unwrap().into()
}

struct Client {
    socket: WebSocket<TcpStream>,
    facts: Facts,
}

impl Client {
    fn new(host: &str, token: &str) -> Self {
        let url = format!("ws://{host}/ws?token={token}");
        let socket = tungstenite::client(url, connect(host)).unwrap().0;
        let facts = Facts::new();
        Self { socket, facts }
    }

    fn send(&mut self, message: impl Into<Message>) {
        self.socket.send(message.into()).unwrap();
    }

    fn read(&mut self) -> Message {
        loop {
            match self.socket.read() {
                // The end of another test's command interrupts a read that has a timeout.
                Err(tungstenite::Error::Io(error)) if error.kind() == ErrorKind::Interrupted => {}
                read => return read.unwrap(),
            }
        }
    }

    /// Notes the shape of each notice, until one of this type.
    fn notice(&mut self, kind: &str) -> Value {
        let start = Instant::now();
        loop {
            assert!(start.elapsed() < PATIENCE, "No `{kind}` came.");
            if let Message::Text(text) = self.read() {
                let notice: Value = serde_json::from_str(&text).unwrap();
                shape(&format!("{} $", notice["type"]), &notice, &mut self.facts);
                if notice["type"] == kind {
                    return notice;
                }
            }
        }
    }

    /// Greets the robot until it answers. Nothing may be refused meanwhile.
    fn greet(&mut self) {
        let (start, mut heard) = (Instant::now(), Vec::new());
        while !heard.windows(2).any(|pair| pair == IDENTITY) {
            assert!(start.elapsed() < PATIENCE, "The robot did not answer.");
            // Poses come 60 times a second, which paces this.
            match self.read() {
                Message::Binary(bytes) => heard.extend(bytes),
                Message::Text(text) if text.contains("\"refused\"") => panic!("{text}"),
                _ => self.send(HELLO),
            }
        }
    }
}

#[test]
fn its_routes_and_messages_stay() {
    let folder = Folder::new();
    let server = folder.serve("drive --sim --native --listen 127.0.0.1:0");
    let url = server.json["urls"][0].as_str().unwrap();
    let (host, token) = url["http://".len()..].split_once("/?token=").unwrap();
    for (request, code) in [
        ("GET /", "200"),
        ("HEAD /index.html", "200"),
        ("GET /ws?token=wrong", "403"),
        ("GET /missing", "404"),
    ] {
        assert_eq!(status(host, request), code, "{request}");
    }

    let [mut driver, mut other] = [(); 2].map(|()| Client::new(host, token));
    assert_eq!(driver.notice("welcome")["version"], 1);
    driver.notice("pose");
    driver.send(&b"mov1,0\n"[..]);
    assert_eq!(driver.notice("seat")["driver"], "you");
    assert_eq!(other.notice("seat")["driver"], "another");
    driver.send(&b"mov1,0\n"[..]);
    other.send(STREAM);
    other.send(STOP);
    assert_eq!(other.notice("refused")["sequence"], 1);
    driver.notice("stopped");
    driver.facts.append(&mut other.facts);
    keeps_shape("bridge.txt", &driver.facts);
}

#[test]
fn the_twin_takes_every_action() {
    let folder = Folder::new();
    let server = folder.serve("drive --sim --native --listen 127.0.0.1:0");
    let url = server.json["urls"][0].as_str().unwrap();
    let (host, token) = url["http://".len()..].split_once("/?token=").unwrap();
    let mut client = Client::new(host, token);
    let holds = ["upright", "turning", "balanced", "lifted"];
    let holds = holds.map(|pose| json!({ "type": "hold", "pose": pose }));
    let others = ["stand", "restart"].map(|action| json!({ "type": action }));
    let push = json!({ "type": "push", "impulse_n_s": 0.1 });
    for action in holds.iter().chain(&others).chain([&push]) {
        client.send(action.to_string());
    }
    client.greet();
}
