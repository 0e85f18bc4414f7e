//! `teeter compare`.

use std::fs;

use serde_json::Value;
use tempfile::tempdir;

use crate::teeter;

const RECORDING: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/tests/it/release/stored/recording.csv"
);
const HEADER: &str =
    "time_s,pitch_rad,pitch_rate_rad_s,travel_m,yaw_rad,left_command_rad_s,right_command_rad_s\n";

#[test]
fn runs_and_recordings_share_each_plot() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    teeter(folder, &["sim", "push", "--native"]);
    let rows = [
        "0,0.1,0,1,0,0,0",
        "1,-0.1,0,1.5,0,0,0",
        "2,0.8,0,9,0,0,0",
        "3,0,0,9,0,0,0",
    ];
    fs::write(folder.join("a&b.csv"), HEADER.to_owned() + &rows.join("\n")).unwrap();
    let ran = teeter(
        folder,
        &["compare", "a&b.csv", "push.sim.csv", RECORDING, "--json"],
    );
    let json: Value = serde_json::from_str(&ran.stdout).unwrap();
    let figure = |key: &str| json["runs"][0][key].as_f64().unwrap();
    assert_eq!(
        ["upright_s", "fell_at_s", "travel_m"].map(figure),
        [1.0, 2.0, 0.5]
    );
    assert!((figure("pitch_rms_deg") - 0.1_f64.to_degrees()).abs() < 1e-9);
    let page = fs::read_to_string(folder.join(json["report"].as_str().unwrap())).unwrap();
    assert_eq!(
        page.matches("<polyline").count(),
        3 * page.matches("<figure").count()
    );
    assert!(page.contains("a&amp;b") && page.contains("<figure"));
}

#[test]
fn a_file_that_is_no_run_is_named() {
    let folder = tempdir().unwrap();
    for (content, words) in [
        ("a,b\n1,2\n", "no column `time_s`"),
        (HEADER, "too few rows"),
    ] {
        fs::write(folder.path().join("x.csv"), content).unwrap();
        let ran = teeter(folder.path(), &["compare", RECORDING, "x.csv"]);
        assert!(
            ran.code == Some(2) && ran.stderr.contains(words) && ran.stderr.contains("x.csv"),
            "{}",
            ran.stderr
        );
    }
}
