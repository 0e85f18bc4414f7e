//! Who may get the robot up, and what keeps it parked. The manoeuvres are scenarios.

use link::{Error, Session};
use plant::Event;
use pollster::FutureExt;
use protocol::codes::{Fault, Mode, Refusal};
use protocol::messages::{GetUp, Move, MoveAt, Park};
use protocol::settings::Setting::{self, Dialect, RestAngle};
use protocol::settings::dialect::TERMINAL;
use twin::{Firmware, Handle, Link, Reset, Setup, Twin};

use super::{
    assert_no_step_for, assert_stands, connect, mode, refusal, setup, standing_with_session,
};

fn with_skid(angle_deg: f32, changes: &[(Setting, f32)]) -> Setup {
    let mut setup = setup(
        Firmware::Native,
        &[&[(RestAngle, angle_deg.to_radians())], changes].concat(),
    );
    setup.robot.skid.angle_deg = angle_deg.into();
    setup
}

fn parked(mut setup: Setup) -> (Handle, Session) {
    setup.park();
    let twin = Handle::new(Twin::new(&setup));
    let session = connect(&twin, Link::Bluetooth);
    (twin, session)
}

#[test]
fn with_no_skid_it_neither_gets_up_nor_parks() {
    let (twin, mut session) = standing_with_session(&setup(Firmware::Native, &[]));
    assert_eq!(refusal(&mut session, &Park {}), Some(Refusal::NoSkid));
    twin.lock().advance(3.0);
    assert_stands(&twin.lock());
    session.motors_off().block_on().unwrap();
    assert_eq!(refusal(&mut session, &GetUp {}), Some(Refusal::NoSkid));
}

#[test]
fn it_gets_up_only_from_rest_on_its_skid() {
    let (twin, mut session) = parked(with_skid(25.0, &[]));
    session.hold().block_on().unwrap();
    for pitch_deg in [-90.0, 0.0, 12.0] {
        twin.lock().apply(&Event::hold(pitch_deg));
        assert_no_step_for(&mut twin.lock(), 5.0);
        assert_eq!(refusal(&mut session, &GetUp {}), Some(Refusal::NotResting));
    }
    twin.lock().apply(&Event::LetGo);
    twin.lock().advance(0.5);
    assert_eq!(refusal(&mut session, &GetUp {}), Some(Refusal::NotResting));
    session.get_up().block_on().unwrap();
    session.get_up().block_on().unwrap();
    assert_stands(&twin.lock());
}

/// 8° is within `arm_angle_rad`, where it would otherwise start by itself.
#[test]
fn it_never_gets_up_unasked() {
    for angle_deg in [-25.0, 8.0] {
        let (twin, mut session) = parked(with_skid(angle_deg, &[]));
        assert_no_step_for(&mut twin.lock(), 8.0);
        session.get_up().block_on().unwrap();
        twin.lock().advance(3.0);
        session.park().block_on().unwrap();
        assert!(twin.lock().state().on_skid);

        twin.lock().reset(Reset::Button);
        twin.lock().stand_up();
        assert_no_step_for(&mut twin.lock(), 8.0);
        let mut session = connect(&twin, Link::Bluetooth);
        assert_eq!(mode(&mut session), Mode::Held);
        session.arm().block_on().unwrap();
        twin.lock().advance(4.0);
        assert_stands(&twin.lock());
    }
}

#[test]
fn a_failed_try_is_an_error_with_its_name() {
    let mut setup = with_skid(25.0, &[]);
    setup.robot.driver.current_a = 0.35;
    let failure = parked(setup).1.get_up().block_on();
    assert!(
        matches!(failure, Err(Error::Down(Fault::NotUp))),
        "{failure:?}"
    );
}

#[test]
fn a_terminal_gets_it_up_and_parks_it() {
    let (twin, _) = parked(with_skid(25.0, &[(Dialect, TERMINAL.into())]));
    let mut twin = twin.lock();
    for (line, answer, on_skid) in [
        ("upp\n", "?  m2 f0\r\n", true),
        ("Up\r\n", "ok m3 f0\r\n", false),
        ("spark\n", "?  m3 f0\r\n", false),
        ("park\n", "ok m3 f0\r\n", true),
        ("?\n", "ok m1 f0\r\n", true),
    ] {
        twin.advance(4.0);
        twin.received(Link::Bluetooth).for_each(drop);
        twin.send(Link::Bluetooth, line.as_bytes());
        twin.advance(3.0);
        let heard = String::from_iter(twin.received(Link::Bluetooth).map(char::from));
        assert_eq!((&*heard, twin.state().on_skid), (answer, on_skid), "{line}");
    }
}

#[test]
fn knocked_onto_its_skid_it_bounces_up_or_stops() {
    let mut stopped = 0;
    for seed in 0..12 {
        let mut setup = with_skid(25.0, &[]);
        setup.seed = seed;
        let (twin, mut session) = standing_with_session(&setup);
        twin.lock().push(1.0 + 0.02 * seed as f64);
        twin.lock().advance(1.5);
        if mode(&mut session) == Mode::Fallen {
            assert_no_step_for(&mut twin.lock(), 2.0);
            stopped += usize::from(twin.lock().state().on_skid);
        } else {
            twin.lock().advance(2.0);
            assert_stands(&twin.lock());
        }
    }
    assert!(stopped > 2, "only {stopped} stay on the skid");
}

#[test]
fn a_move_keeps_to_its_speed_and_refuses_an_absurd_one() {
    let (twin, mut session) = standing_with_session(&with_skid(25.0, &[]));
    let at = |speed_m_s| MoveAt {
        travel_m: 3.0,
        turn_rad: 0.0,
        speed_m_s,
    };
    for speed_m_s in [0.0, -0.4, 0.005, 11.0, f32::NAN, f32::INFINITY] {
        assert_eq!(
            refusal(&mut session, &at(speed_m_s)),
            Some(Refusal::OutOfRange)
        );
    }
    session.call(&at(0.15)).block_on().unwrap();
    let has_cruised = |_: &_| twin.lock().state().travel_m > 1.0;
    let patience = std::time::Duration::from_secs(10);
    session
        .wait_until("a metre", patience, has_cruised)
        .block_on()
        .unwrap();
    assert!((twin.lock().state().speed_m_s - 0.15).abs() < 0.02);

    // Parking ends it, and no move ends that.
    session.call(&Park {}).block_on().unwrap();
    let onward = Move {
        travel_m: 1.0,
        turn_rad: 0.0,
    };
    assert_eq!(refusal(&mut session, &onward), Some(Refusal::NotBalancing));
    assert!(twin.lock().state().on_skid);
}
