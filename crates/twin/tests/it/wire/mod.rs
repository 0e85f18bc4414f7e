//! The firmware as a client meets it: frames, other apps' commands, holds, settings, the radio.
//!
//! Sweeps run on the native tier. Whatever depends on the chip's timing runs on the image.

mod black_box;
mod dialects;
mod flashing;
mod frames;
mod holds;
mod pins;
mod radio;
mod skid;
mod slow_line;
mod spare;
mod storage;

use link::Session;
use plant::Rng;
use pollster::FutureExt;
use protocol::codes::{Mode, Refusal};
use protocol::settings::{Setting, Settings};
use protocol::wire::Request;
use twin::{Firmware, Handle, Link, Release, Setup, Twin};

/// The reference robot, with these settings saved.
fn setup(firmware: Firmware, changes: &[(Setting, f32)]) -> Setup {
    Setup {
        firmware,
        ..Setup::default()
    }
    .with_settings(&Settings::default().with(changes))
}

/// Propped upright and still, which is when it would arm; on USB, with the module unplugged.
fn propped(mut setup: Setup) -> Handle {
    setup.release = Release::Never;
    setup.robot.radio.plugged_in = false;
    Handle::new(Twin::new(&setup))
}

/// Balancing, and let go.
fn standing(setup: &Setup) -> Twin {
    let mut twin = Twin::new(setup);
    twin.advance(4.5);
    assert_stands(&twin);
    twin
}

fn connect(twin: &Handle, link: Link) -> Session {
    Session::connect(twin.open(link)).block_on().unwrap()
}

/// A standing robot, and a session with it over Bluetooth.
fn standing_with_session(setup: &Setup) -> (Handle, Session) {
    let twin = Handle::new(standing(setup));
    let session = connect(&twin, Link::Bluetooth);
    (twin, session)
}

fn mode(session: &mut Session) -> Mode {
    session.status().block_on().unwrap().mode
}

fn refusal(session: &mut Session, request: &impl Request) -> Option<Refusal> {
    session.call(request).block_on().err()?.refusal()
}

fn steps(twin: &Twin) -> u64 {
    twin.steps().iter().map(|steps| steps.count).sum()
}

#[track_caller]
fn assert_stands(twin: &Twin) {
    let state = twin.state();
    assert!(!state.held && state.pitch_rad.abs() < 0.3, "{state:?}");
    assert!(twin.violations().is_empty(), "{:?}", twin.violations());
}

#[track_caller]
fn assert_no_step_for(twin: &mut Twin, seconds: f64) {
    let before = steps(twin);
    twin.advance(seconds);
    assert_eq!(steps(twin), before, "the wheels were stepped");
}

fn noise(seed: u64, len: usize) -> Vec<u8> {
    let mut rng = Rng::new(seed);
    (0..len).map(|_| rng.byte()).collect()
}
