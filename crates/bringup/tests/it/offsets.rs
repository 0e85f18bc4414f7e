use std::path::PathBuf;

use bringup::offsets::{Error, Offsets, parse};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

const OURS: [i16; 6] = [-1204, 388, 1710, 41, -7, 0];
const SETTERS: [&str; 6] = ["XAccel", "YAccel", "ZAccel", "XGyro", "YGyro", "ZGyro"];

fn calls(arguments: [impl ToString; 6]) -> String {
    let call = |(axis, value): (&str, String)| format!("  mpu.set{axis}Offset({value});\n");
    let pairs = SETTERS.into_iter().zip(arguments.map(|a| a.to_string()));
    pairs.map(call).collect()
}

fn row(values: [i16; 6], decimals: &str, gap: &str) -> String {
    values.map(|value| format!("{value}{decimals}")).join(gap)
}

/// A line of IMU_Zero's search, in which the low end reads nearer the target on even axes.
fn brackets(values: [i16; 6], width: i32) -> String {
    let group = |axis: usize| {
        let (value, target) = (i32::from(values[axis]), if axis == 2 { 16384 } else { 0 });
        let (low, reading) = [(value, target - 1), (value - width, target - 7)][axis % 2];
        format!("[{low},{}] --> [{reading},{}]", low + width, reading + 8)
    };
    format!(".... {}\r\n", [0, 1, 2, 3, 4, 5].map(group).join("\t"))
}

/// Each program's output.
fn logs(values: [i16; 6]) -> Vec<String> {
    let headings = "//   X Accel  Y Accel  Z Accel   X Gyro   Y Gyro   Z Gyro";
    let (printed, rough) = (row(values, ".00000", ",\t"), row([9; 6], ".00000", ",\t"));
    vec![
        format!(
            ">*...\n{headings}\n//OFFSETS   {}\n",
            row(values, "", ",  ")
        ),
        format!(">...\n\n{headings}\n// OFFSETS\t{printed}\n"),
        format!("Initializing DMP...\r\n>**....>....{printed}\n\nypr\t1.5\t0.2\t-3.0\n"),
        format!(">.\nat 600 Readings\r\n{rough}\n\n>.>.700 Total Readings\r\n{printed}\n"),
        format!(
            "expanding:\n{}{}",
            brackets(values, 500),
            brackets(values, 1)
        ),
        format!(
            "at 600 Readings\n{rough}\n{}-- done --\n",
            brackets(values, 1)
        ),
        format!(
            "Sensor readings with offsets:\t2\t-1\t16380\t0\t1\t0\nYour offsets:\t{}\n\
             Check that they're close to 0 0 16384 0 0 0\nUse mpu.setXAccelOffset(youroffset)\n",
            row(values, "", "\t")
        ),
        format!(
            "1\t2\t16000\t4\t5\t6\nOffsets: {}\n7 8 16001 9 1 2\n",
            row(values, "", " ")
        ),
        row(values, "", "; "),
    ]
}

#[track_caller]
fn reads(text: &str, expected: Offsets) {
    assert_eq!(
        parse(text).map(|found| found.offsets),
        Ok(expected),
        "{text}"
    );
}

