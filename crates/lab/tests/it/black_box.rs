//! The record of the last fall, against power cuts and wear.

use diagnose::{Cause, Fall, diagnose};
use link::Session;
use plant::Event;
use pollster::FutureExt;
use protocol::fall::RECORD_BYTES;
use protocol::settings::{Setting, Settings};
use records::fall::{Error, Record, Saved};
use twin::{Crash, Firmware, Handle, Link, Release, Setup, Twin};

fn settings() -> Settings {
    Settings::default().with(&[(Setting::BatteryPin, 1.0), (Setting::MaxSpeed, 12.0)])
}

fn standing(firmware: Firmware, release: Release) -> Twin {
    let mut setup = Setup {
        firmware,
        release,
        ..Setup::default()
    };
    setup.robot.radio.plugged_in = false;
    setup.robot.wiring.divider_wired = true;
    let mut twin = Twin::new(&setup.with_settings(&settings()));
    twin.advance(3.8);
    twin
}

/// Switches it off and on, plugs USB in, and asks.
fn after_a_power_cycle(mut twin: Twin) -> Saved {
    twin.power_cycle();
    twin.advance(0.5);
    let mut session = Session::connect(Handle::new(twin).open(Link::Usb))
        .block_on()
        .unwrap();
    Saved {
        bytes: session.read_fall().block_on().unwrap(),
        settings: session.settings().block_on().unwrap(),
    }
}

/// Pushes it over, and stops as the record's first byte is written.
fn until_it_writes(twin: &mut Twin) {
    let before = *twin.eeprom();
    twin.push(1.5);
    for _ in 0..2000 {
        twin.advance(0.001);
        if *twin.eeprom() != before {
            return;
        }
    }
    panic!("no record was written");
}

#[test]
fn the_record_survives_a_power_cycle_on_the_image() {
    let mut twin = standing(Firmware::Image, Release::FirstStep);
    until_it_writes(&mut twin);
    let mut cut = twin.clone();
    twin.advance(0.9);
    assert!(twin.violations().is_empty(), "{:?}", twin.violations());
    let fall = Fall::from_record(&after_a_power_cycle(twin)).unwrap();
    assert_eq!(diagnose(&fall).cause, Some(Cause::Push));
    assert_eq!(fall.settings, settings());

    cut.advance(0.3);
    let saved = after_a_power_cycle(cut);
    assert_eq!(Record::parse(&saved.bytes), Err(Error::Damaged));
    assert_eq!(saved.settings, settings());
}

#[test]
fn a_power_cut_in_mid_write_never_leaves_a_false_record() {
    let mut twin = standing(Firmware::Native, Release::FirstStep);
    assert_eq!(
        after_a_power_cycle(twin.clone()).bytes,
        [0xFF; RECORD_BYTES]
    );
    twin.push(-1.5);
    twin.advance(2.0);
    let old = after_a_power_cycle(twin.clone()).bytes;
    twin.stand_up();
    twin.advance(5.0);
    until_it_writes(&mut twin);
    let mut cuts = Vec::new();
    for _ in 0..40 {
        cuts.push(after_a_power_cycle(twin.clone()));
        twin.advance(0.023);
    }
    let new = after_a_power_cycle(twin).bytes;
    assert!(old != new && Record::parse(&old).is_ok() && Record::parse(&new).is_ok());
    assert!(cuts.iter().any(|cut| Record::parse(&cut.bytes).is_err()));
    for cut in cuts {
        let damaged = Record::parse(&cut.bytes) == Err(Error::Damaged);
        assert!(damaged || cut.bytes == old || cut.bytes == new);
        assert_eq!(cut.settings, settings());
    }
}

/// In how many of `times` events the EEPROM changed. The battery moves, so that no two records
/// are alike.
fn writes(twin: &mut Twin, times: u32, apart_s: f64, fault: impl Fn(&mut Twin)) -> usize {
    let wrote = |time: &u32| {
        let before = *twin.eeprom();
        twin.apply(&Event::Battery {
            voltage_v: 11.5 + 0.5 * f64::from(time % 2),
            over_s: 0.0,
        });
        fault(twin);
        twin.advance(apart_s);
        *twin.eeprom() != before
    };
    (0..times).filter(wrote).count()
}

#[test]
fn a_robot_that_stops_and_starts_by_itself_writes_32_records_then_one_in_11_minutes() {
    let mut twin = standing(Firmware::Native, Release::Never);
    let fault = |twin: &mut Twin| twin.apply(&Event::SensorSilent { for_s: Some(0.5) });
    assert_eq!(writes(&mut twin, 40, 4.0, fault), 32);
    assert_eq!(writes(&mut twin, 165, 4.0, fault), 1);
}

#[test]
fn a_firmware_that_keeps_restarting_stops_writing() {
    let mut twin = standing(Firmware::Native, Release::Never);
    let fault = |twin: &mut Twin| twin.crash(Crash::Hang);
    assert!(writes(&mut twin, 64, 1.5, fault) > 0);
    assert_eq!(writes(&mut twin, 10, 1.5, fault), 0);
}
