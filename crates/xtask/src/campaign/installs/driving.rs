//! A browser's part in `teeter drive --sim`: it fetches the app, then drives the twin forward.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::{Duration, Instant};

use miette::{IntoDiagnostic, Result, bail, ensure, miette};
use serde_json::Value;
use tungstenite::Message;

/// Further than a standing robot wanders, or a falling one rolls.
const GOAL_M: f64 = 0.5;
const UPRIGHT_RAD: f64 = 0.5;
/// Twenty commands a second, well within the bridge's limit.
const COMMAND_PERIOD: Duration = Duration::from_millis(50);

/// Returns how far the twin at `url` went, upright.
pub fn drive(url: &str, tier: &str, patience: Duration) -> Result<f64> {
    let (address, query) = url
        .strip_prefix("http://")
        .and_then(|rest| rest.trim().split_once('/'))
        .ok_or_else(|| miette!("`{url}` is not the app's address"))?;
    let connect = || {
        let stream = TcpStream::connect(address).into_diagnostic()?;
        stream.set_read_timeout(Some(patience)).into_diagnostic()?;
        miette::Result::<_>::Ok(stream)
    };

    let (mut stream, mut page) = (connect()?, String::new());
    let request = format!("GET / HTTP/1.1\r\nHost: {address}\r\nConnection: close\r\n\r\n");
    stream.write_all(request.as_bytes()).into_diagnostic()?;
    stream.read_to_string(&mut page).into_diagnostic()?;
    ensure!(
        page.contains("<title>teeter"),
        "this is not the app:\n{page}"
    );

    let bridge = format!("ws://{address}/ws{query}");
    let (mut socket, _) = tungstenite::client(bridge, connect()?).into_diagnostic()?;
    let (began, mut commanded) = (Instant::now(), Instant::now());
    while began.elapsed() < patience {
        let Message::Text(text) = socket.read().into_diagnostic()? else {
            continue;
        };
        let news: Value = serde_json::from_str(&text).into_diagnostic()?;
        if news["type"] == "welcome" {
            ensure!(news["twin"]["tier"] == tier, "not the {tier} tier: {news}");
        }
        let (Some(x_m), Some(pitch_rad)) = (news["x_m"].as_f64(), news["pitch_rad"].as_f64())
        else {
            continue;
        };
        ensure!(pitch_rad.abs() < UPRIGHT_RAD, "the twin fell: {news}");
        if x_m >= GOAL_M {
            return Ok(x_m);
        }
        if news["held"] == false && commanded.elapsed() >= COMMAND_PERIOD {
            socket
                .send(Message::binary(&b"mov8,0\n"[..]))
                .into_diagnostic()?;
            commanded = Instant::now();
        }
    }
    bail!("the twin did not travel {GOAL_M} m in {patience:?}")
}
