//! The apps that builders already have.

use pollster::FutureExt;
use protocol::settings::dialect::{DABBLE, LETTERS, MOV, TERMINAL};
use protocol::settings::{Setting, Settings};
use twin::{Firmware, Handle, Link, Twin};

use super::{assert_no_step_for, assert_stands, connect, noise, setup, standing};

/// Which way it goes: forward, and to the left. Each is -1, 0 or 1.
type Way = (i8, i8);

fn speaking(dialect: u8) -> Twin {
    standing(&setup(
        Firmware::Native,
        &[(Setting::Dialect, dialect.into())],
    ))
}

fn way(twin: &Twin) -> Way {
    assert_stands(twin);
    let sign = |value: f64, least: f64| i8::from(value > least) - i8::from(value < -least);
    (
        sign(twin.state().speed_m_s, 0.1),
        sign(twin.state().yaw_rate_rad_s, 0.3),
    )
}

/// Holds a button down for 3 s.
fn press(twin: &mut Twin, bytes: &[u8]) -> Way {
    for _ in 0..60 {
        twin.send(Link::Bluetooth, bytes);
        twin.advance(0.05);
    }
    way(twin)
}

fn assert_ways(twin: &Twin, buttons: &[(&[u8], Way)]) {
    for &(bytes, expected) in buttons {
        assert_eq!(
            press(&mut twin.clone(), bytes),
            expected,
            "{}",
            bytes.escape_ascii()
        );
    }
}

fn dabble(mode: u8, buttons: u8, value: u8) -> [u8; 8] {
    [0xFF, 1, mode, 1, 2, buttons, value, 0]
}

#[test]
fn the_letters_of_rc_apps_drive_it() {
    let twin = speaking(LETTERS);
    assert_ways(
        &twin,
        &[
            (b"F", (1, 0)),
            (b"B", (-1, 0)),
            (b"L", (0, 1)),
            (b"R", (0, -1)),
            (b"G", (1, 1)),
            (b"I", (1, -1)),
            (b"H", (-1, -1)),
            (b"J", (-1, 1)),
            (b"F\r\n", (1, 0)),
            (b"0F", (0, 0)),
            (b"WwUuVvXx", (0, 0)),
        ],
    );
    let speeds = [b"2F", b"5F"].map(|bytes| {
        let mut twin = twin.clone();
        press(&mut twin, bytes);
        twin.state().speed_m_s
    });
    assert!(speeds[1] > 2.0 * speeds[0], "{speeds:?}");
}

#[test]
fn dabbles_gamepad_drives_it() {
    let stick = |angle_deg: u16| dabble(2, 0, (angle_deg / 15) as u8 * 8 + 3);
    assert_ways(
        &speaking(DABBLE),
        &[
            (&dabble(1, 0, 1), (1, 0)),
            (&dabble(1, 0, 2), (-1, 0)),
            (&dabble(1, 0, 4), (0, 1)),
            (&dabble(1, 0, 8), (0, -1)),
            (&stick(0), (0, -1)),
            (&stick(90), (1, 0)),
            (&stick(135), (1, 1)),
            (&stick(270), (-1, 0)),
            (&[0xFF, 0, 1, 0, 0], (0, 0)),
        ],
    );
}

#[test]
fn a_plain_terminal_drives_it_and_gets_answers() {
    let mut twin = speaking(TERMINAL);
    assert_ways(
        &twin,
        &[
            (b"f\r\n", (1, 0)),
            (b"B\n", (-1, 0)),
            (b"l\r", (0, 1)),
            (b"r\n", (0, -1)),
            (b"far\n", (0, 0)),
        ],
    );
    twin.received(Link::Bluetooth).for_each(drop);
    for (line, answer) in [
        ("?\r\n", "ok m3 f0\r\n"),
        ("fly\n", "?  m3 f0\r\n"),
        ("OFF\r", "ok m1 f0\r\n"),
    ] {
        twin.send(Link::Bluetooth, line.as_bytes());
        twin.advance(0.2);
        assert_eq!(
            String::from_iter(twin.received(Link::Bluetooth).map(char::from)),
            answer
        );
    }
}

