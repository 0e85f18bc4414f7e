use std::fs;

use protocol::codes::{Fault, Mode};
use protocol::messages::Telemetry;
use protocol::wire::Half;
use records::recording::{Clock, Error, Reader, Row, Writer};

use crate::encodings::encodings;

const FORMAT_1: &str = "time_s,tick,mode,fault,flags,pitch_rad,pitch_rate_rad_s,target_pitch_rad,\
speed_rad_s,target_speed_rad_s,steering_rad_s,accel_rad_s2,angle_p,angle_i,angle_d,speed_p,speed_i,\
speed_d,balance_point_rad,battery_v,travel_m,heading_rad,format
0.020,70000,3,1,129,-0.012497,0,0,8,0,0,0,0,0,0,0,0,0,0,11.102,0.25,-1.5,1
";

fn sample() -> Row {
    let telemetry = Telemetry {
        tick: 70_000,
        mode: Mode::Balancing,
        fault: Fault::Fell,
        flags: 129,
        pitch_rad: Half::new(-0.0125),
        speed_rad_s: Half::new(8.0),
        battery_v: Half::new(11.1),
        travel_m: 0.25,
        heading_rad: -1.5,
        ..Telemetry::default()
    };
    Row {
        time_s: 0.02,
        telemetry,
    }
}

fn read(bytes: impl AsRef<[u8]>) -> Result<Vec<Row>, Error> {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    Reader::open(file.path())?.collect()
}

fn written(rows: &[Row]) -> String {
    let mut bytes = Vec::new();
    let mut writer = Writer::new(&mut bytes).unwrap();
    rows.iter().for_each(|row| writer.write(row).unwrap());
    String::from_utf8(bytes).unwrap()
}

#[test]
fn format_1_is_written_and_read() {
    assert_eq!(written(&[sample()]), FORMAT_1);
    assert_eq!(read(FORMAT_1).unwrap(), [sample()]);
}

#[test]
fn it_is_read_as_spreadsheets_save_it() {
    let each_cell = |change: fn(&str) -> String| {
        let row = |line: &str| line.split(',').map(change).collect::<Vec<_>>().join(",") + "\n";
        FORMAT_1.lines().map(row).collect::<String>()
    };
    let texts = [
        FORMAT_1.replace(',', ";").replace('.', ","),
        FORMAT_1.replace(',', "\t").to_uppercase(),
        format!("Run 3\n\n{FORMAT_1},,,\n\n"),
        each_cell(|cell| format!("\"{}\"", cell.replace('.', ","))),
        FORMAT_1
            .lines()
            .map(|line| format!("note,{line}\n"))
            .collect(),
    ];
    for bytes in texts.iter().flat_map(|text| encodings(text)) {
        assert_eq!(
            read(&bytes).unwrap(),
            [sample()],
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
}

#[test]
fn what_cannot_be_read_is_named() {
    for (text, words) in [
        (
            FORMAT_1.replace("-1.5,1", "-1.5,2"),
            "line 2: It has format 2",
        ),
        (
            FORMAT_1.replace("0.25", "NaN"),
            "`travel_m` cannot be `NaN`",
        ),
        (FORMAT_1.replace("129", "256"), "`flags` cannot be `256`"),
        (FORMAT_1.replace("70000", "-1"), "`tick` cannot be `-1`"),
        (
            FORMAT_1.replace("0.020", "0.0,5\n0.020"),
            "line 2: The row ends",
        ),
        (
            FORMAT_1.replace("0.020", "\"0.0\n0.020"),
            "line 2: The row ends",
        ),
        (
            FORMAT_1.to_owned() + &"1,".repeat(40_000),
            "line 3: it is longer than 65536",
        ),
        (FORMAT_1.replace("angle_d", "d"), "no column `angle_d`"),
        (String::new(), "no column `time_s`"),
    ] {
        let message = read(text).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn a_recording_that_was_cut_anywhere_in_its_last_row_keeps_the_others() {
    let last = FORMAT_1.lines().last().unwrap();
    for (len, ending) in (1..last.len()).flat_map(|len| ["", "\n\n", "\0\0"].map(|end| (len, end)))
    {
        let bytes = std::io::Cursor::new(format!("{FORMAT_1}{}{ending}", &last[..len]));
        let mut reader = Reader::new(text::Lines::new("a".as_ref(), bytes, 1 << 20)).unwrap();
        let rows = Vec::from_iter(reader.by_ref().map(Result::unwrap));
        assert_eq!(
            (rows, reader.cut_line()),
            (vec![sample()], Some(3)),
            "{len}"
        );
    }
}

#[test]
fn halves_of_every_size_come_back_exactly() {
    let rows: Vec<_> = (0x0400..0x7C00)
        .step_by(7)
        .map(|bits| {
            let mut row = sample();
            row.telemetry.angle_p = Half(bits);
            row
        })
        .collect();
    assert!(read(written(&rows)).unwrap() == rows);
}

#[test]
fn time_rises_through_a_loss_a_wrap_and_a_restart() {
    let mut clock = Clock::default();
    let times = [u32::MAX - 24, u32::MAX - 4, 5, 15, 3, 13].map(|tick| {
        let telemetry = Telemetry {
            tick,
            ..Telemetry::default()
        };
        clock.stamp(telemetry).time_s
    });
    assert_eq!(times, [0.0, 0.04, 0.06, 0.08, 0.1, 0.12]);
}

#[test]
fn a_file_beyond_the_limit_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len((4 << 30) + 1).unwrap();
    let error = Reader::open(file.path()).err().unwrap();
    assert!(error.to_string().contains("larger than"), "{error}");
}
