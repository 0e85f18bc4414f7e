//! Commands that find the robot balancing. A pseudo-terminal stands in for the paired port, which
//! resets nothing as it opens.

use std::io::{Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread;
use std::time::Duration;

use plant::Event;
use pollster::FutureExt;
use protocol::frame::Decoder;
use protocol::messages::{Excite, Stop, flags};
use protocol::settings::Setting;
use protocol::wire::Message;
use serialport::{SerialPort, TTYPort};
use twin::{Firmware, Handle, Link, Setup, Twin};

use crate::{Ran, teeter};

/// Runs a command on the twin's port. The twin's time passes only meanwhile.
fn run(twin: &mut Twin, words: &str) -> Ran {
    let (mut master, slave) = TTYPort::pair().unwrap();
    master.set_timeout(Duration::from_millis(2)).unwrap();
    let words = format!("{words} --port {}", slave.name().unwrap());
    let command =
        thread::spawn(move || teeter(Path::new("."), &words.split(' ').collect::<Vec<_>>()));
    let mut buffer = [0; 256];
    while !command.is_finished() {
        let len = master.read(&mut buffer).unwrap_or(0);
        twin.send(Link::Bluetooth, &buffer[..len]);
        twin.advance(0.01);
        master
            .write_all(&twin.received(Link::Bluetooth).collect::<Vec<_>>())
            .unwrap();
    }
    command.join().unwrap()
}

fn balancing() -> Twin {
    let mut twin = Twin::new(&Setup {
        firmware: Firmware::Native,
        ..Setup::default()
    });
    twin.advance(5.0);
    twin
}

fn stays_up(twin: &mut Twin) -> bool {
    twin.push(0.1);
    twin.advance(3.0);
    !twin.state().lying && !twin.state().held
}

#[test]
fn looking_and_live_changes_leave_it_standing() {
    let mut twin = balancing();
    for (words, printed) in [
        ("status", "Balancing"),
        ("settings set drive_accel_rad_s2=17 --live", "Saved"),
        ("settings get drive_accel_rad_s2", "17"),
        ("monitor --seconds 0.2", "balancing"),
        ("stop", "Balancing"),
    ] {
        let ran = run(&mut twin, words);
        assert!(
            ran.stdout.contains(printed),
            "{words}: {}{}",
            ran.stdout,
            ran.stderr
        );
    }
    assert!(stays_up(&mut twin));
}

#[test]
fn set_up_work_drops_it_only_when_told_to() {
    let mut twin = balancing();
    let refused = run(&mut twin, "settings set microsteps=16");
    assert_eq!(refused.code, Some(2));
    assert!(refused.stderr.contains("--yes"), "{}", refused.stderr);
    assert!(stays_up(&mut twin));
    assert_eq!(
        run(&mut twin, "settings set microsteps=16 --yes").code,
        Some(0)
    );
    assert!(!stays_up(&mut twin));
}

#[test]
fn off_lasts_until_arm() {
    let mut twin = balancing();
    assert_eq!(run(&mut twin, "off").code, Some(0));
    twin.reset(twin::Reset::Button);
    twin.stand_up();
    twin.advance(6.0);
    assert!(!stays_up(&mut twin));
    assert_eq!(run(&mut twin, "arm").code, Some(0));
    twin.advance(4.0);
    assert!(stays_up(&mut twin));
}

#[test]
fn a_live_change_does_not_save_what_is_on_trial() {
    let handle = Handle::new(balancing());
    let mut session = link::Session::connect(handle.open(Link::Bluetooth))
        .block_on()
        .unwrap();
    let gain = [(Setting::AngleKp, 900.0)];
    session.put_on_trial(&gain, u8::MAX).block_on().unwrap();
    let mut twin = handle.lock().clone();
    let eeprom = *twin.eeprom();
    let refused = run(&mut twin, "settings set drive_accel_rad_s2=17 --live");
    assert!(*twin.eeprom() == eeprom);
    assert!(refused.stderr.contains("trial"), "{}", refused.stderr);
    let got = run(&mut twin, "settings get angle_kp drive_accel_rad_s2");
    assert_eq!(got.stdout, "900\n18\n");
}

#[test]
fn status_tells_how_to_end_the_wait_to_be_set_down() {
    let mut twin = balancing();
    twin.apply(&Event::lift());
    twin.advance(3.0);
    let told = run(&mut twin, "status").stdout;
    let told = told.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(told.contains("lay it on its back"), "{told}");
    let starts_after = |twin: &mut Twin, pitches_deg: [f64; 2]| {
        let steps = twin.state().steps;
        for pitch_deg in pitches_deg {
            twin.apply(&Event::hold(pitch_deg));
            twin.advance(4.0);
        }
        twin.state().steps != steps
    };
    assert!(!starts_after(&mut twin, [0.0, 0.0]));
    assert!(starts_after(&mut twin, [-80.0, 0.0]));
}

#[test]
fn ctrl_c_stops_a_robot_that_the_command_is_moving() {
    let mut twin = balancing();
    let (mut master, slave) = TTYPort::pair().unwrap();
    master.set_timeout(Duration::from_millis(2)).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_teeter"))
        .args(["tune", "robot", "--yes", "--port", &slave.name().unwrap()])
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let (mut decoder, mut kinds): (Decoder, _) = (Decoder::new(), Vec::new());
    let (mut buffer, mut exit) = ([0; 256], None);
    while exit.is_none() {
        exit = command.try_wait().unwrap();
        let len = master.read(&mut buffer).unwrap_or(0);
        for kind in buffer[..len]
            .iter()
            .filter_map(|&byte| Some(decoder.push(byte)?.kind))
        {
            if kind == Excite::KIND {
                let signal = format!("kill -INT {}", command.id());
                Command::new("sh").args(["-c", &signal]).status().unwrap();
            }
            kinds.push(kind);
        }
        twin.send(Link::Bluetooth, &buffer[..len]);
        twin.advance(0.005);
        master
            .write_all(&Vec::from_iter(twin.received(Link::Bluetooth)))
            .unwrap();
    }
    assert_eq!(
        (command.wait().unwrap().code(), kinds.last()),
        (Some(130), Some(&Stop::KIND))
    );
    let mut session = link::Session::connect(Handle::new(twin).open(Link::Bluetooth))
        .block_on()
        .unwrap();
    assert_eq!(session.status().block_on().unwrap().flags & flags::BUSY, 0);
}
