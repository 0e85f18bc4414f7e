use link::{Error, Session};
use pollster::FutureExt;
use protocol::codes::Refusal;
use protocol::crc::Crc;
use protocol::frame::{Frame, encode};
use protocol::messages::{Get, Hello, Refused, Revert, Save, Set, Stop, Telemetry, Value};
use protocol::settings::Setting::{AngleKd, AngleKp, Microsteps};
use protocol::settings::Settings;
use protocol::wire::Message;

use crate::Wire;
use crate::far_end::{agree, answers};

fn connect(answer: impl FnMut(Frame) -> Vec<u8> + Send + 'static) -> link::Result<Session> {
    Session::connect(Wire::to(answers(answer))).block_on()
}

fn value(sequence: u8, value: f32) -> Vec<u8> {
    encode(sequence, &Value { id: 0, value })
}

#[test]
fn a_reply_is_found_among_old_replies_text_and_streams() {
    let mut session = connect(|request| match request.kind {
        Get::KIND => [
            value(request.sequence.wrapping_sub(1), 1.0),
            b"ok m3 f0\r\n\xff\x00\x07".to_vec(),
            encode(request.sequence, &Telemetry::default()),
            value(request.sequence, 2.0),
        ]
        .concat(),
        _ => agree(request),
    })
    .unwrap();
    // More than once round the sequence numbers.
    for _ in 0..600 {
        assert_eq!(session.get(AngleKp).block_on().unwrap(), 2.0);
    }
    assert_eq!(session.take_events().len(), 600);
}

#[test]
fn busy_is_waited_out_but_not_for_ever() {
    let mut refusals = 20;
    let reason = Refusal::Busy;
    let mut session = connect(move |request| match request.kind {
        Save::KIND => encode(request.sequence, &Refused { reason }),
        Stop::KIND if refusals > 0 => {
            refusals -= 1;
            encode(request.sequence, &Refused { reason })
        }
        _ => agree(request),
    })
    .unwrap();
    session.call(&Stop {}).block_on().unwrap();
    assert_eq!(
        session.call(&Save {}).block_on().unwrap_err().refusal(),
        Some(reason)
    );
    assert!(session.now().as_secs() < 10);
}

#[test]
fn an_unanswered_greeting_names_the_likely_cause() {
    let failure = |bytes: Vec<u8>| connect(move |_| bytes.clone()).err().unwrap();
    assert!(matches!(failure(vec![]), Error::Silent));
    assert!(matches!(
        failure(b"pitch: 0.31\r\n".into()),
        Error::Stranger
    ));
    assert!(matches!(
        failure(encode(0, &Telemetry::default())),
        Error::Deaf
    ));
    assert!(failure(b"AT".into()).to_string().contains("D0/D1"));
    // A sketch that echoes is not a robot, and neither is one that prints in capitals.
    assert!(matches!(failure(encode(1, &Hello {})), Error::Stranger));
    assert!(matches!(
        failure(b"CALIBRATING\r\n".into()),
        Error::Stranger
    ));

    let body = [0xB2, Refused::KIND, 1];
    let later = [&[0, 6], &body[..], &Crc::of(&body).to_le_bytes(), &[0]].concat();
    assert!(matches!(failure(later), Error::Version(2)));
}

#[test]
fn a_robot_that_goes_quiet_ends_the_wait() {
    let mut session = connect(|request| match request.kind {
        Hello::KIND => agree(request),
        _ => Vec::new(),
    })
    .unwrap();
    assert!(matches!(
        session.hold().block_on(),
        Err(Error::NoReply { request: "Hold" })
    ));
    assert!(session.next_telemetry().block_on().is_err());
}

#[test]
fn a_restart_among_the_changes_leaves_none() {
    let (mut settings, mut sets) = (Settings::default(), 0);
    let mut session = connect(move |request| {
        assert_ne!(request.kind, Save::KIND);
        if let Some(Set { id, value }) = request.parse() {
            sets += 1;
            if sets % 2 == 0 {
                settings = Settings::default();
            }
            settings.0[usize::from(id)] = value;
        }
        if request.kind == Revert::KIND {
            settings = Settings::default();
        }
        match request.kind {
            Get::KIND | Set::KIND => value(
                request.sequence,
                settings.0[usize::from(request.payload[0])],
            ),
            _ => agree(request),
        }
    })
    .unwrap();
    let changes = [(AngleKp, 1.0), (AngleKd, 3.0)];
    for outcome in [
        session.store(&changes).block_on(),
        session.apply(&changes).block_on(),
    ] {
        assert!(matches!(outcome, Err(Error::Restarted)));
    }
}

#[test]
fn one_refused_change_undoes_those_before_it() {
    let mut settings = Settings::default();
    let mut session = connect(move |request| {
        if let Some(Get { id }) = request.parse() {
            return value(request.sequence, settings.0[usize::from(id)]);
        }
        match request.parse() {
            Some(Set { id, .. }) if id == Microsteps.id() => encode(
                request.sequence,
                &Refused {
                    reason: Refusal::NotHeld,
                },
            ),
            Some(Set { id, value: new }) => {
                settings.0[usize::from(id)] = new;
                value(request.sequence, new)
            }
            None => agree(request),
        }
    })
    .unwrap();
    let outcome = session
        .store(&[(AngleKp, 1.0), (AngleKd, 2.0), (Microsteps, 16.0)])
        .block_on();
    assert_eq!(outcome.unwrap_err().refusal(), Some(Refusal::NotHeld));
    assert_eq!(session.settings().block_on().unwrap(), Settings::default());
}
