//! The commands on a robot that is not wired as the paper's.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::{Ran, teeter};

fn run(folder: &Path, line: &str) -> Ran {
    let mut ran = teeter(folder, &Vec::from_iter(line.split(' ')));
    ran.stderr =
        Vec::from_iter(ran.stderr.split_whitespace().filter(|word| *word != "│")).join(" ");
    ran
}

#[test]
fn what_confirms_the_pins_of_a_new_board_and_what_does_not() {
    for (command, confirmed) in [
        ("settings preset cnc-shield", "on"),
        ("settings set a_step_pin=d9", "on"),
        ("settings set start_held=off", "on"),
        ("arm", "on"),
        ("settings set angle_kp=600", "off"),
        ("settings reset --yes", "off"),
        ("settings set a_step_pin=d8", "off"),
        ("status", "off"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let on_twin = |line: &str| run(folder.path(), &format!("{line} --sim --native --eeprom e"));
        on_twin("flash");
        let ran = on_twin(command);
        let clashes = ran
            .stderr
            .contains("`a_step_pin` and `a_dir_pin` would both be D8");
        assert_eq!(
            (clashes, ran.code),
            if command.ends_with("d8") {
                (true, Some(2))
            } else {
                (false, Some(0))
            }
        );
        assert_eq!(
            on_twin("settings get pins_confirmed").stdout.trim(),
            confirmed,
            "{command}"
        );
    }
}

#[test]
fn sim_says_where_a_description_and_its_settings_disagree() {
    let folder = tempfile::tempdir().unwrap();
    let described = "[driver]\nmicrosteps = 32\n[wiring]\na_step_pin = 2\nb_reversed = true";
    fs::write(folder.path().join("mine.toml"), described).unwrap();
    let as_set = run(folder.path(), "sim stand --native --robot mine.toml");
    assert_eq!(as_set.code, Some(1));
    for words in [
        "`microsteps` is 8, not 32",
        "`a_step_pin` is d9, not d2",
        "`reverse_right` is off",
        "--doctor",
    ] {
        assert!(as_set.stderr.contains(words), "{}", as_set.stderr);
    }
    let doctored = run(
        folder.path(),
        "sim stand --native --robot mine.toml --doctor",
    );
    assert_eq!((doctored.code, doctored.stderr.as_str()), (Some(0), ""));
}

#[test]
fn tune_file_gives_the_pins_that_are_described_and_no_others() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("led.toml"), "[wiring]\nb_dir_pin = 13").unwrap();
    let refused = run(folder.path(), "tune file led.toml --native");
    assert!(
        refused.code == Some(2) && refused.stderr.contains("`b_dir_pin` is D13"),
        "{}",
        refused.stderr
    );
    assert_eq!(
        run(
            folder.path(),
            "tune file cnc-shield --native --uncertainty 0"
        )
        .code,
        Some(0)
    );
    let written = fs::read_to_string(folder.path().join("cnc-shield.tune.toml")).unwrap();
    assert!(
        written.contains("a_dir_pin = \"d5\"") && written.contains("enable_pin = \"d8\""),
        "{written}"
    );
    assert_eq!(
        tune::rig::pin_settings(&twin::files::robot("template").unwrap().params),
        []
    );
}

#[test]
fn a_person_can_rehearse_doctor_and_is_held_to_their_answers() {
    let rehearse = |a_way: &str| {
        let mut child = Command::new(env!("CARGO_BIN_EXE_teeter"))
            .args("doctor --sim --native --rehearse --robot yabr".split(' '))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let answers = format!(
            "yabr none a0 3 no left {a_way} 2 right forward 2 both both 80 170 30 battery both no "
        );
        child
            .stdin
            .take()
            .unwrap()
            .write_all(answers.replace(' ', "\n").as_bytes())
            .unwrap();
        child.wait_with_output().unwrap()
    };
    let right = rehearse("backward");
    let shown = String::from_utf8_lossy(&right.stderr);
    assert!(
        right.status.success() && shown.contains("You see: The left wheel's top went to the back"),
        "{shown}"
    );
    let reversed = |run: &std::process::Output| {
        String::from_utf8_lossy(&run.stdout).contains("Stored reverse_left")
    };
    assert_ne!(reversed(&right), reversed(&rehearse("forward")));
}