#[test]
fn each_dialect_is_obeyed_only_when_chosen_and_mov_always() {
    let forward = [
        (LETTERS, &b"F"[..]),
        (DABBLE, &dabble(1, 0, 1)),
        (TERMINAL, b"f\n"),
    ];
    for dialect in [MOV, LETTERS, DABBLE, TERMINAL] {
        let twin = speaking(dialect);
        assert_ways(&twin, &[(b"mov8,0", (1, 0)), (b"mov0,2\r\n", (0, 1))]);
        for (its, bytes) in forward {
            assert_ways(&twin, &[(bytes, ((its == dialect).into(), 0))]);
        }
    }
}

#[test]
fn each_dialect_can_stop_it() {
    let (up, cross, select) = (dabble(1, 0, 1), dabble(1, 1 << 4, 1), dabble(1, 1 << 1, 0));
    for (dialect, go, stop) in [
        (LETTERS, &b"F"[..], &b"S"[..]),
        (DABBLE, &up, &cross),
        (TERMINAL, b"f\n", b"stop\n"),
    ] {
        let changes = [
            (Setting::Dialect, dialect.into()),
            (Setting::SilenceTimeout, 60.0),
        ];
        let mut twin = standing(&setup(Firmware::Native, &changes));
        assert_eq!(press(&mut twin, go), (1, 0));
        assert_eq!(press(&mut twin, stop), (0, 0));
    }
    let mut twin = speaking(DABBLE);
    twin.send(Link::Bluetooth, &select);
    twin.advance(0.1);
    assert_no_step_for(&mut twin, 1.0);
}

#[test]
fn the_silence_timeout_is_a_setting() {
    for (timeout_s, after_4_s) in [(1.0, (0, 0)), (5.0, (1, 0))] {
        let mut twin = standing(&setup(
            Firmware::Native,
            &[(Setting::SilenceTimeout, timeout_s)],
        ));
        twin.send(Link::Bluetooth, b"mov8,0\n");
        twin.advance(4.0);
        assert_eq!(way(&twin), after_4_s);
        twin.advance(5.0);
        assert_eq!(way(&twin), (0, 0));
    }
}

#[test]
fn noise_moves_nothing_and_changes_no_setting() {
    for dialect in [MOV, DABBLE] {
        let mut twin = speaking(dialect);
        let mut quiet = twin.clone();
        for seed in 0..200 {
            twin.send(Link::Bluetooth, &noise(seed, 1000));
            twin.advance(0.1);
            quiet.advance(0.1);
            assert!((twin.state().travel_m - quiet.state().travel_m).abs() < 0.005);
        }
        assert!((twin.state().yaw_rad - quiet.state().yaw_rad).abs() < 0.02);
        let saved = Settings::default().with(&[(Setting::Dialect, dialect.into())]);
        assert_eq!(
            connect(&Handle::new(twin), Link::Bluetooth)
                .settings()
                .block_on()
                .unwrap(),
            saved
        );
    }
}

#[test]
fn damaged_frames_do_not_read_as_letters() {
    let twin = Handle::new(speaking(LETTERS));
    let mut session = connect(&twin, Link::Bluetooth);
    session.stream(1, 0).block_on().unwrap();
    twin.lock().apply(&plant::Event::RadioLoss { share: 0.03 });
    // On the wire this number is the letters `LLL`, and then `A`.
    let letters = f32::from_le_bytes(*b"LLLA");
    for _ in 0..200 {
        session
            .set(Setting::DriveAccel, letters)
            .block_on()
            .unwrap();
        for event in session.take_events() {
            let link::Event::Telemetry(telemetry) = event else {
                continue;
            };
            assert!(telemetry.steering_rad_s.get().abs() < 0.2);
        }
    }
}
