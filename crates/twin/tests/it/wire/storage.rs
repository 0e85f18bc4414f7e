//! Saving settings.

use std::collections::BTreeSet;
use std::io;
use std::time::Duration;

use link::{Port, Session};
use pollster::FutureExt;
use protocol::EEPROM_BYTES;
use protocol::codes::Mode;
use protocol::messages::{Save, Set};
use protocol::settings::{DEFINITIONS, Setting, Settings};
use twin::{Firmware, Handle, Link, Setup, TwinPort};

use super::{assert_stands, connect, propped, setup, standing_with_session};

/// Every real setting, this share of the way through its range.
fn changes(share: f32) -> Vec<(Setting, f32)> {
    let rows = DEFINITIONS.iter().filter(|row| !row.range.whole);
    rows.map(|row| {
        (
            row.setting,
            row.range.min + share * (row.range.max - row.range.min),
        )
    })
    .collect()
}

fn settings_after_a_start_with(eeprom: [u8; EEPROM_BYTES]) -> Settings {
    let twin = propped(Setup {
        eeprom,
        firmware: Firmware::Native,
        ..Setup::default()
    });
    // A port that is already open, which spares the bootloader's wait.
    let port = twin.open(Link::Usb);
    twin.lock().reset(twin::Reset::Power);
    Session::connect(port)
        .block_on()
        .unwrap()
        .settings()
        .block_on()
        .unwrap()
}

/// Saves, and returns what the EEPROM held after each byte.
fn save_byte_by_byte(twin: &Handle, session: &mut Session) -> Vec<[u8; EEPROM_BYTES]> {
    let mut states = vec![*twin.lock().eeprom()];
    session.send(&Save {}).block_on().unwrap();
    for _ in 0..1500 {
        twin.lock().advance(0.001);
        states.push(*twin.lock().eeprom());
        states.dedup();
    }
    states
}

#[test]
fn a_power_cut_at_any_byte_leaves_the_old_set_or_the_new_one() {
    let twin = propped(Setup::default());
    let mut session = connect(&twin, Link::Usb);
    session.hold().block_on().unwrap();
    // Into a blank EEPROM, into the second slot, and over an older set.
    let mut old = Settings::default();
    for share in [0.31, 0.53, 0.77] {
        let new = Settings::default().with(&changes(share));
        session.set_all(&changes(share)).block_on().unwrap();
        let states = save_byte_by_byte(&twin, &mut session);
        assert!(
            states.len() > 50,
            "only {} bytes were written",
            states.len()
        );
        for pair in states.windows(2) {
            // The byte that was being written may be left as anything.
            let at = (0..EEPROM_BYTES)
                .find(|&at| pair[0][at] != pair[1][at])
                .unwrap();
            let mut torn = pair[0];
            torn[at] = pair[1][at] ^ 0x5A;
            for eeprom in [pair[1], torn] {
                let found = settings_after_a_start_with(eeprom);
                assert!(found == old || found == new, "cut at address {at}");
            }
        }
        assert_eq!(settings_after_a_start_with(*twin.lock().eeprom()), new);
        old = new;
    }
}

#[test]
fn saving_does_not_disturb_balancing() {
    let (twin, mut session) = standing_with_session(&Setup::default());
    session.sleep(Duration::from_secs(1)).block_on().unwrap();
    let mut unsaved = twin.lock().clone();
    session.call(&Save {}).block_on().unwrap();
    unsaved.advance_to(twin.lock().now_ns());
    let (mut saving_rad, mut idle_rad) = (0.0f64, 0.0f64);
    for _ in 0..150 {
        twin.lock().advance(0.01);
        unsaved.advance(0.01);
        saving_rad = saving_rad.max(twin.lock().state().pitch_rad.abs());
        idle_rad = idle_rad.max(unsaved.state().pitch_rad.abs());
    }
    assert_ne!(twin.lock().eeprom(), unsaved.eeprom());
    assert!(
        saving_rad < idle_rad + 0.05f64.to_radians(),
        "{saving_rad} against {idle_rad}"
    );

    session
        .store(&[(Setting::AngleKp, 950.0)])
        .block_on()
        .unwrap();
    let status = session.status().block_on().unwrap();
    assert_eq!((status.mode, status.missed_ticks), (Mode::Balancing, 0));
    assert_stands(&twin.lock());
}

#[test]
fn what_is_not_saved_is_gone_after_a_reset() {
    let twin = propped(setup(Firmware::Native, &[]));
    let mut session = connect(&twin, Link::Usb);
    session.hold().block_on().unwrap();
    session
        .store(&[(Setting::Microsteps, 16.0)])
        .block_on()
        .unwrap();
    session.set(Setting::Mounting, 23.0).block_on().unwrap();
    let saved = Settings::default().with(&[(Setting::Microsteps, 16.0)]);
    assert_eq!(
        connect(&twin, Link::Usb).settings().block_on().unwrap(),
        saved
    );
}

/// The chip keeps its own packed copy of the table.
#[test]
fn the_image_has_every_default_and_range() {
    let twin = propped(Setup::default());
    let mut session = connect(&twin, Link::Usb);
    session.hold().block_on().unwrap();
    assert_eq!(session.settings().block_on().unwrap(), Settings::default());
    for row in DEFINITIONS {
        let (id, range) = (row.setting.id(), row.range);
        let outside = [range.min - 1e-2, range.max.next_up()];
        let inside = [range.min, range.min + 0.5, range.min + 1.0, range.max];
        for value in outside.into_iter().chain(inside).chain([range.default]) {
            let accepted = session.call(&Set { id, value }).block_on().is_ok();
            assert_eq!(accepted, range.allows(value), "{} = {value}", row.name);
        }
    }
}

/// A host that goes away after so many requests.
struct Mortal(TwinPort, usize);

#[async_trait::async_trait(?Send)]
impl Port for Mortal {
    async fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.1 = self.1.checked_sub(1).ok_or(io::ErrorKind::BrokenPipe)?;
        self.0.write(bytes).await
    }
    async fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        self.0.read(buffer, timeout).await
    }
    fn now(&self) -> Duration {
        self.0.now()
    }
    async fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        self.0.set_baud(baud).await
    }
    async fn reset(&mut self) -> io::Result<()> {
        self.0.reset().await
    }
}

#[test]
fn changes_that_are_interrupted_anywhere_are_later_saved_all_or_none() {
    let changes = [
        (Setting::AngleKp, 800.0),
        (Setting::AngleKd, 80.0),
        (Setting::MaxSpeed, 20.0),
    ];
    let standing = super::standing(&setup(Firmware::Native, &[]));
    let outcomes = (1..25).map(|requests| {
        let twin = Handle::new(standing.clone());
        let port = Mortal(twin.open(Link::Bluetooth), requests);
        let _ = async { link::Session::connect(port).await?.store(&changes).await }.block_on();
        twin.lock().advance(6.0);
        let mut next = connect(&twin, Link::Bluetooth);
        next.store(&[(Setting::DriveAccel, 17.0)])
            .block_on()
            .unwrap();
        let saved = next.settings().block_on().unwrap();
        changes
            .iter()
            .filter(|&&(setting, value)| saved[setting] == value)
            .count()
    });
    assert_eq!(Vec::from_iter(BTreeSet::from_iter(outcomes)), [0, 3]);
}
