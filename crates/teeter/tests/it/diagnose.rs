use std::fs;

use serde_json::Value;

use crate::teeter;

#[test]
fn a_fall_is_explained_kept_and_read_again() {
    let folder = tempfile::tempdir().unwrap();
    let run = |args: &str| teeter(folder.path(), &args.split(' ').collect::<Vec<_>>());
    let ran = run("diagnose --sim --native --cause push --save a.toml --csv a.csv --report a.html");
    assert_eq!(ran.code, Some(0), "{}", ran.stderr);
    for words in ["Pitch, degrees", "It was pushed", "Evidence", "Remedy"] {
        assert!(ran.stdout.contains(words), "{}", ran.stdout);
    }
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    let format_1 = "time_s,pitch_rad,pitch_rate_rad_s,speed_rad_s,buzz_rad_s,forward_m_s2,shake_g,\
                    limited,stall,sensor_gap,in_hand,driven,battery_sag,format\n";
    assert!(read("a.csv").starts_with(format_1));
    assert!(read("a.html").contains("<polyline"));
    run("diagnose --sim --native --cause stall --report b.html");
    assert!(read("b.html").contains("<code>teeter ") && !read("b.html").contains('`'));
    let json: Value = serde_json::from_str(&run("diagnose a.toml --json").stdout).unwrap();
    assert_eq!(json["cause"], "push");

    let kept = read("a.toml");
    assert_eq!(run("diagnose a.toml --csv ./a.toml --yes").code, Some(2));
    assert_eq!(read("a.toml"), kept);
    let unwritable = run("diagnose a.toml --csv missing/a.csv --json");
    assert!(serde_json::from_str::<Value>(&unwritable.stdout).unwrap()["error"].is_string());
    fs::write(
        folder.path().join("b.toml"),
        kept.replacen("\"01", "\"00", 1),
    )
    .unwrap();
    assert_eq!(run("diagnose b.toml").code, Some(2));
    let ran = run("diagnose a.html");
    assert_eq!(ran.code, Some(2));
    assert!(ran.stderr.contains("time_s"), "{}", ran.stderr);
}

#[test]
fn no_record_and_no_fall_are_said_plainly() {
    let folder = tempfile::tempdir().unwrap();
    let run = |args: &str| teeter(folder.path(), &args.split(' ').collect::<Vec<_>>());
    let ran = run("diagnose --sim --native");
    assert!(
        ran.stdout.starts_with("There is no record"),
        "{}",
        ran.stdout
    );
    run("monitor --sim --native --seconds 0.3 --record run.csv");
    let ran = run("diagnose run.csv");
    assert!(ran.stdout.starts_with("There is no fall"), "{}", ran.stderr);
}

#[test]
fn the_twins_fault_is_told_in_words() {
    let folder = tempfile::tempdir().unwrap();
    for cause in ["push", "stall", "power", "sensor", "gains_too_high"] {
        let args = ["diagnose", "--sim", "--native", "--cause", cause];
        let told = teeter(folder.path(), &args).stderr;
        assert!(told.contains("twin's fault"), "{told}");
        assert!(!told.contains(['{', '[']), "{told}");
    }
}

#[cfg(unix)]
#[test]
fn a_record_and_a_recording_can_come_through_a_pipe() {
    let folder = tempfile::tempdir().unwrap();
    let run = |args: &str| teeter(folder.path(), &args.split(' ').collect::<Vec<_>>());
    run("diagnose --sim --native --cause push --save fall");
    run("monitor --sim --native --seconds 0.3 --record recording");
    for (file, words) in [("fall", "It was pushed"), ("recording", "There is no fall")] {
        let piped = std::process::Command::new("sh")
            .args(["-c", r#"cat "$1" | "$0" diagnose /dev/stdin 2>&1"#])
            .args([env!("CARGO_BIN_EXE_teeter"), file])
            .current_dir(folder.path())
            .output();
        let printed = String::from_utf8(piped.unwrap().stdout).unwrap();
        assert!(printed.contains(words), "{printed}");
    }
}

#[test]
fn a_scenario_runs_with_the_settings_of_an_eeprom() {
    let folder = tempfile::tempdir().unwrap();
    let run = |args: &str| {
        let args = format!("{args} --sim --native --eeprom chip");
        teeter(folder.path(), &Vec::from_iter(args.split(' '))).stdout
    };
    assert!(run("diagnose --scenario stand").starts_with("There is no record"));
    run("settings set angle_kp=60");
    assert!(run("diagnose --scenario stand").contains("Remedy"));
}

#[test]
fn a_recording_that_was_cut_short_is_read_with_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let run = |args: &str| teeter(folder.path(), &Vec::from_iter(args.split(' ')));
    run("monitor --sim --native --seconds 0.3 --record run.csv");
    let path = folder.path().join("run.csv");
    let whole = fs::read_to_string(&path).unwrap();
    fs::write(&path, &whole[..whole.len() - 20]).unwrap();
    let ran = run("diagnose run.csv");
    assert!(ran.stdout.starts_with("There is no fall"), "{}", ran.stderr);
    assert!(
        ran.stderr
            .contains(&format!("line {}", whole.lines().count()))
    );
}

#[test]
fn a_push_that_runs_off_the_records_scale_is_still_a_push() {
    let folder = tempfile::tempdir().unwrap();
    for (at_s, impulse_n_s) in [(8.02, 2.0), (8.04, 1.6), (8.0, 2.5), (8.04, -2.0)] {
        let scenario = format!(
            "duration_s = 10\nevent = [{{ at_s = {at_s}, push = {{ impulse_n_s = {impulse_n_s} }} }}]\n"
        );
        fs::write(folder.path().join("a.toml"), scenario).unwrap();
        let ran = teeter(
            folder.path(),
            &["diagnose", "--sim", "--native", "--scenario", "a.toml"],
        );
        assert!(ran.stdout.contains("It was pushed"), "{}", ran.stdout);
    }
}
