mod encodings;

use std::fs;

use encodings::encodings;
use text::Error;

const CLEAN: &str = "pitch in °\n\nlast line\n";

#[test]
fn every_encoding_reads_like_a_clean_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    for bytes in encodings(CLEAN) {
        fs::write(&path, &bytes).unwrap();
        assert_eq!(text::read(&path, 100).unwrap(), CLEAN, "{bytes:x?}");
        let lines: Vec<_> = text::Lines::open(&path, 100)
            .unwrap()
            .map(Result::unwrap)
            .collect();
        assert_eq!(lines, CLEAN.lines().collect::<Vec<_>>(), "{bytes:x?}");
    }
}

#[test]
fn what_is_no_text_file_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    let message = |path| text::read(path, 20).unwrap_err().to_string();
    assert!(message(&path).contains("no such file"));
    assert!(message(folder.path()).contains("folder"));
    fs::write(&path, b"\x7fELF\x01\x01\x01\0\0\0\x02").unwrap();
    assert!(message(&path).contains("not text"));
    fs::write(&path, [b'a'; 21]).unwrap();
    assert!(message(&path).contains("larger than 20"));
    assert!(matches!(
        text::Lines::open(&path, 20),
        Err(Error::TooLarge(..))
    ));
}

#[test]
fn latin_1_loses_only_the_letters_that_are_not_ascii() {
    assert_eq!(text::decode(b"# 5\xb0\r\nkp = 1"), "# 5\u{fffd}\nkp = 1");
}

#[test]
fn utf_16_without_a_mark_is_refused_by_name() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        fs::write(&file, Vec::from_iter(CLEAN.encode_utf16().flat_map(order))).unwrap();
        let whole = text::read(file.path(), 100).unwrap_err();
        let by_lines = text::Lines::open(file.path(), 100).unwrap().rest(100);
        for message in [whole.to_string(), by_lines.unwrap_err().to_string()] {
            assert!(message.contains("UTF-16") && message.contains("save it as UTF-8"));
        }
    }
}

#[test]
fn a_long_line_is_named_with_the_limit() {
    let lines = |len| {
        let bytes = std::io::Cursor::new(format!("a\r\n\r\n{}", "b".repeat(len)));
        text::Lines::new("file".as_ref(), bytes, 1 << 20).rest(1 << 20)
    };
    assert_eq!(lines(65_536).unwrap().len(), 65_540);
    let message = lines(65_537).unwrap_err().to_string();
    assert!(
        message.contains("line 3: it is longer than 65536"),
        "{message}"
    );
}

#[test]
fn lines_that_were_looked_at_are_still_to_come() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, CLEAN).unwrap();
    let mut lines = text::Lines::open(file.path(), 100).unwrap();
    assert!(lines.peek(2).eq(CLEAN.lines().take(2)));
    assert_eq!(lines.rest(100).unwrap(), CLEAN);
    let too_long = text::Lines::open(file.path(), 100).unwrap().rest(10);
    assert!(matches!(too_long, Err(Error::TooLarge(..))));
}

#[cfg(unix)]
#[test]
fn a_stream_that_passes_the_limit_is_refused_and_not_cut_short() {
    let first = text::Lines::open("/dev/zero".as_ref(), 20).unwrap().next();
    assert!(matches!(first, Some(Err(Error::TooLarge(..)))));
}

#[test]
fn a_write_replaces_the_file_and_leaves_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    text::write(&path, "a long first version").unwrap();
    text::write(&path, "second").unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), "second");
    assert!(text::write(folder.path(), "x").is_err());
    assert!(text::write(&path.join("below"), "x").is_err());
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn a_write_keeps_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (path, link) = (folder.path().join("file"), folder.path().join("link"));
    fs::write(&path, "old").unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&path, &link).unwrap();
    text::write(&link, "new").unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), "new");
    assert_eq!(
        fs::metadata(&path).unwrap().permissions().mode() & 0o777,
        0o640
    );
    fs::set_permissions(&path, fs::Permissions::from_mode(0o440)).unwrap();
    assert!(text::write(&path, "newer").is_err());
}

#[test]
fn control_codes_do_not_reach_a_terminal() {
    assert_eq!(
        text::printable("a\x1b[2J\u{9b}\r\u{202e}\tb\n"),
        "a�[2J���\tb\n"
    );
    assert_eq!(text::excerpt(&"é\n".repeat(99)), "é ".repeat(20) + "…");
}

#[test]
fn a_file_that_ends_within_a_letter_reads() {
    for len in (0..70).chain(8185..8195) {
        let bytes = [&vec![b'a'; len][..], b"\xed"].concat();
        let expected = "a".repeat(len) + "\u{fffd}";
        assert_eq!(text::decode(&bytes), expected);
        let mut lines = text::Lines::new("file".as_ref(), std::io::Cursor::new(bytes), 1 << 20);
        assert_eq!(lines.next().unwrap().unwrap(), expected);
    }
}
