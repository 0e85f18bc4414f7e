//! The files that people write for teeter, and the columns of those that it writes for them.

use super::{Facts, Folder, keeps, listed};

/// An unknown key is refused, so a file that runs has been read whole.
#[test]
fn robot_and_scenario_files_are_read_whole() {
    let folder = Folder::new();
    let outcome = folder.json("sim scenario.toml --native");
    let findings = outcome["checks"][0]["findings"].as_array().unwrap();
    assert_eq!((&outcome["seed"], findings.len()), (&7.into(), 45));
    assert_eq!(
        folder.json("sim failure.toml --native")["seed"],
        336_766_188
    );
    folder.json("model --robot template.toml");

    let settings =
        folder.json("settings get microsteps battery_pin --sim --native --robot robot.toml");
    assert_eq!(
        settings,
        serde_json::json!({ "microsteps": 16, "battery_pin": "a1" })
    );
    let status = folder.json("status --sim --native --robot robot.toml");
    assert_eq!(
        [&status["sensor_id"], &status["sensor_address"]],
        [0x72, 0x69]
    );
}

#[test]
fn every_choice_in_them_is_taken() {
    let folder = Folder::new();
    for choice in listed("file-choices.txt") {
        folder.write("a.toml", format!("duration_s = 0.1\n{choice}"));
        let ran = folder.run("sim a.toml --native");
        assert_eq!(ran.code, Some(0), "{choice}: {}", ran.stderr);
    }
}

#[test]
fn an_answers_file_is_obeyed() {
    let report = Folder::new().json("doctor --sim --native --answers answers.txt");
    assert_eq!(report["passed"], true);
    assert_eq!(
        [
            &report["stored"]["wheel_radius_m"],
            &report["stored"]["track_m"]
        ],
        [0.042, 0.18]
    );
}

#[test]
fn every_csv_keeps_its_columns() {
    let folder = Folder::new();
    let mut facts = Facts::new();
    for (line, file) in [
        ("sim scenario.toml --native", "scenario.sim.csv"),
        (
            "monitor --sim --native --seconds 0.1 --record",
            "monitor.csv",
        ),
        ("diagnose fall.toml --csv", "diagnose.csv"),
    ] {
        let named = if line.starts_with("sim") { "" } else { file };
        folder.json(&format!("{line} {named}"));
        let csv = folder.read(file);
        let columns = csv.lines().next().unwrap().split(',');
        facts.extend(columns.map(|column| format!("{file} {column}")));
    }
    keeps("columns.txt", &facts);
}
