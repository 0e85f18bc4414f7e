//! The line at 9600 baud, and YABR's remote on it.

use std::time::Duration;

use link::{Error, Session};
use plant::params::Module;
use pollster::FutureExt;
use protocol::messages::Drive;
use protocol::settings::{Setting, dialect};
use twin::{Firmware, Link, Setup};

use super::{assert_stands, connect, propped, setup, standing, standing_with_session};

fn slow(firmware: Firmware, dialect: u8) -> Setup {
    let mut setup = setup(
        firmware,
        &[(Setting::Baud, 1.0), (Setting::Dialect, dialect.into())],
    );
    (setup.robot.radio.module, setup.robot.radio.baud) = (Module::Transparent, 9600);
    setup
}

#[test]
fn it_drives_and_streams_what_fits() {
    let (twin, mut session) = standing_with_session(&slow(Firmware::Image, dialect::MOV));
    assert!(session.is_slow().block_on().unwrap());
    session.stream(1, 1).block_on().unwrap();
    let (began, mut slowest) = (session.now(), Duration::ZERO);
    while session.now() < began + Duration::from_secs(4) {
        let asked = session.now();
        session
            .send(&Drive {
                speed_rad_s: 10.0,
                steering_rad_s: 0.0,
            })
            .block_on()
            .unwrap();
        session.status().block_on().unwrap();
        slowest = slowest.max(session.now() - asked);
        session
            .sleep(Duration::from_millis(100))
            .block_on()
            .unwrap();
    }
    assert!((36..=43).contains(&session.take_events().len()));
    assert!(slowest < Duration::from_millis(200), "{slowest:?}");
    assert!((twin.lock().state().speed_m_s - 0.4).abs() < 0.1);
    assert!(matches!(
        session.need_fast_line().block_on(),
        Err(Error::SlowLine)
    ));
    assert_stands(&twin.lock());
}

#[test]
fn usb_finds_it_at_either_rate_and_gets_the_fast_one_back() {
    let twin = propped(slow(Firmware::Native, dialect::MOV));
    let mut greeted_at_once = connect(&twin, Link::Usb);
    twin.lock().advance(3.0);
    assert!(!greeted_at_once.is_slow().block_on().unwrap());

    let port = twin.open(Link::Usb);
    twin.lock().advance(3.0);
    let mut session = Session::connect(port).block_on().unwrap();
    session.hold().block_on().unwrap();
    assert!(session.is_slow().block_on().unwrap());
    session.need_fast_line().block_on().unwrap();
    assert!(!session.is_slow().block_on().unwrap());
    assert_eq!(super::mode(&mut session), protocol::codes::Mode::Held);
}

#[test]
fn yabrs_remote_drives_it_and_other_bytes_do_not() {
    let start = standing(&slow(Firmware::Native, dialect::YABR));
    let after = |bytes: &[u8]| {
        let mut twin = start.clone();
        for _ in 0..75 {
            twin.send(Link::Bluetooth, bytes);
            twin.advance(0.04);
        }
        let state = twin.state();
        twin.advance(0.5);
        assert!(
            twin.state().yaw_rate_rad_s.abs() < 0.1,
            "it went on after {bytes:?}"
        );
        [state.speed_m_s, state.yaw_rate_rad_s].map(|rate| (rate / 0.3).trunc().clamp(-1.0, 1.0))
    };
    for (byte, ways) in [
        (1, [0.0, 1.0]),
        (2, [0.0, -1.0]),
        (4, [1.0, 0.0]),
        (8, [-1.0, 0.0]),
        (6, [1.0, -1.0]),
    ] {
        assert_eq!(after(&[byte]), ways, "{byte}");
    }
    let frame: Vec<u8> = protocol::frame::encode(1, &protocol::messages::Hello {});
    for bytes in [&b"CONNECTED\r\n"[..], b"x\n", &[3], &[12], &frame] {
        assert_eq!(after(bytes), [0.0; 2], "{bytes:?}");
    }
}
