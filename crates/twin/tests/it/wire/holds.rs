//! Nothing moves by surprise.

use std::time::Duration;

use link::Session;
use plant::Event;
use pollster::FutureExt;
use protocol::codes::Mode;
use protocol::messages::{Drive, Move, Stop};
use protocol::settings::Setting;
use twin::{Firmware, Link, Reset};

use super::{
    assert_no_step_for, assert_stands, connect, mode, propped, setup, standing_with_session, steps,
};

const FORWARD: Drive = Drive {
    speed_rad_s: 10.0,
    steering_rad_s: 0.0,
};

fn drive_for_2_s(session: &mut Session) {
    for _ in 0..20 {
        session.send(&FORWARD).block_on().unwrap();
        session.port().write(b"mov10,0\n").block_on().unwrap();
        session
            .sleep(Duration::from_millis(100))
            .block_on()
            .unwrap();
    }
}

#[test]
fn a_robot_that_is_held_as_its_port_opens_never_steps() {
    let twin = propped(setup(Firmware::Image, &[]));
    let mut session = connect(&twin, Link::Usb);
    assert!(session.hold_if_starting().block_on().unwrap());
    session.sleep(Duration::from_secs(2)).block_on().unwrap();
    drive_for_2_s(&mut session);
    assert_eq!((mode(&mut session), steps(&twin.lock())), (Mode::Held, 0));

    session.arm().block_on().unwrap();
    session.sleep(Duration::from_secs(2)).block_on().unwrap();
    assert_eq!(mode(&mut session), Mode::Balancing);
    assert!(!session.hold_if_starting().block_on().unwrap());
}

#[test]
fn a_reset_ends_a_plain_hold() {
    let twin = propped(setup(Firmware::Native, &[]));
    connect(&twin, Link::Usb).hold().block_on().unwrap();
    twin.lock().reset(Reset::Button);
    twin.lock().advance(4.0);
    assert!(steps(&twin.lock()) > 0);
}

#[test]
fn start_held_outlasts_every_restart_until_it_is_cleared() {
    let twin = propped(setup(Firmware::Native, &[(Setting::StartHeld, 1.0)]));
    for cause in [Reset::Button, Reset::Brownout, Reset::Power] {
        twin.lock().reset(cause);
        assert_no_step_for(&mut twin.lock(), 10.0);
    }
    let mut session = connect(&twin, Link::Usb);
    session.clear_start_held().block_on().unwrap();
    assert_no_step_for(&mut twin.lock(), 10.0);
    twin.lock().power_cycle();
    twin.lock().advance(4.0);
    assert_eq!(mode(&mut session), Mode::Balancing);
}

#[test]
fn stop_halts_it_upright() {
    let slow_to_lapse = [(Setting::SilenceTimeout, 60.0)];
    let (twin, mut session) = standing_with_session(&setup(Firmware::Native, &slow_to_lapse));
    for moving in [false, true] {
        if moving {
            session
                .call(&Move {
                    travel_m: 20.0,
                    turn_rad: 0.0,
                })
                .block_on()
                .unwrap();
        } else {
            session.send(&FORWARD).block_on().unwrap();
        }
        session.sleep(Duration::from_secs(3)).block_on().unwrap();
        assert!(twin.lock().state().speed_m_s > 0.2);
        session.call(&Stop {}).block_on().unwrap();
        session.sleep(Duration::from_secs(5)).block_on().unwrap();
        assert!(twin.lock().state().speed_m_s.abs() < 0.03);
        assert_stands(&twin.lock());
    }
}

#[test]
fn motors_off_latches_through_being_stood_up_driven_and_reset() {
    let (twin, mut session) = standing_with_session(&setup(Firmware::Image, &[]));
    session.motors_off().block_on().unwrap();
    let before = steps(&twin.lock());
    twin.lock().apply(&Event::hold(0.0));
    drive_for_2_s(&mut session);
    assert_eq!(twin.lock().state().energised, [false; 2]);
    twin.lock().reset(Reset::Button);
    twin.lock().advance(4.5);
    assert_eq!(steps(&twin.lock()), before);
    assert_eq!(mode(&mut connect(&twin, Link::Bluetooth)), Mode::Held);
}

#[test]
fn arm_or_a_power_cycle_ends_motors_off() {
    for by_power in [false, true] {
        let twin = propped(setup(Firmware::Native, &[]));
        let mut session = connect(&twin, Link::Usb);
        session.motors_off().block_on().unwrap();
        if by_power {
            twin.lock().power_cycle();
        } else {
            session.arm().block_on().unwrap();
            twin.lock().reset(Reset::Button);
        }
        twin.lock().advance(4.0);
        assert!(steps(&twin.lock()) > 0);
    }
}
