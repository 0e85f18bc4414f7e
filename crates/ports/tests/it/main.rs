//! Real serial ports, in the shape of pseudo-terminals that the tests make.
#![cfg(unix)]

#[allow(dead_code, reason = "a pseudo-terminal has no reset")]
#[path = "../../../link/tests/it/far_end.rs"]
mod far_end;

use std::io::{Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use link::Port;
use pollster::FutureExt;
use ports::{Error, find, serial};
use protocol::messages::Hold;
use protocol::wire::Message;
use serialport::{SerialPort, TTYPort};

use crate::far_end::{FarEnd, Loader, agree, answers};

/// A pseudo-terminal, served until it is dropped.
struct Pty {
    name: String,
    _alive: Arc<()>,
}

fn pty(mut far: impl FarEnd) -> Pty {
    let (mut master, slave) = TTYPort::pair().unwrap();
    let (name, alive) = (slave.name().unwrap(), Arc::new(()));
    let wanted = Arc::downgrade(&alive);
    thread::spawn(move || {
        let (_open, mut buffer) = (slave, [0; 256]);
        while wanted.strong_count() > 0 {
            if let Ok(len) = master.read(&mut buffer) {
                master
                    .write_all(&far.hear(&buffer[..len], protocol::BAUD))
                    .unwrap();
            }
        }
    });
    Pty {
        name,
        _alive: alive,
    }
}

fn names(ptys: &[&Pty]) -> Vec<String> {
    ptys.iter().map(|pty| pty.name.clone()).collect()
}

#[test]
fn among_several_ports_the_robot_is_found_and_held() {
    let held = Arc::new(AtomicBool::new(false));
    let seen = held.clone();
    let robot = pty(answers(move |request| {
        seen.fetch_or(request.kind == Hold::KIND, Ordering::Relaxed);
        agree(request)
    }));
    let (silent, sketch) = (
        pty(answers(|_| Vec::new())),
        pty(answers(|_| b"12.5\r\n".into())),
    );
    let (name, mut session) = find::robot(&names(&[&silent, &robot, &sketch])).unwrap();
    assert_eq!(name, robot.name);
    assert!(held.load(Ordering::Relaxed));
    session.arm().block_on().unwrap();
}

#[test]
fn two_robots_are_not_guessed_between() {
    let (one, other) = (pty(answers(agree)), pty(answers(agree)));
    let error = find::robot(&names(&[&one, &other]))
        .err()
        .unwrap()
        .to_string();
    assert!(
        error.contains(&one.name) && error.contains(&other.name),
        "{error}"
    );
    assert!(error.contains("--port"), "{error}");
}

#[test]
fn among_several_ports_the_bootloader_is_found() {
    let (silent, board) = (pty(answers(|_| Vec::new())), pty(Loader::default()));
    assert_eq!(
        find::board(&names(&[&silent, &board])).unwrap().0,
        board.name
    );
}

#[test]
fn each_port_that_fails_gives_its_reason() {
    let taken = pty(answers(agree));
    let _other_program = serial::open(&taken.name).unwrap();
    let missing = format!("{}/no-such-port", env!("CARGO_TARGET_TMPDIR"));
    let not_a_port = format!("{}/not-a-port", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&not_a_port, "").unwrap();
    let Err(Error::NoneAnswer(reasons)) = find::robot(&[taken.name.clone(), missing, not_a_port])
    else {
        panic!("one of them answered");
    };
    let reasons: Vec<_> = reasons.iter().map(|(_, error)| error).collect();
    let expected = matches!(
        reasons[..],
        [
            Error::PortBusy(_),
            Error::NoSuchPort(_),
            Error::CannotOpen { .. }
        ]
    );
    assert!(expected, "{reasons:?}");
    assert!(matches!(find::robot(&[]), Err(Error::NoPorts)));
}

#[test]
fn closing_the_port_will_not_drop_dtr() {
    use rustix::termios::{ControlModes, OptionalActions, tcgetattr, tcsetattr};
    let robot = pty(answers(agree));
    let flags = rustix::fs::OFlags::RDWR | rustix::fs::OFlags::NOCTTY;
    let terminal = rustix::fs::open(&robot.name, flags, rustix::fs::Mode::empty()).unwrap();
    let mut modes = tcgetattr(&terminal).unwrap();
    modes.control_modes.insert(ControlModes::HUPCL);
    tcsetattr(&terminal, OptionalActions::Now, &modes).unwrap();
    drop(serial::open(&robot.name).unwrap());
    assert!(
        !tcgetattr(&terminal)
            .unwrap()
            .control_modes
            .contains(ControlModes::HUPCL)
    );
}

#[test]
fn a_pulled_cable_is_an_error_and_not_silence() {
    let (master, slave) = TTYPort::pair().unwrap();
    let mut port = serial::open(&slave.name().unwrap()).unwrap();
    assert_eq!(
        port.read(&mut [0], Default::default()).block_on().unwrap(),
        0
    );
    drop(master);
    assert!(port.read(&mut [0], Default::default()).block_on().is_err());
}
