use std::time::Duration;

use link::{Error, Event as Streamed, Port, Session};
use plant::Event;
use pollster::FutureExt;
use protocol::codes::{Mode, Refusal};
use protocol::crc::Crc;
use protocol::frame::{self, Decoder};
use protocol::messages::{Drive, Get, Hello, Move, Refused, Set, Spin, flags};
use protocol::settings::{Setting, Settings, dialect};
use twin::{Firmware, Handle, Link, Reset, Setup, Twin};

use super::{assert_stands, connect, mode, noise, propped, setup, standing_with_session};

fn telemetry_ticks(session: &mut Session) -> Vec<u32> {
    let tick = |event| match event {
        Streamed::Telemetry(telemetry) => Some(telemetry.tick),
        Streamed::Sample(_) => None,
    };
    session.take_events().into_iter().filter_map(tick).collect()
}

#[test]
fn requests_survive_lost_bytes_bursts_stalls_and_noise() {
    let mut setup = setup(Firmware::Image, &[]);
    setup.robot.radio.burst_s = 0.06;
    let (twin, mut session) = standing_with_session(&setup);
    twin.lock().apply(&Event::RadioLoss { share: 0.02 });
    session.stream(2, 0).block_on().unwrap();
    for round in 0..12u8 {
        if round % 4 == 0 {
            twin.lock().apply(&Event::RadioStall { for_s: 0.5 });
        }
        session
            .port()
            .write(&noise(round.into(), 40))
            .block_on()
            .unwrap();
        let value = 10.0 + f32::from(round);
        session.set(Setting::DriveAccel, value).block_on().unwrap();
        assert_eq!(session.get(Setting::DriveAccel).block_on().unwrap(), value);
    }
    assert_eq!(session.status().block_on().unwrap().missed_ticks, 0);
    assert_stands(&twin.lock());
}

#[test]
fn every_setting_is_stored_over_a_line_that_loses_one_byte_in_twenty() {
    for seed in 0..4 {
        let mut setup = Setup {
            seed,
            pitch_deg: 90.0,
            ..setup(Firmware::Native, &[])
        };
        setup.robot.radio.loss = 0.05;
        let twin = Handle::new(Twin::new(&setup));
        let mut session = connect(&twin, Link::Bluetooth);
        let rows = protocol::settings::DEFINITIONS.iter();
        let mut changes: Vec<_> = rows.map(|row| (row.setting, row.range.max)).collect();
        for (pin, setting) in (2..).zip(protocol::pins::OF_MOTORS) {
            changes[usize::from(setting.id())].1 = pin as f32;
        }
        changes[usize::from(Setting::Baud.id())].1 = 0.0;
        session.hold().block_on().unwrap();
        session.store(&changes).block_on().unwrap();
        twin.lock().power_cycle();
        assert_eq!(
            session.settings().block_on().unwrap(),
            Settings::default().with(&changes)
        );
    }
}

#[test]
fn a_repeated_request_is_carried_out_once() {
    let twin = propped(setup(Firmware::Native, &[]));
    let mut session = connect(&twin, Link::Usb);
    session.hold().block_on().unwrap();
    let spin = Spin {
        left: 1,
        right: 0,
        steps: 100,
        steps_per_s: 1000.0,
        steps_per_s2: 20_000.0,
    };
    for _ in 0..4 {
        session
            .port()
            .write(&frame::encode::<_, Vec<u8>>(200, &spin))
            .block_on()
            .unwrap();
        session
            .sleep(Duration::from_millis(500))
            .block_on()
            .unwrap();
    }
    assert_eq!(twin.lock().steps().map(|steps| steps.count), [100, 0]);
}

#[test]
fn telemetry_comes_at_the_chosen_rate() {
    let twin = propped(setup(Firmware::Image, &[]));
    let mut session = connect(&twin, Link::Usb);
    session.hold().block_on().unwrap();
    for (period, count) in [(1, 50), (5, 10), (25, 2), (0, 0)] {
        session.stream(period, 0).block_on().unwrap();
        session.take_events();
        session
            .sleep(Duration::from_millis(500))
            .block_on()
            .unwrap();
        let ticks = telemetry_ticks(&mut session);
        assert!(
            ticks.len().abs_diff(count) <= count.min(1),
            "{period}: {ticks:?}"
        );
        assert!(
            ticks
                .windows(2)
                .all(|pair| pair[1] - pair[0] == 5 * u32::from(period))
        );
    }
}

