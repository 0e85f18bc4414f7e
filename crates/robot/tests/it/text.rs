use proptest::collection::vec;
use proptest::prelude::*;
use protocol::settings::dialect;
use robot::text::{Intent, Stick, Text};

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

/// Every intent in these bursts, with its stick if it drives.
fn intents(dialect: u8, bursts: &[(&[u8], usize)]) -> Vec<(Intent, Stick)> {
    let (mut text, mut found) = (Text::default(), Vec::new());
    for &(burst, ticks) in bursts {
        for byte in burst
            .iter()
            .map(Some)
            .chain(std::iter::repeat_n(None, ticks))
        {
            let intent = match byte {
                Some(&byte) => text.push(dialect, byte),
                None => text.idle(),
            };
            found.extend(intent.map(|intent| match intent {
                Intent::Drive | Intent::Mov => (intent, text.stick),
                _ => (intent, Stick::default()),
            }));
        }
    }
    found
}

fn drive(forward: i16, left: i16) -> (Intent, Stick) {
    (Intent::Drive, Stick { forward, left })
}

/// What modules print unasked, and their replies to stray text.
const NOTICES: [&str; 11] = [
    "OK+CONN",
    "OK+CONN:001B10F92B80",
    "OK+LOST",
    "OK+Set:4",
    "+READY\r\n",
    "+CONNECTING<<FB:1B:0F:9B:BF:59\r\nCONNECTED\r\n",
    "+DISC:SUCCESS\r\n",
    "ERROR:(0)\r\n",
    "+VERSION=JDY-31-V1.3\r\n",
    "OKlinvorV1.8",
    "hc01.comV2.0",
];

#[test]
fn a_notice_drives_nothing_and_spoils_no_later_command_wherever_it_is_split() {
    let dialects: [(u8, &[u8]); 4] = [
        (dialect::MOV, b"mov8,0"),
        (dialect::LETTERS, b"F"),
        (dialect::DABBLE, &[0xFF, 1, 1, 1, 2, 0, 1, 0]),
        (dialect::TERMINAL, b"f\r\n"),
    ];
    for (dialect, command) in dialects {
        let alone = intents(dialect, &[(command, 20)]);
        assert_eq!(alone.len(), 1);
        // The last two answer only the set-up's questions, and are a word to a terminal.
        let notices = &NOTICES[..if dialect == dialect::TERMINAL { 9 } else { 11 }];
        for notice in notices {
            for (cut, pause) in (0..notice.len()).flat_map(|cut| [(cut, 1), (cut, 100)]) {
                let (before, after) = notice.as_bytes().split_at(cut);
                let mut found = intents(dialect, &[(before, pause), (after, 150), (command, 20)]);
                found.retain(|(intent, _)| !matches!(intent, Intent::Stop | Intent::Unknown));
                assert_eq!(
                    found, alone,
                    "{notice:?} cut at {cut}, in dialect {dialect}"
                );
            }
        }
    }
}

#[test]
fn a_notice_that_begins_like_a_letter_drives_nothing() {
    for notice in ["READY\r\n", "DISCONNECTED\r\n", "LOST"] {
        let bytes: Vec<_> = notice.as_bytes().chunks(1).map(|byte| (byte, 1)).collect();
        let found = intents(dialect::LETTERS, &[&bytes[..], &[(b"", 200)]].concat());
        assert!(
            found.iter().all(|found| found.0 == Intent::Stop),
            "{notice:?}"
        );
    }
}

#[test]
fn a_terminal_does_not_answer_a_modules_error() {
    assert_eq!(intents(dialect::TERMINAL, &[(b"ERROR:(0)\r\n", 20)]), []);
}

#[test]
fn letters_work_as_apps_send_them() {
    let stop = (Intent::Stop, Stick::default());
    let letters = |bursts: &[(&[u8], usize)]| intents(dialect::LETTERS, bursts);
    assert_eq!(letters(&[(b"FFFG", 25)]), [drive(30, 30)]);
    assert_eq!(letters(&[(b"FFS", 25)]), [stop]);
    assert_eq!(letters(&[(b"7WxB\r\n", 25)]), [drive(-70, 0)]);
    assert_eq!(letters(&[(b"Y#F;", 25)]), [drive(30, 0)]);
    assert_eq!(letters(&[(b"CONNECTING\r\nL", 25)]), [drive(0, 30)]);
    assert_eq!(letters(&[(b"OK+CONN", 1), (b"S", 0)]), [stop]);
    // A stream with no pause in it.
    assert_eq!(letters(&[(&b"R"[..], 1); 80]), [drive(0, -30); 10]);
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
