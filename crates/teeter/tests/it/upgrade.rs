//! `flash` and `doctor`, on a robot that the first release set up.

use std::fs;
use std::path::Path;

use serde_json::Value;
use tempfile::TempDir;

use crate::teeter;

const TWIN: &str = "--sim --native --eeprom e";
const RELEASED: &[u8] = include_bytes!("release/stored/eeprom-new.bin");

fn released_robot() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("e"), RELEASED).unwrap();
    folder
}

fn run(folder: &Path, command: &str) -> String {
    let line = format!("{command} {TWIN}");
    let ran = teeter(folder, &Vec::from_iter(line.split(' ')));
    assert_eq!(ran.code, Some(0), "{line}: {}{}", ran.stdout, ran.stderr);
    ran.stdout
}

fn json(folder: &Path, command: &str) -> Value {
    serde_json::from_str(&run(folder, &format!("{command} --json"))).unwrap()
}

/// The names of the settings that are not at today's defaults.
fn own_settings(folder: &Path) -> Vec<String> {
    let differences = json(folder, "settings diff")["differences"].take();
    let rows = differences.as_array().unwrap().iter();
    rows.map(|row| row["name"].as_str().unwrap().into())
        .collect()
}

const CALIBRATION: [&str; 7] = [
    "balance_point_rad",
    "offset_ax",
    "offset_ay",
    "offset_az",
    "offset_gx",
    "offset_gy",
    "offset_gz",
];

#[test]
fn unattended_they_change_nothing_and_give_a_command_that_does() {
    let folder = released_robot();
    let folder = folder.path();
    let before = json(folder, "settings dump");
    let offer = json(folder, "flash")["new_defaults"].take();
    let command = offer["command"].as_str().expect("an offer");
    for line in ["flash", "flash --yes", "doctor", "doctor --yes"] {
        assert!(run(folder, line).contains(command), "{line}");
        assert_eq!(json(folder, line)["new_defaults"], offer, "{line}");
        assert_eq!(json(folder, "settings dump"), before, "{line}");
    }
    run(folder, command.strip_prefix("teeter ").unwrap());
    assert_eq!(own_settings(folder), CALIBRATION);
    assert_eq!(json(folder, "flash")["new_defaults"], Value::Null);
}

#[test]
fn a_tuned_robot_and_a_new_one_hear_nothing_of_it() {
    let (tuned, new) = (released_robot(), tempfile::tempdir().unwrap());
    run(tuned.path(), "settings set angle_kp=777 angle_kd=77");
    let before = json(tuned.path(), "settings dump");
    for folder in [tuned.path(), new.path()] {
        for line in ["flash", "doctor"] {
            assert!(!run(folder, line).contains("new defaults"), "{line}");
        }
    }
    assert_eq!(json(tuned.path(), "settings dump"), before);
}

#[cfg(unix)]
#[test]
fn at_a_terminal_only_a_yes_takes_them() {
    use std::io::Write;

    use serialport::{SerialPort, TTYPort};

    for command in ["flash", "doctor"] {
        let folder = released_robot();
        for (typed, taken) in [("\n", false), ("y\n", true)] {
            let (mut keyboard, terminal) = TTYPort::pair().unwrap();
            keyboard.write_all(typed.as_bytes()).unwrap();
            let output = std::process::Command::new(env!("CARGO_BIN_EXE_teeter"))
                .args([command, "--json"].into_iter().chain(TWIN.split(' ')))
                .current_dir(&folder)
                .stdin(fs::File::open(terminal.name().unwrap()).unwrap())
                .output();
            let json: Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
            assert_eq!(json["new_defaults"]["taken"], taken, "{command}");
            assert_eq!(
                own_settings(folder.path()) == CALIBRATION,
                taken,
                "{command}"
            );
        }
    }
}
