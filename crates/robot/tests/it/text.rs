use proptest::collection::vec;
use proptest::prelude::*;
use protocol::settings::dialect;
use robot::text::{Intent, Text};

/// The `mov` commands heard in these bursts, with a pause of `ticks` after each.
fn heard(bursts: &[&[u8]], ticks: usize) -> Vec<(i16, i16)> {
    let (mut text, mut commands) = (Text::default(), Vec::new());
    for burst in bursts {
        for byte in burst
            .iter()
            .map(Some)
            .chain(std::iter::repeat_n(None, ticks))
        {
            let intent = match byte {
                Some(&byte) => text.push(dialect::MOV, byte),
                None => text.idle(),
            };
            if intent == Some(Intent::Mov) {
                commands.push((text.stick.forward, text.stick.left));
            }
        }
    }
    commands
}

#[test]
fn numbers_are_read_as_people_write_them() {
    for (sent, meant) in [
        ("mov8,0", (800, 0)),
        ("MOV -8.5, +.25\r\n", (-850, 25)),
        ("xxxxxmov007.,1.23456789xxxxx", (700, 123)),
        ("mov0.125,-0.004;", (13, 0)),
        ("movmov299.99,0", (29999, 0)),
    ] {
        assert_eq!(heard(&[sent.as_bytes()], 20), [meant], "{sent}");
    }
}

#[test]
fn nonsense_is_no_command() {
    for sent in [
        "mov1e30,nan",
        "mov99999,0",
        "mov0,65537",
        "mov300,0",
        "mov1,1e30",
        "mov1,2,3",
        "mov1.2.3,0",
        "mov,",
        "mov-,1",
        "mov8",
        "mov8,",
        "mov--8,0",
    ] {
        assert_eq!(heard(&[sent.as_bytes()], 20), [], "{sent}");
    }
}

#[test]
fn half_a_command_is_forgotten_after_a_second() {
    assert_eq!(heard(&[b"mov8", b",0"], 450), [(800, 0)]);
    assert_eq!(heard(&[b"mov8", b",0"], 550), []);
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn commands_run_together_and_split_anywhere_end_the_same(
        commands in vec((-9999..9999i16, -9999..9999i16), 1..5),
        cut in any::<proptest::sample::Index>(),
    ) {
        let number = |hundredths: i16| f64::from(hundredths) / 100.0;
        let stream: String = commands.iter().map(|&(speed, steering)| format!("mov{},{}", number(speed), number(steering))).collect();
        prop_assert_eq!(&heard(&[stream.as_bytes()], 20), &commands);
        let (before, after) = stream.as_bytes().split_at(cut.index(stream.len()));
        prop_assert_eq!(heard(&[before, after], 100).pop(), commands.last().copied());
    }

    #[test]
    fn no_bytes_ask_for_more_than_a_dialect_allows(
        dialect in 0..4u8,
        bytes in vec(prop_oneof![any::<u8>(), proptest::sample::select(b"mov,.-0199q\xFF\x01\x01\x02\0FBf\n".to_vec())], 0..2000),
    ) {
        let mut text = Text::default();
        for byte in bytes {
            let most = match text.push(dialect, byte) {
                Some(Intent::Mov) => 29_999,
                Some(Intent::Drive) => 100,
                _ => continue,
            };
            prop_assert!(text.stick.forward.abs() <= most && text.stick.left.abs() <= most);
        }
    }
}
