//! Just enough HTTP: one `GET` a connection, for a file or for the WebSocket.

use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::mpsc::SyncSender;
use std::thread;
use std::time::{Duration, Instant};

use tungstenite::handshake::derive_accept_key;

use crate::hub::Event;
use crate::{assets, gate, limits, socket};

/// What every connection shares.
pub struct Door {
    pub token: gate::Token,
    pub events: SyncSender<Event>,
}

/// A status line, and the reason in words.
type Refusal = (&'static str, &'static str);

/// Answers connections for as long as the process lives.
pub fn accept(listener: &TcpListener, door: &Arc<Door>) {
    for stream in listener.incoming() {
        match stream {
            // Each open connection holds one reference to the door.
            Ok(stream) if Arc::strong_count(door) <= limits::CONNECTIONS => {
                let door = Arc::clone(door);
                // Whatever goes wrong concerns this connection alone, which then closes.
                let _ = thread::Builder::new().spawn(move || answer(stream, &door));
            }
            Ok(_one_too_many) => {}
            // Out of file descriptors, most likely: let some connections end.
            Err(_) => thread::sleep(Duration::from_millis(50)),
        }
    }
}

fn answer(mut stream: TcpStream, door: &Door) -> io::Result<()> {
    stream.set_nodelay(true)?;
    stream.set_write_timeout(Some(limits::PATIENCE))?;
    let Some(head) = read_head(&mut stream)? else {
        return refuse(
            &mut stream,
            (
                "431 Request Header Fields Too Large",
                "The request is too long.",
            ),
        );
    };
    let mut headers = [httparse::EMPTY_HEADER; 64];
    let mut request = httparse::Request::new(&mut headers);
    let Ok(httparse::Status::Complete(head_len)) = request.parse(&head) else {
        return refuse(
            &mut stream,
            ("400 Bad Request", "This is not an HTTP request."),
        );
    };
    let target = request.path.unwrap_or_default();
    let (path, query) = target.split_once('?').unwrap_or((target, ""));
    match (request.method, path, assets::find(path)) {
        (Some("GET"), "/ws", _) => match admit(&request, query, &door.token) {
            Ok(accept) => {
                let head_out = format!(
                    "HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\n\
                     Upgrade: websocket\r\nSec-WebSocket-Accept: {accept}\r\n\r\n"
                );
                stream.write_all(head_out.as_bytes())?;
                socket::serve(stream, &head[head_len..], &door.events)
            }
            Err(refusal) => refuse(&mut stream, refusal),
        },
        (Some(method @ ("GET" | "HEAD")), _, Some(asset)) => {
            write_head(&mut stream, "200 OK", asset.media_type(), asset.bytes.len())?;
            stream.write_all(if method == "GET" { asset.bytes } else { &[] })
        }
        (Some("GET" | "HEAD"), ..) => {
            refuse(&mut stream, ("404 Not Found", "There is no such file."))
        }
        _ => refuse(
            &mut stream,
            ("405 Method Not Allowed", "Only GET and HEAD are served."),
        ),
    }
}

/// The bytes up to the blank line and perhaps beyond, or `None` if there are too many.
fn read_head(stream: &mut TcpStream) -> io::Result<Option<Vec<u8>>> {
    let deadline = Instant::now() + limits::PATIENCE;
    let mut head = Vec::new();
    let mut chunk = [0; 4096];
    while !head.windows(4).any(|four| four == b"\r\n\r\n") {
        if head.len() >= limits::HEAD_BYTES {
            return Ok(None);
        }
        // A timeout of zero is an error, which is what a passed deadline should be.
        stream.set_read_timeout(Some(deadline.saturating_duration_since(Instant::now())))?;
        match stream.read(&mut chunk)? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            len => head.extend(&chunk[..len]),
        }
    }
    Ok(Some(head))
}

/// Checks a request for the WebSocket, and returns the key that accepts it (RFC 6455, 4.2).
fn admit(request: &httparse::Request, query: &str, token: &gate::Token) -> Result<String, Refusal> {
    let all = |name: &'static str| {
        let named = request
            .headers
            .iter()
            .filter(move |header| header.name.eq_ignore_ascii_case(name));
        named.map(|header| str::from_utf8(header.value).unwrap_or_default())
    };
    let first = |name| all(name).next().unwrap_or_default();
    // Only browsers send an Origin, and only they run strangers' code.
    if !all("origin").all(|origin| gate::is_own_origin(origin, first("host"))) {
        return Err((
            "403 Forbidden",
            "Only the app that this server serves may connect.",
        ));
    }
    if !token.is_in(query) {
        return Err((
            "403 Forbidden",
            "Wrong token. Open the address that `teeter drive` printed.",
        ));
    }
    let key = first("sec-websocket-key");
    if key.is_empty()
        || !first("upgrade").eq_ignore_ascii_case("websocket")
        || first("sec-websocket-version") != "13"
    {
        return Err((
            "426 Upgrade Required",
            "This address takes a WebSocket, version 13.",
        ));
    }
    Ok(derive_accept_key(key.as_bytes()))
}

fn refuse(stream: &mut TcpStream, (status, reason): Refusal) -> io::Result<()> {
    write_head(stream, status, "text/plain; charset=utf-8", reason.len())?;
    stream.write_all(reason.as_bytes())?;
    socket::linger(stream)
}

fn write_head(
    stream: &mut TcpStream,
    status: &str,
    media_type: &str,
    len: usize,
) -> io::Result<()> {
    // The page's address holds the token, so it is never passed on as a referrer.
    let head = format!(
        "HTTP/1.1 {status}\r\nContent-Type: {media_type}\r\nContent-Length: {len}\r\n\
         Cache-Control: no-cache\r\nConnection: close\r\nReferrer-Policy: no-referrer\r\n\
         X-Content-Type-Options: nosniff\r\n\
         Content-Security-Policy: default-src 'self'; base-uri 'none'; frame-ancestors 'none'\r\n\r\n"
    );
    stream.write_all(head.as_bytes())
}
