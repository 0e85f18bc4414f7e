use bringup::dmp::{Error, Version, parse};

fn made_up(len: usize) -> Vec<u8> {
    (0..len).map(|at| (at * 37 + at / 5) as u8).collect()
}

fn written(bytes: &[u8]) -> String {
    let row = |row: &[u8]| -> String { row.iter().map(|b| format!("0x{b:02X}, ")).collect() };
    let rows: Vec<_> = bytes.chunks(16).map(row).collect();
    rows.join("/* bank {1} */ // 0x00,\r\n")
}

#[test]
fn reads_raw_bytes_and_source_files() {
    for (len, version) in [(1929, Version::V2), (3062, Version::V612)] {
        let (bytes, list) = (made_up(len), written(&made_up(len)));
        let c = format!("#define N {len}\nchar a[N] PROGMEM = {{\n{list}}};\nint b[] = {{1, 2}};");
        let rust = format!("pub const FIRMWARE: [u8; {len}] = [{list}];");
        for file in [&bytes, c.as_bytes(), rust.as_bytes()] {
            let image = parse(file).unwrap();
            assert_eq!((image.version, &image.bytes), (version, &bytes));
        }
    }
}

#[test]
fn refuses_other_sizes_two_programs_and_an_unpatched_one() {
    let (old, new) = (written(&made_up(1929)), written(&made_up(3062)));
    assert_eq!(parse(&made_up(1962)), Err(Error::WrongSize(1962)));
    assert_eq!(parse(b""), Err(Error::WrongSize(0)));
    let both = format!("a = {{{old}}}; b = {{{new}}};");
    assert_eq!(parse(both.as_bytes()), Err(Error::Several));
    let unpatched = format!("a = {{{old}}}; char dmpConfig[2] = {{1, 2}};");
    assert_eq!(parse(unpatched.as_bytes()), Err(Error::Unpatched));
}