#[track_caller]
fn refuses(text: &str, words: &str) {
    let message = parse(text).unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

#[track_caller]
fn warns(text: &str, words: &str) {
    let warnings = parse(text).unwrap().warnings.join("\n");
    assert!(warnings.contains(words), "{warnings}");
}

#[test]
fn follows_names_to_the_setters() {
    let plain = calls(OURS);
    let indexed = calls([0, 1, 2, 3, 4, 5].map(|at| format!("t[{at}]")));
    let fields = calls(["t.a[0]", "t.a[1]", "t.a[2]", "t.p", "t.q", "t.r"]);
    let other = calls([1; 6]);
    for sketch in [
        plain.replace("mpu.", "this->imu -> ").to_uppercase(),
        plain.replace('(', " (\n").replace("GyroOffset", "GyroOffsetUser"),
        format!("/* {other} */ puts(\"mpu.setXGyroOffset(3); //\"); {plain} // Your offsets: 1 2 3 4 5 6"),
        format!("#if 0\n{other}#else\n{plain}#endif\n{plain}"),
        format!("#define N 2\n#if N == 1\n{other}#elif N == 2 && !defined(X)\n{plain}#else\n{other}#endif"),
        format!("//#define OLD\n#include \"MPU6050.h\"\n#ifdef OLD\n{other}#else\n{plain}#endif"),
        calls(["0xFB4C", "0x184", "(int16_t) 1710L", "40 + 1", "(int)-7", "-0"]),
        calls(["-0x4B4", "int16_t(388)", "1710.0f", "051", "static_cast<int>(1 - 2 * 4)", "+0"]),
        "#define AX (-1204)\n#define AY \\\n 388\nconst int az = 1710, gx = 41; int gy{-7}, gz = 0;\n"
            .to_owned() + &calls(["AX", "AY", "az", "gx", "gy", "gz"]),
        format!("int t[] = {{\n-1204, 388, 1710, 41, -7, 0\n}};\nint u[] = {{\n1,2,3,4,5,6\n}};\n{indexed}"),
        format!("int t[6]; t[0]=-1204; t[1]=388; t[2]=1710; t[3]=41; t[4]=-7; t[5]=0; {indexed}"),
        format!("const int mine[6] PROGMEM = {{-1204,388,1710,41,-7,0}};\n\
                 void load(MPU6050 &mpu, const int *t) {{ {indexed} }} void setup() {{ load(m, mine); }}"),
        "enum { GX, GY, GZ, AX = 3, AY, AZ }; int t[2][6] = {{0}, {41, -7, 0, -1204, 388, 1710}};".to_owned()
            + &calls(["AX", "AY", "AZ", "GX", "GY", "GZ"].map(|at| format!("t[1][{at}]"))),
        format!("struct T {{ int p, q, r; int a[3]; }}; T t = {{41, -7, 0, {{-1204, 388, 1710}}}}; {fields}"),
        format!("T t = {{.r = 0, .a = {{-1204, 388, 1710}}, .q = -7, .p = 41}}; {fields}"),
    ] {
        reads(&sketch, OURS.map(Some));
    }
    reads(
        "imu.setZAccelOffset(−5);",
        [None, None, Some(-5), None, None, None],
    );
}

#[test]
fn obeys_headings_and_reads_its_own_json() {
    reads("gx,gy,gz,ax,ay,az\n41,-7,0,-1204,388,1710", OURS.map(Some));
    reads(
        "robot;ax;ay;az;gx;gy;gz;note\n2;-1204;388;1710;41;-7;0;warm",
        OURS.map(Some),
    );
    reads("(-1204, 388, 1710, 41, -7, 0)", OURS.map(Some));
    let partial = [None, None, Some(900), Some(1), Some(-2), Some(3)];
    reads("{\"offsets\": [null, null, 900, 1, -2, 3]}\n", partial);
}

#[test]
fn takes_the_last_of_runs_that_nearly_agree() {
    let near = [-1210, 390, 1700, 42, -7, 1];
    for (first, second) in logs(near).iter().zip(logs(OURS)).take(8) {
        let log = format!("{first}Initializing I2C devices...\n{second}");
        reads(&log, OURS.map(Some));
        warns(&log, "2 results");
    }
}

#[test]
fn refuses_an_ambiguous_file_and_names_the_conflict() {
    let far = [-1204, 388, 1100, 41, -7, 0];
    for (first, second) in logs(far).iter().zip(logs(OURS)) {
        let log = format!("{first}\nInitializing I2C devices...\n{second}");
        refuses(&log, "az is 1100 on line");
    }
    let (ours, other) = (calls(OURS), calls(far));
    refuses(
        &format!("{ours}{other}"),
        "az is 1710 on line 3 and 1100 on line 9",
    );
    refuses(&format!("{ours}{}", logs(far)[0]), "az is 1710");
    refuses(
        &format!("#ifdef ESP32\n{ours}#else\n{other}#endif"),
        "az is 1710",
    );
    refuses(
        &format!("#include \"mine.h\"\n#ifdef B\n{ours}#else\n{other}#endif"),
        "az is 1710",
    );
    refuses(
        "int g = 1;\ng = 2;\nm.setXGyroOffset(g);",
        "g is 1 on line 1 and 2 on line 2",
    );
    refuses(
        "#define G 1\n#define G 2\nm.setXGyroOffset(G);",
        "G is 1 on line 1 and 2 on line 2",
    );
}

#[test]
fn refuses_what_is_no_register_value() {
    for value in ["32768", "-32768", "0x10000", "1.5", "1e30"] {
        refuses(&format!("m.setYGyroOffset({value});"), "whole number");
    }
    refuses("Your offsets: 1 2 nan 4 5 6", "az is NaN");
    refuses("Your offsets: 1 2 3 4 5", "six offsets");
    refuses("(1204),388,1710,41,(7),0", "may be negative");
    refuses("ax,ay,az,gx,gy,gz\n1,2,n/a,4,5,6", "line 2");
    refuses(
        &(brackets([0; 6], 0) + &brackets(OURS, 125)),
        "had not finished",
    );
    refuses("m.setXGyroOffset(trim);", "`trim` gets no value");
    refuses(
        "int t[1] = {0}; EEPROM.get(0, t); m.setXGyroOffset(t[0]);",
        "changes as",
    );
    refuses("int g = 0; g -= mean; m.setXGyroOffset(g);", "changes as");
    refuses("int t[1] = {4}; m.setXGyroOffset(t[1]);", "lacks the value");
    assert_eq!(
        parse("float gyro_offset[6] = {\n1, 2, 3, 4, 5, 6\n};"),
        Err(Error::NeverSet)
    );
    assert_eq!(parse("a/g:\t1\t2\t16000\t4\t5\t6\n"), Err(Error::NotFound));
    assert_eq!(parse(""), Err(Error::NotFound));
}

#[test]
fn circles_and_bombs_end() {
    refuses("int a = b, b = a; m.setXGyroOffset(a);", "circle");
    refuses("#define A A A A A A\nm.setXGyroOffset(A);", "too large");
    let doubling: String = (0..28)
        .map(|n| format!("int v{} = v{n} + v{n};", n + 1))
        .collect();
    refuses(
        &format!("int v0 = 0; {doubling} m.setXGyroOffset(v18);"),
        "too deeply",
    );
    let (open, close) = ("(".repeat(50_000), ")".repeat(50_000));
    refuses(&format!("m.setXGyroOffset({open}1{close});"), "too deeply");
}

#[test]
fn warns_of_values_that_are_probably_wrong() {
    warns(&calls([5, 6, 1788, 220, 76, -85]), "MPU6050_DMP6");
    warns(&calls([0; 6]), "factory's trim");
    warns(&calls([41, -7, 3, -1204, 388, 1710]), "order");
    warns(&logs(OURS)[2], "Electronic Cats");
    warns(&(calls(OURS) + "mpu.CalibrateAccel(6);"), "CalibrateAccel");
    warns(
        &(logs(OURS)[3].clone() + &brackets(OURS, 500)),
        "had not finished",
    );
    assert_eq!(parse(&calls(OURS)).unwrap().warnings, [""; 0]);
}

#[test]
fn reads_the_collected_samples() {
    let Some(folder) = std::env::var_os("TEETER_SHARED").map(PathBuf::from) else {
        return eprintln!("skipped: TEETER_SHARED is not set");
    };
    let read = |name| text::read(&folder.join("formats").join(name), 1 << 20).unwrap();
    let index = read("README.md");
    let rows = index.lines().filter(|line| line.starts_with("| `offsets-"));
    let rows: Vec<Vec<&str>> = rows.map(|row| row.split('|').collect()).collect();
    assert!(rows.len() >= 10);
    for cells in rows {
        let mut values = cells[3].split([',', '.', ':', '(']);
        let expected = [(); 6].map(|()| values.next().unwrap().trim().parse().ok());
        reads(&read(cells[1].trim_matches([' ', '`'])), expected);
    }
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::with_cases(300) })]

    #[test]
    fn any_values_survive_any_layout_and_any_monitor(
        values in prop::array::uniform6(-32767..=32767i16),
        layout in 0..10usize,
        stamp in prop::sample::select(&["", "14:02:59.120 -> ", "[2031-01-02 03:04:05.678] ", "9:15:00.001 > ", "[12:00:01] ", "\x1b[32m", "  "][..]),
        ending in prop::sample::select(&["\n", "\r\n", "\r", " \n\n"][..]),
        space in prop::sample::select(&["\t", " ", "    "][..]),
        upper in any::<bool>(),
    ) {
        let clean = logs(values).get(layout).cloned().unwrap_or_else(|| calls(values));
        let text = format!("--- Terminal on COM3 | 115200 8-N-1\n{clean}").replace('\t', space);
        let text: String = text.lines().map(|line| format!("{stamp}{line}{ending}")).collect();
        reads(&if upper { text.to_uppercase() } else { text }, values.map(Some));
    }

    #[test]
    fn no_jumble_panics(words in prop::collection::vec(prop::sample::select(&[
        "m.setXGyroOffset(", "(", ")", "[", "]", "{", "}", ";", ",", "=", "-", "/", "&", ".", "a", "b", "0x", "08", "1", "é",
        "\n#define ", "\n#if ", "\n#else", "\n#endif", "\n", "\"", "/*", "\\", "enum", "struct", "int", "<", " ", "Offsets:", "-->",
    ][..]), 0..60)) {
        let text = words.concat();
        let _ = bringup::dmp::parse(text.as_bytes());
        if let Err(error) = parse(&format!("{text}\nm.setXGyroOffset(a);")) {
            prop_assert!(!error.to_string().is_empty());
        }
    }
}

