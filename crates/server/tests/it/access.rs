//! Files, the token, the Origin, and the limits.

use std::io::{Read, Write};

use protocol::messages::GetStatus;
use server::{assets, limits};
use tungstenite::Message;

use crate::{Served, framed};

fn status(served: &Served, request: &str) -> u16 {
    let mut stream = served.stream();
    stream.write_all(request.as_bytes()).unwrap();
    let mut start = [0; 12];
    stream.read_exact(&mut start).unwrap();
    str::from_utf8(&start[9..]).unwrap().parse().unwrap()
}

fn upgrade(served: &Served, query: &str, host: &str, more: &str) -> u16 {
    let request = format!(
        "GET /ws{query} HTTP/1.1\r\nHost: {host}\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n\
         Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\nSec-WebSocket-Version: 13\r\n{more}\r\n"
    );
    status(served, &request)
}

#[test]
fn only_the_apps_files_are_served() {
    let served = Served::start();
    for asset in assets::all() {
        let mut stream = served.stream();
        write!(stream, "GET /{}?v=1 HTTP/1.1\r\n\r\n", asset.name).unwrap();
        let mut answer = Vec::new();
        stream.read_to_end(&mut answer).unwrap();
        assert!(answer.starts_with(b"HTTP/1.1 200") && answer.ends_with(&asset.bytes));
        let head = String::from_utf8_lossy(&answer[..answer.len() - asset.bytes.len()]);
        assert!(head.contains("content-security-policy") && !head.contains("octet-stream"));
        assert_eq!(head.contains("text/plain"), asset.name.ends_with(".txt"));
    }
    let long = format!(
        "GET /{} HTTP/1.1\r\n\r\n",
        "a".repeat(2 * limits::HEAD_BYTES)
    );
    for (request, expected) in [
        ("GET / HTTP/1.1\r\n\r\n", 200),
        ("GET /../Cargo.toml HTTP/1.1\r\n\r\n", 404),
        ("GET //index.html HTTP/1.1\r\n\r\n", 404),
        ("POST / HTTP/1.1\r\n\r\n", 405),
        ("\0\u{ff}\r\n\r\n", 400),
        (&long, 431),
    ] {
        assert_eq!(status(&served, request), expected, "{request:.40}");
    }
}

#[test]
fn a_wrong_token_is_refused_before_the_upgrade() {
    let (served, other) = (Served::start(), Served::start());
    let with = |token: &str| upgrade(&served, &format!("?token={token}"), &served.host, "");
    assert_eq!(with(&served.token), 101);
    for wrong in [
        "",
        &other.token,
        &served.token[..31],
        &format!("{}0", served.token),
    ] {
        assert_eq!(with(wrong), 403, "{wrong}");
    }
    assert_eq!(upgrade(&served, "", &served.host, ""), 403);
}

#[test]
fn a_foreign_origin_is_refused_even_with_the_token() {
    let served = Served::start();
    let query = format!("?token={}", served.token);
    let own = served.host.as_str();
    for (host, origin, expected) in [
        (own, format!("http://{own}"), 101),
        ("localhost:9", "http://localhost:9".into(), 101),
        ("[::1]:9", "http://[::1]:9".into(), 101),
        ("Bench.local:9", "http://bench.local:9".into(), 101),
        (own, "http://site.example".into(), 403),
        (own, "http://127.0.0.1:1".into(), 403),
        (own, format!("http://{own}.site.example"), 403),
        (own, "null".into(), 403),
        (own, String::new(), 403),
        ("site.example:9", "http://site.example:9".into(), 403),
    ] {
        let header = format!("Origin: {origin}\r\n");
        assert_eq!(
            upgrade(&served, &query, host, &header),
            expected,
            "{origin}"
        );
    }
}

#[test]
fn a_message_over_the_limit_closes_the_socket() {
    let served = Served::start();
    let mut client = served.client();
    client.send(&[b' '; limits::MESSAGE_BYTES]);
    assert_eq!(served.next_write().len(), limits::MESSAGE_BYTES);
    client.send(&[b' '; limits::MESSAGE_BYTES + 1]);
    assert_eq!(client.close_code(), 1009);
}

#[test]
fn a_flood_closes_that_socket_alone() {
    let served = Served::start();
    let mut bystander = served.client();
    for (message, count) in [
        (framed(1, &GetStatus {}), 2000),
        (vec![0; limits::MESSAGE_BYTES], 40),
    ] {
        let mut client = served.client();
        for _ in 0..count {
            let _ = client.0.write(Message::binary(message.clone()));
        }
        client.0.flush().unwrap();
        assert_eq!(client.close_code(), 1008);
    }
    assert!(served.writes_through(&mut bystander).len() < 1000);
}

#[test]
fn clients_are_limited_and_share_no_sequence_number() {
    let served = Served::start();
    let mut clients: Vec<_> = (0..limits::CLIENTS).map(|_| served.client()).collect();
    let mut ranges: Vec<[u8; 2]> = clients
        .iter_mut()
        .map(|client| serde_json::from_value(client.notice("welcome")["sequences"].take()).unwrap())
        .collect();
    ranges.sort();
    assert!(
        ranges.windows(2).all(|pair| pair[0][1] < pair[1][0]),
        "{ranges:?}"
    );
    assert_eq!(served.client().close_code(), 1013);
}

#[test]
fn a_bad_action_is_refused_with_its_reason() {
    let mut client = Served::start().client();
    for (text, reason) in [
        ("mov8,0", "binary messages"),
        (r#"{"type":"push","impulse_n_s":1e30}"#, "at most 10"),
        (r#"{"type":"push","impulse_n_s":1e999}"#, "no action"),
        (&"[".repeat(1000), "no action"),
        (r#"{"type":"stand"}"#, "real robot"),
    ] {
        client.0.send(Message::text(text)).unwrap();
        let refusal = client.notice("refused");
        assert!(
            refusal["reason"].as_str().unwrap().contains(reason),
            "{refusal}"
        );
    }
}
