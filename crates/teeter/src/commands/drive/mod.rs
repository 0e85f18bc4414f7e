//! `teeter drive`: serves the app to any browser, and bridges it to a robot or the twin.

mod baud;
mod real;
mod sim;

use std::io::ErrorKind;
use std::net::SocketAddr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use miette::{IntoDiagnostic, Result, miette};
use qrcode::QrCode;
use qrcode::render::unicode::Dense1x2;
use server::{Robot, Server};

use crate::connect::{self, Line};
use crate::{Outcome, note, say, ui};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Where to listen; 0.0.0.0 lets in a phone on the same network, and port 0 takes a free port
    #[arg(long, value_name = "ADDR:PORT", default_value = "127.0.0.1:8337", value_parser = address)]
    listen: SocketAddr,
    #[command(flatten)]
    connect: connect::Options,
}

fn address(text: &str) -> Result<SocketAddr, &'static str> {
    let numeric = text
        .to_ascii_lowercase()
        .replacen("localhost:", "127.0.0.1:", 1);
    numeric
        .parse()
        .map_err(|_| "write an IP address and a port, such as 0.0.0.0:8337 or [::1]:8337")
}

pub fn run(args: &Args) -> Result<Outcome> {
    // First, because opening a USB port restarts the robot.
    let server = listen(args.listen)?;
    let Line { port, name, twin } = args.connect.open_port()?;
    let mut robot: Box<dyn Robot> = match twin {
        Some(twin) => Box::new(sim::RealTime::new(twin)),
        None => Box::new(real::Reopening::new(port, name.clone())),
    };
    let quit = Arc::new(AtomicBool::new(false));
    let ending = Arc::clone(&quit);
    ctrlc::set_handler(move || ending.store(true, Ordering::Relaxed)).into_diagnostic()?;
    if args.connect.json {
        say!("{}", serde_json::json!({ "urls": server.urls() }));
    } else {
        announce(&server, &name);
    }
    server.run(&mut *robot, &quit).into_diagnostic()?;
    Ok(Outcome::Passed)
}

fn listen(address: SocketAddr) -> Result<Server> {
    Server::bind(address).map_err(|error| {
        let remedy = match error.kind() {
            ErrorKind::AddrInUse => {
                "Another `teeter drive` may be running. End it, or give --listen another port."
            }
            ErrorKind::AddrNotAvailable => {
                "This computer has no such address. 0.0.0.0 stands for all that it has."
            }
            _ => "Give --listen another address, with a port above 1023.",
        };
        miette!("Cannot listen at {address}: {error}. {remedy}")
    })
}

fn announce(server: &Server, robot: &str) {
    let urls = server.urls();
    let Some((url, others)) = urls.split_first() else {
        return;
    };
    say!("{url}");
    if server.is_loopback() {
        return note!(
            "Open that in a browser to drive {robot}. For a phone, add --listen 0.0.0.0:8337. Ctrl-C ends it."
        );
    }
    if let Ok(code) = QrCode::new(url) {
        ui::black_on_white(&code.render::<Dense1x2>().build());
    }
    for other in others {
        note!("Also at {other}");
    }
    note!(
        "Scan that with a phone on the same network. Whoever has the address can drive {robot}. Ctrl-C ends it."
    );
}