#[test]
fn a_sketchs_code_counts_before_its_comments() {
    let stale = format!("// Your offsets: {}\n", row([1, 2, 3, 4, 5, 6], "", "\t"));
    let sketch =
        |code: &str| parse(&format!("{stale}{code}\nvoid setup() {{ mpu.begin(); }}")).unwrap();
    let ours = row(OURS, "", ", ");
    for code in [
        format!("#define OFFSETS {ours}"),
        format!("//#define OFFSETS 6,5,4,3,2,1\n#define OFFSETS {ours}"),
        calls(OURS),
    ] {
        assert_eq!(sketch(&code).offsets, OURS.map(Some), "{code}");
    }
    assert!(sketch("").warnings[0].contains("comment, on line 1"));
}

#[test]
fn a_search_reads_however_its_lines_were_wrapped() {
    let log = brackets(OURS, 40) + &brackets(OURS, 1);
    for width in 20..120 {
        let pieces = log.lines().flat_map(|line| line.as_bytes().chunks(width));
        let wrapped = Vec::from_iter(pieces).join(&b'\n');
        let found = parse(&text::decode(&wrapped)).map(|found| found.offsets);
        assert_eq!(found, Ok(OURS.map(Some)), "{width}");
    }
}

#[test]
fn offsets_that_are_named_one_by_one_are_read_with_a_warning() {
    let forms: [fn(&str, &str, i16) -> String; 5] = [
        |axis, part, value| format!("{axis}{part}: {value}\n"),
        |axis, part, value| format!("{part} {axis} offset = {value}, "),
        |axis, part, value| format!("#define {}_OFFSET_{axis} {value}\n", part.to_uppercase()),
        |axis, part, value| format!("#define MPU6050_{axis}_{part}_OFFSET ({value}) // was 7\n"),
        |axis, part, value| format!("const int16_t {}{axis}_offset = {value};\n", &part[..1]),
    ];
    for form in forms {
        let line = |at: usize| form(&SETTERS[at][..1], &SETTERS[at][1..], OURS[at]);
        let notes = format!("robot 2\n{}", [5, 0, 1, 2, 3, 4].map(line).concat());
        let found = parse(&notes).unwrap();
        assert_eq!(found.offsets, OURS.map(Some), "{notes}");
        assert!(found.warnings[0].contains("subtracts"));
        assert!(parse(&[0, 1, 2, 3, 4].map(line).concat()).is_err());
        let twice = parse(&(notes.clone() + &form("X", "Gyro", 9)));
        assert!(matches!(twice, Err(Error::Conflict { .. })));
        assert_eq!(
            parse(&(notes + "\n#define OFFSET\nvoid loop() { read(); }")),
            Err(Error::NeverSet)
        );
    }
}
