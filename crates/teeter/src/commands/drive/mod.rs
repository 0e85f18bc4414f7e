//! `teeter drive`: serves the app to any browser, and bridges it to a robot or the twin.

mod baud;
mod real;
mod sim;

use std::io::ErrorKind;
use std::net::SocketAddr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use lab::student::{self, Student};
use miette::{IntoDiagnostic, Result, miette};
use protocol::settings::Settings;
use qrcode::QrCode;
use qrcode::render::unicode::Dense1x2;
use server::{Robot, Server};
use twin::Setup;

use crate::connect::{self, Line};
use crate::{Outcome, note, say, twin_options, ui};

/// How soon the server ends once a student's program has failed.
const CHECK_EVERY: Duration = Duration::from_millis(50);

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Where to listen; 0.0.0.0 lets in a phone on the same network, and port 0 takes a free port
    #[arg(long, value_name = "ADDR:PORT", default_value = "127.0.0.1:8337", value_parser = address)]
    listen: SocketAddr,
    /// With --sim: let your own program balance the twin, over JSON lines: see docs/class.md
    #[arg(long, value_name = "CMD", requires = "sim", conflicts_with_all = ["image", "eeprom"])]
    controller: Option<String>,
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
    let start = |command| Student::start(command, student::PATIENCE).into_diagnostic();
    let student = args.controller.as_deref().map(start).transpose()?;
    let hosted = student
        .as_ref()
        .map(|student| hosting(student, &args.connect))
        .transpose()?;
    let Line { port, name, twin } = args.connect.open_port(|setup| match hosted {
        Some(hosted) => *setup = hosted,
        None => setup.park(),
    })?;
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
    let check = || student.as_ref().map_or(Ok(()), Student::check);
    thread::scope(|scope| {
        scope.spawn(|| {
            while !quit.load(Ordering::Relaxed) && check().is_ok() {
                thread::sleep(CHECK_EVERY);
            }
            quit.store(true, Ordering::Relaxed);
        });
        let served = server.run(&mut *robot, &quit);
        quit.store(true, Ordering::Relaxed);
        served.into_diagnostic()
    })?;
    check().into_diagnostic()?;
    Ok(Outcome::Passed)
}

/// A twin on USB that a student's program balances.
fn hosting(student: &Student, options: &connect::Options) -> Result<Setup> {
    let flags = twin_options::Options {
        robot: options.robot.clone(),
        ..Default::default()
    };
    let mut scenario = flags.scenario()?;
    lab::paper::rewire(&mut scenario);
    scenario.robot.radio.plugged_in = false;
    let settings = Settings::default().with(&Vec::from_iter(scenario.settings.clone()));
    Ok(scenario.setup(student.firmware()).with_settings(&settings))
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
