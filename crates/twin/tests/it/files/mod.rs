//! Robot and scenario files.

mod manual;
mod mistakes;

use std::fs;

use plant::Params;
use plant::Rng;
use plant::params::DriverKind;
use protocol::settings::Setting;
use twin::files::{self, Error, ROBOTS, RobotFile, SCENARIOS};
use twin::scenario::Scenario;

/// Files of the first format must always be read.
const FORMAT_1: &str = include_str!("format-1.toml");

pub fn parse(text: &str) -> Result<Scenario, Error> {
    Scenario::parse("test.toml".as_ref(), text, None)
}

#[test]
fn a_robot_file_of_format_1_still_reads() {
    let text = "format = 1\nabout = \"Mine\"\n\
                [body]\nmass_kg = 1.6\ncom_height_m = 0.09\n[wheels]\ndiameter_m = 0.1\n\
                [motor]\ntorque_n_m_a = 0.2\n[driver]\nmicrosteps = 16\n[power]\nbattery_v = 12\n\
                [sensor]\nup = \"-z\"\n[wiring]\nswapped = true\nenable_wired = false\n[radio]\nbaud = 9600\n\
                [settings]\nmicrosteps = 16\n";
    let RobotFile {
        params, settings, ..
    } = RobotFile::parse("mine".as_ref(), text).unwrap();
    assert_eq!((params.body.mass_kg, params.radio.baud), (1.6, 9600));
    assert!(params.wiring.swapped && !params.wiring.enable_wired);
    assert!(settings.contains(&(Setting::Microsteps, 16.0)));
}

#[test]
fn the_shipped_reference_robot_is_the_default() {
    let robot = files::robot("reference").unwrap();
    assert_eq!((robot.params, robot.settings), (Params::default(), vec![]));
}

#[test]
fn every_file_reads_back_as_it_was_written() {
    for text in SCENARIOS.iter().map(|(_, text)| *text).chain([FORMAT_1]) {
        let scenario = parse(text).unwrap();
        let again = parse(&scenario.to_toml()).unwrap();
        assert_eq!(
            Scenario {
                robot_name: scenario.robot_name.clone(),
                ..again
            },
            scenario
        );
    }
    for (name, _) in ROBOTS {
        let robot = files::robot(name).unwrap();
        let mut again = RobotFile::parse(name.as_ref(), &robot.to_toml()).unwrap();
        again
            .settings
            .sort_by_key(|change| robot.settings.iter().position(|first| first == change));
        assert_eq!(again, robot);
    }
}

#[test]
fn changes_are_laid_over_each_other_in_order() {
    let scenario = parse(FORMAT_1).unwrap();
    assert_eq!(scenario.events.len(), 14);
    assert_eq!(scenario.robot.body.mass_kg, 1.6);
    assert!(!scenario.robot.wiring.enable_wired);
    let setting = |setting| scenario.settings[&setting];
    assert_eq!(
        [Setting::EnablePin, Setting::AngleKp, Setting::AngleKd].map(setting),
        [0.0, 1150.0, 120.0]
    );

    let other =
        RobotFile::parse("other".as_ref(), "body = { mass_kg = 2, depth_m = 0.1 }").unwrap();
    let robot = Scenario::parse("test".as_ref(), FORMAT_1, Some(&other))
        .unwrap()
        .robot;
    assert_eq!(
        (
            robot.body.mass_kg,
            robot.body.depth_m,
            robot.wiring.enable_wired
        ),
        (1.6, 0.1, true)
    );
}

#[test]
fn a_file_from_notepad_reads_like_a_clean_one() {
    let folder = tempfile::tempdir().unwrap();
    let text = "\u{feff}[Body]\r\nMass_kg = 2\r\n\r\n[DRIVER]\r\nkind = 'DRV8825'\r\n";
    let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    fs::write(folder.path().join("Mine.toml"), bytes).unwrap();
    fs::write(folder.path().join("run.toml"), "robot.base = 'Mine.toml'").unwrap();
    let robot = files::scenario(folder.path().join("run.toml"), None)
        .unwrap()
        .robot;
    assert_eq!(
        (robot.body.mass_kg, robot.driver.kind),
        (2.0, DriverKind::Drv8825)
    );
}

#[test]
fn what_is_beyond_a_limit_is_refused() {
    let events = |count| "[[event]]\nat_s = 1\nlet_go = true\n".repeat(count);
    let expectations = |count| "[[expect]]\nupright = true\n".repeat(count);
    assert!(parse(&events(10_000)).is_ok() && parse(&expectations(1_000)).is_ok());
    assert!(parse(&events(10_001)).is_err() && parse(&expectations(1_001)).is_err());
    assert!(parse(&format!("title = {}", "[".repeat(100_000))).is_err());

    // Reading all of this would take minutes.
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(1 << 36).unwrap();
    let errors = [
        files::scenario(file.path(), None).unwrap_err(),
        files::robot(file.path()).unwrap_err(),
    ];
    for error in errors {
        assert!(error.to_string().contains("larger than"), "{error}");
    }
}

#[test]
fn damaged_files_are_refused_or_run_and_never_panic() {
    const WORDS: [&str; 14] = [
        "nan",
        "-inf",
        "1e300",
        "-1",
        "0",
        "1e-300",
        "true",
        "{}",
        "[]",
        "\"é\\u001b\"",
        "[[1]]",
        "1979-05-27",
        "99999999999999999999",
        "0.0004",
    ];
    let mut random = Rng::new(1);
    let mut below = |count: usize| random.below(count);
    let (mut ran, mut refused) = (0, 0);
    for _ in 0..1500 {
        let mut words: Vec<&str> = FORMAT_1.split(' ').collect();
        let at = below(words.len() - 1) + 1;
        let (value, _) = words[at].split_once(['\n', ',']).unwrap_or((words[at], ""));
        let changed = words[at].replacen(value, WORDS[below(WORDS.len())], 1);
        words[at] = &changed;
        match parse(&words.join(" ")) {
            Ok(scenario) => ran += scenario.run(twin::Firmware::Native).checks.len(),
            Err(error) => {
                assert!(!format!("{:?}", miette::Report::new(error)).contains("é\u{1b}"));
                refused += 1;
            }
        }
    }
    assert!(ran > 50 && refused > 1000, "{ran} ran, {refused} refused");
}
