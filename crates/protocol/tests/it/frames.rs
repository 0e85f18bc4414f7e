//! Our few lines of COBS and CRC, against the crates that do the same.

use proptest::collection::vec;
use proptest::prelude::*;
use protocol::crc::Crc;
use protocol::frame::{Decoder, MARKER, MAX_FRAME, MAX_TO_ROBOT, OVERHEAD, encode};
use protocol::messages::{LAYOUTS, SensorWrite};
use protocol::wire::Message;

const ORACLE: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_IBM_3740);

fn by_the_crates(kind: u8, sequence: u8, payload: &[u8]) -> Vec<u8> {
    let mut body = [&[MARKER, kind, sequence], payload].concat();
    body.extend(ORACLE.checksum(&body).to_le_bytes());
    [&[0], cobs::encode_vec(&body).as_slice(), &[0]].concat()
}

fn found(stream: &[u8]) -> Vec<(u8, u8, Vec<u8>)> {
    let mut decoder = Decoder::<MAX_TO_ROBOT>::new();
    let mut push = |byte| {
        decoder
            .push(byte)
            .map(|frame| (frame.kind, frame.sequence, frame.payload.to_vec()))
    };
    stream.iter().filter_map(|&byte| push(byte)).collect()
}

fn often_zero() -> impl Strategy<Value = u8> {
    prop_oneof![Just(0), any::<u8>()]
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn the_checksum_is_ibm_3740(bytes in vec(any::<u8>(), 0..400)) {
        prop_assert_eq!(Crc::of(&bytes), ORACLE.checksum(&bytes));
    }

    #[test]
    fn a_frame_is_what_the_crates_make(sequence in often_zero(), data in proptest::array::uniform16(often_zero())) {
        let ours: Vec<u8> = encode(sequence, &SensorWrite { register: 0, len: 16, data });
        prop_assert_eq!(ours, by_the_crates(SensorWrite::KIND, sequence, &[&[0, 16], &data[..]].concat()));
    }

    #[test]
    fn a_frame_is_found_after_any_noise(
        noise in vec(any::<u8>(), 0..300),
        kind in often_zero(),
        payload in vec(often_zero(), 0..=MAX_TO_ROBOT - OVERHEAD),
    ) {
        prop_assert_eq!(found(&[noise, by_the_crates(kind, 7, &payload)].concat()), [(kind, 7, payload)]);
    }

    #[test]
    fn a_damaged_frame_is_dropped_and_the_next_is_not(
        payload in vec(often_zero(), 0..=MAX_TO_ROBOT - OVERHEAD),
        at in any::<proptest::sample::Index>(),
        flip in any::<u8>(),
    ) {
        let mut damaged = by_the_crates(1, 1, &payload);
        let at = 1 + at.index(damaged.len() - 2);
        if flip == 0 {
            damaged.remove(at);
        } else {
            damaged[at] ^= flip;
        }
        prop_assert_eq!(found(&[damaged, by_the_crates(2, 2, &[])].concat()), [(2, 2, vec![])]);
    }
}

#[test]
fn a_frame_that_is_too_long_is_dropped() {
    assert_eq!(
        found(&by_the_crates(1, 1, &[9; MAX_TO_ROBOT - OVERHEAD + 1])),
        []
    );
}

#[test]
fn every_message_has_its_own_kind_and_fits_a_frame() {
    for (index, layout) in LAYOUTS.iter().enumerate() {
        let len: usize = layout.fields.iter().map(|field| field.len).sum();
        let most = if layout.kind < 0x80 {
            MAX_TO_ROBOT
        } else {
            MAX_FRAME
        };
        assert!(len + OVERHEAD <= most, "{}", layout.name);
        assert!(
            LAYOUTS[..index]
                .iter()
                .all(|other| other.kind != layout.kind),
            "{}",
            layout.name
        );
    }
}