#[test]
fn telemetry_is_dropped_before_a_tick_is() {
    let mut setup = setup(
        Firmware::Image,
        &[(Setting::Dialect, dialect::TERMINAL.into())],
    );
    setup.robot.radio.plugged_in = false;
    let twin = Handle::new(Twin::new(&setup));
    let mut session = connect(&twin, Link::Usb);
    session.sleep(Duration::from_secs(4)).block_on().unwrap();
    session.stream(1, 1).block_on().unwrap();
    // Each two bytes in ask for ten out, far more than the line can carry.
    session
        .port()
        .write(&b"?\n".repeat(11_500))
        .block_on()
        .unwrap();
    session.take_events();
    session.sleep(Duration::from_secs(2)).block_on().unwrap();
    let heard = telemetry_ticks(&mut session).len();
    assert!((1..190).contains(&heard), "{heard} of 200");
    let status = session.status().block_on().unwrap();
    assert_eq!((status.mode, status.missed_ticks), (Mode::Balancing, 0));
    assert_stands(&twin.lock());
}

#[test]
fn a_greeting_is_answered_at_any_moment_after_a_reset() {
    for tenths in 0..60 {
        let twin = propped(setup(Firmware::Native, &[]));
        let port = twin.open(Link::Usb);
        twin.lock().advance(0.1 * f64::from(tenths));
        let began = port.now();
        let session = Session::connect(port).block_on().unwrap();
        assert!(
            session.now() - began < Duration::from_millis(1600),
            "after {tenths} tenths"
        );
    }
}

#[test]
fn a_restart_is_noticed_and_the_hold_and_the_stream_come_back() {
    let twin = propped(setup(Firmware::Native, &[]));
    let mut session = connect(&twin, Link::Usb);
    session.hold().block_on().unwrap();
    session.stream(10, 0).block_on().unwrap();
    session.sleep(Duration::from_secs(1)).block_on().unwrap();
    session.status().block_on().unwrap();
    twin.lock().reset(Reset::Brownout);
    session.take_events();
    while session.restarts() == 0 {
        session.next_telemetry().block_on().unwrap();
    }
    assert_eq!(
        session.next_telemetry().block_on().unwrap().mode,
        Mode::Held
    );
}

#[test]
fn a_module_on_d0_is_named_when_usb_gets_no_answer() {
    let twin = Handle::new(Twin::new(&setup(Firmware::Native, &[])));
    let error = Session::connect(twin.open(Link::Usb))
        .block_on()
        .err()
        .unwrap();
    assert!(matches!(error, Error::Deaf), "{error}");
}

#[test]
fn bad_requests_are_refused_and_change_nothing() {
    let (twin, mut session) = standing_with_session(&setup(Firmware::Native, &[]));
    let mut unasked = twin.lock().clone();
    let set = |setting: Setting, value| Set {
        id: setting.id(),
        value,
    };
    for (request, reason) in [
        (set(Setting::AngleKp, -1.0), Refusal::OutOfRange),
        (set(Setting::AngleKp, f32::NAN), Refusal::OutOfRange),
        (set(Setting::Dialect, 0.5), Refusal::OutOfRange),
        (set(Setting::SwapMotors, 1.0), Refusal::NotHeld),
        (
            Set {
                id: 250,
                value: 0.0,
            },
            Refusal::Unsupported,
        ),
    ] {
        assert_eq!(
            session.call(&request).block_on().unwrap_err().refusal(),
            Some(reason),
            "{request:?}"
        );
    }
    assert!(session.call(&Get { id: 250 }).block_on().is_err());
    assert!(
        session
            .call(&Move {
                travel_m: f32::NAN,
                turn_rad: 0.0
            })
            .block_on()
            .is_err()
    );
    assert!(session.call(&Spin::default()).block_on().is_err());
    session
        .send(&Drive {
            speed_rad_s: f32::NAN,
            steering_rad_s: f32::INFINITY,
        })
        .block_on()
        .unwrap();
    session.sleep(Duration::from_secs(1)).block_on().unwrap();
    assert_eq!(session.settings().block_on().unwrap(), Settings::default());
    assert_eq!(
        session.status().block_on().unwrap().flags & flags::UNSAVED,
        0
    );
    assert_eq!(mode(&mut session), Mode::Balancing);
    unasked.advance_to(twin.lock().now_ns());
    assert!((twin.lock().state().travel_m - unasked.state().travel_m).abs() < 0.005);
}

#[test]
fn a_frame_of_another_version_is_refused_in_ours() {
    let mut twin = propped(setup(Firmware::Native, &[])).lock().clone();
    twin.advance(0.2);
    let body = [
        frame::MARKER + 1,
        <Hello as protocol::wire::Message>::KIND,
        9,
    ];
    twin.send(
        Link::Usb,
        &[&[0, 6], &body[..], &Crc::of(&body).to_le_bytes(), &[0]].concat(),
    );
    twin.advance(0.1);
    let mut decoder: Decoder = Decoder::new();
    let summary = |reply: frame::Frame| (reply.version, reply.sequence, reply.parse());
    let reply = twin
        .received(Link::Usb)
        .find_map(|byte| decoder.push(byte).map(summary));
    assert_eq!(
        reply,
        Some((
            frame::VERSION,
            9,
            Some(Refused {
                reason: Refusal::Unsupported
            })
        ))
    );
}
