use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use protocol::EEPROM_BYTES;
use protocol::codes::Radio;
use protocol::crc::Crc;
use protocol::messages::{Hello, Save, Set};
use protocol::settings::{DEFINITIONS, Setting, Settings};
use robot::storage::image;

use crate::desk::Desk;

const BLANK: [u8; EEPROM_BYTES] = [0xFF; EEPROM_BYTES];

fn holding(parts: &[(usize, &[u8])]) -> [u8; EEPROM_BYTES] {
    let mut eeprom = BLANK;
    for (at, bytes) in parts {
        eeprom[*at..][..bytes.len()].copy_from_slice(bytes);
    }
    eeprom
}

/// These bytes must load for ever.
#[test]
fn a_sample_of_version_1_loads() {
    let older = b"\x74\x01\xFF\x01\x00\x00\x00\xFA\x43\xE9\x0C";
    let newer =
        b"\x74\x01\x00\x03\x00\x00\xC0\x8F\x44\x1C\x00\x00\x80\x41\x24\x00\x40\xB1\x44\xF3\x7F";
    let radio = b"\x01\x02\x00\x57\x6F\x62\x62\x6C\x79\x00\x00\x00\x00\x00\x00\x47\x09";
    let mut desk = Desk::new(holding(&[(0, older), (326, newer), (652, radio)]));
    let stored = [
        (Setting::AngleKp, 1150.0),
        (Setting::Microsteps, 16.0),
        (Setting::OffsetAz, 1418.0),
    ];
    assert_eq!(desk.settings(), Settings::default().with(&stored));
    let identity = desk.call(&Hello {});
    assert_eq!(
        (identity.stored, identity.radio, identity.radio_found_at),
        (1, Radio::Hc06, 96)
    );
}

#[test]
fn any_changed_byte_reads_as_blank() {
    let saved = image(&Settings::default().with(&[(Setting::AngleKp, 1.0)]));
    assert_eq!(Desk::new(saved).call(&Hello {}).stored, 1);
    for at in 0..4 + 5 * DEFINITIONS.len() + 2 {
        let mut damaged = saved;
        damaged[at] ^= 0x10;
        assert_eq!(Desk::new(damaged).call(&Hello {}).stored, 0, "byte {at}");
    }
}

#[test]
fn the_newest_save_wins_as_the_generation_wraps() {
    let mut eeprom = BLANK;
    for value in (0..300u16).map(f32::from) {
        let mut desk = Desk::new(eeprom);
        desk.call(&Set {
            id: Setting::AngleKp.id(),
            value,
        });
        desk.call(&Save {});
        desk.run(400);
        eeprom = desk.eeprom();
        assert_eq!(Desk::new(eeprom).settings()[Setting::AngleKp], value);
    }
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn another_sketchs_bytes_read_as_blank(bytes in vec(any::<u8>(), EEPROM_BYTES)) {
        prop_assert_eq!(Desk::new(holding(&[(0, &bytes)])).settings(), Settings::default());
    }

    #[test]
    fn an_entry_counts_only_if_it_is_known_and_in_range(
        entries in btree_map(0..70u8, prop_oneof![any::<u32>().prop_map(f32::from_bits), (0..9u8).prop_map(f32::from)], 0..=64),
    ) {
        let mut slot = vec![b't', 1, 0, entries.len() as u8];
        let mut expected = Settings::default();
        for (&id, &value) in &entries {
            slot.push(id);
            slot.extend(value.to_le_bytes());
            if let Some(setting) = Setting::from_id(id).filter(|setting| setting.definition().range.allows(value)) {
                expected[setting] = value;
            }
        }
        slot.extend(Crc::of(&slot).to_le_bytes());
        prop_assert_eq!(Desk::new(holding(&[(0, &slot)])).settings(), expected);
    }
}
