//! Among several serial ports, the one that answers.
//!
//! All are tried at once, each on its own thread and in real time: a dead port takes seconds to
//! give up, and a board that we have just reset must not be left alone for that long.

use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use link::bootloader::Bootloader;
use link::{Port, Session};
use pollster::FutureExt;

use crate::{Error, Result, list, serial};

/// How long after the first answer a second board may still speak up.
const GRACE: Duration = Duration::from_millis(700);
/// How long to wait for any port at all. Opening a Bluetooth port can block without limit.
const PATIENCE: Duration = Duration::from_secs(25);
/// A robot hears Bluetooth but answers on USB too, so each port gets its own sequence numbers.
const SEQUENCE_SPACING: u8 = 16;

/// Connects to the one robot behind `ports`, and returns its port's name too. Where it has to
/// search, each robot that was reset by the opening of its port is left held.
pub fn robot(ports: &[String]) -> Result<(String, Session)> {
    let searching = ports.len() > 1;
    only(ports, move |name, index| {
        let sequence = index.wrapping_mul(SEQUENCE_SPACING);
        let mut session =
            Session::connect_from(Box::new(serial::open(name)?), sequence).block_on()?;
        if searching {
            session.hold_if_starting().block_on()?;
        }
        Ok(session)
    })
}

/// Opens the one port among `ports` that has a bootloader behind it. A single port is not tested.
pub fn board(ports: &[String]) -> Result<(String, Box<dyn Port>)> {
    let name = match ports {
        [name] => name.clone(),
        _ => only(ports, |name, _| knock(name))?.0,
    };
    let port = serial::open(&name)?;
    Ok((name, Box::new(port)))
}

fn knock(name: &str) -> Result<()> {
    Bootloader::enter(&mut serial::open(name)?).block_on()?;
    Ok(())
}

fn only<T: Send + 'static>(
    ports: &[String],
    attempt: impl Fn(&str, u8) -> Result<T> + Copy + Send + 'static,
) -> Result<(String, T)> {
    let (sender, outcomes) = mpsc::channel();
    for (index, name) in (0..=u8::MAX).zip(ports.iter().cloned()) {
        let sender = sender.clone();
        thread::spawn(move || {
            let outcome = attempt(&name, index);
            // Nobody listens once another port has won.
            let _ = sender.send((name, outcome));
        });
    }
    drop(sender);

    let (mut found, mut failed) = (Vec::new(), Vec::new());
    let mut deadline = Instant::now() + PATIENCE;
    while let Ok((name, outcome)) =
        outcomes.recv_timeout(deadline.saturating_duration_since(Instant::now()))
    {
        match outcome {
            Ok(answer) => {
                found.push((name, answer));
                deadline = Instant::now() + GRACE;
            }
            Err(error) => failed.push((name, error)),
        }
    }
    if found.len() > 1 {
        let mut names: Vec<_> = found.into_iter().map(|(name, _)| name).collect();
        names.sort();
        return Err(Error::Several(names));
    }
    found.pop().ok_or_else(|| why_none(ports, failed))
}

fn why_none(ports: &[String], mut failed: Vec<(String, Error)>) -> Error {
    let mut reason = |name: &String| match failed.iter().position(|(port, _)| port == name) {
        Some(index) => failed.swap_remove(index).1,
        None => Error::CannotOpen {
            port: name.clone(),
            why: "it took too long".into(),
        },
    };
    match ports {
        [] => list::why_none().unwrap_or(Error::NoPorts),
        [name] => reason(name),
        _ => Error::NoneAnswer(
            ports
                .iter()
                .map(|name| (name.clone(), reason(name)))
                .collect(),
        ),
    }
}
