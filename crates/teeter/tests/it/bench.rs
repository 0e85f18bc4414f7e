//! `teeter bench`, `teeter model` and `--controller`.

use serde_json::{Value, json};
use tempfile::tempdir;

use crate::teeter;

#[test]
fn the_json_has_each_entrant_and_leaves_blanks() {
    let folder = tempdir().unwrap();
    let ran = teeter(
        folder.path(),
        &["bench", "--native", "--only", "move,tick", "--json"],
    );
    assert_eq!((ran.code, ran.stderr.as_str()), (Some(0), ""));
    let json: Value = serde_json::from_str(&ran.stdout).unwrap();
    let figures = json["figures"].as_array().unwrap();
    let figure = |key| figures.iter().find(|figure| figure["key"] == key).unwrap();
    let blank = json!({ "value": null, "verdict": "not_measured" });
    assert_eq!((&json["passed"], figures.len()), (&json!(true), 5));
    assert_eq!(figure("tick_percent")["teeter"], blank);
    let distance = figure("distance_error_percent");
    assert_eq!(
        (&distance["must"], &distance["baseline"]),
        (&json!(1.0), &blank)
    );
    assert_eq!(distance["teeter"]["verdict"], "met");
}

#[test]
fn a_missed_target_is_said_plainly() {
    let folder = tempdir().unwrap();
    let slow = [
        "bench",
        "--native",
        "--only",
        "drive",
        "--set",
        "max_speed_rad_s=20",
    ];
    let ran = teeter(folder.path(), &slow);
    assert_eq!(ran.code, Some(1));
    assert!(ran.stdout.contains("MISSED") && ran.stdout.contains("meets 0 of 2"));
    let ran = teeter(folder.path(), &["bench", "--only", "wobble"]);
    assert!(ran.code == Some(2) && ran.stderr.contains("margins"));
}

#[test]
fn a_model_that_only_position_hold_upsets_has_no_step() {
    let folder = tempdir().unwrap();
    let args = ["model", "--set", "position_kp=5", "--json"];
    let json: Value = serde_json::from_str(&teeter(folder.path(), &args).stdout).unwrap();
    assert_eq!(
        (&json["stable"], &json["step"]),
        (&json!(false), &json!(null))
    );
}

#[cfg(unix)]
#[test]
fn the_python_example_passes_and_a_failure_keeps_the_last_run() {
    let folder = tempdir().unwrap();
    let example = concat!(
        "python3 '",
        env!("CARGO_MANIFEST_DIR"),
        "/../../examples/controller.py'"
    );
    let ran = teeter(folder.path(), &["sim", "--controller", example]);
    assert_eq!(ran.code, Some(0), "{}{}", ran.stdout, ran.stderr);
    let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(read("experiment.sim.html").contains("your controller"));
    let csv = read("experiment.sim.csv");
    let ran = teeter(folder.path(), &["sim", "--controller", "echo hello"]);
    assert!(
        ran.code == Some(2) && ran.stderr.contains("`hello`"),
        "{}",
        ran.stderr
    );
    assert_eq!(read("experiment.sim.csv"), csv);
}

#[test]
fn the_model_leaves_a_report_with_its_plots() {
    let folder = tempdir().unwrap();
    let ran = teeter(
        folder.path(),
        &["model", "--robot", "typical", "--out", "plots", "--json"],
    );
    let json: Value = serde_json::from_str(&ran.stdout).unwrap();
    let page =
        std::fs::read_to_string(folder.path().join(json["report"].as_str().unwrap())).unwrap();
    for words in [
        "Bode plot: gain",
        "Bode plot: phase",
        "All poles",
        "Speed after a step",
    ] {
        assert!(page.contains(words), "{words}");
    }
}

#[cfg(unix)]
#[test]
fn a_controller_has_a_column_and_a_broken_one_is_an_error() {
    let folder = tempdir().unwrap();
    let example = concat!(
        "python3 '",
        env!("CARGO_MANIFEST_DIR"),
        "/../../examples/controller.py'"
    );
    let bench = |controller| {
        teeter(
            folder.path(),
            &[
                "bench",
                "--native",
                "--only",
                "margins",
                "--json",
                "--controller",
                controller,
            ],
        )
    };
    let json: Value = serde_json::from_str(&bench(example).stdout).unwrap();
    let [gain_up, _, delay] = [0, 1, 2].map(|row| &json["figures"][row]["controller"]);
    assert!(
        gain_up["verdict"] == "not_measured" && delay["value"].is_number(),
        "{json}"
    );
    let ran = bench("echo hello");
    assert!(
        ran.code == Some(2) && ran.stderr.contains("`hello`"),
        "{}",
        ran.stderr
    );
}
