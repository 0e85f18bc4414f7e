//! `teeter model` and `teeter tune`.

use std::fs;
use std::path::Path;

use serde_json::Value;
use tempfile::tempdir;

use crate::teeter;

fn json(folder: &Path, line: &str) -> Value {
    let args: Vec<_> = line.split(' ').chain(["--json"]).collect();
    let ran = teeter(folder, &args);
    assert_eq!(ran.code, Some(0), "{}{}", ran.stdout, ran.stderr);
    serde_json::from_str(&ran.stdout).unwrap()
}

fn stored(folder: &Path, name: &str) -> f64 {
    let ran = teeter(
        folder,
        &[
            "settings", "get", name, "--sim", "--native", "--eeprom", "e",
        ],
    );
    ran.stdout.trim().parse().unwrap()
}

#[test]
fn model_tells_stable_from_unstable() {
    let here = Path::new(".");
    let model = json(here, "model --robot template");
    assert_eq!(model["stable"], true);
    assert_eq!(
        model["state_space"]["a"][1][0],
        json(here, "model")["toppling_per_s2"]
    );
    let printed = teeter(
        here,
        &["model", "--preset", "paper", "--set", "speed_kp=0.1"],
    );
    assert!(
        printed.stdout.contains("It is unstable."),
        "{}",
        printed.stdout
    );
}

/// One that the defaults suit badly.
const LOW_ROBOT: &str =
    "format = 1\n[body]\nmass_kg = 2.0\ncom_height_m = 0.05\n[wheels]\ndiameter_m = 0.1\n";

#[test]
fn a_description_gives_a_settings_file_a_page_and_a_tuned_robot() {
    let folder = tempdir().unwrap();
    let here = folder.path();
    fs::write(here.join("low.toml"), LOW_ROBOT).unwrap();
    let tuned = json(here, "tune file low.toml --keep --sim --native --eeprom e");
    let push = |side: &str| tuned[side]["median_push_ns"].as_f64().unwrap();
    assert!(push("after") > 1.1 * push("before"), "{}", push("after"));
    assert_eq!(tuned["trial"]["state"], "saved");
    assert_eq!(stored(here, "wheel_radius_m"), 0.05);

    let file = fs::read_to_string(here.join("low.tune.toml")).unwrap();
    let changes = records::settings::parse(&file).unwrap();
    assert_eq!(changes.len(), tuned["settings"].as_object().unwrap().len());
    assert!(
        !file.contains("offset") && !file.contains("reverse"),
        "{file}"
    );
    let page = fs::read_to_string(here.join("low.tune.html")).unwrap();
    assert!(page.contains("Gain margin") && page.contains("<polyline"));
}

#[test]
fn where_it_shows_no_gain_it_keeps_the_gains_and_says_so() {
    let folder = tempdir().unwrap();
    let ran = teeter(folder.path(), &["tune", "file", "typical", "--native"]);
    assert_eq!(ran.code, Some(0), "{}{}", ran.stdout, ran.stderr);
    let said = Vec::from_iter(ran.stdout.split_whitespace()).join(" ");
    assert!(
        said.contains("no sure gain, so it keeps its gains"),
        "{said}"
    );
    assert!(!said.contains("angle_kp"), "{said}");
}

#[test]
fn the_robots_own_gains_are_saved_only_when_kept() {
    let folder = tempdir().unwrap();
    let here = folder.path();
    fs::write(here.join("low.toml"), LOW_ROBOT).unwrap();
    let line = "tune robot --sim --native --eeprom e --robot low.toml";
    let default = stored(here, "angle_kd");
    assert_eq!(json(here, line)["trial"]["state"], "on_trial");
    assert_eq!(stored(here, "angle_kd"), default);
    let kept = json(here, &format!("{line} --keep"));
    assert_ne!(kept["settings"]["angle_kd"], default);
    for name in ["angle_kd", "damper_s", "ringing_hz"] {
        assert_eq!(kept["settings"][name], stored(here, name));
    }
}

#[test]
fn by_hand_runs_unattended_through_p_d_and_i() {
    let tuned = json(Path::new("."), "tune hand --sim --native");
    let steps = tuned["steps"].as_array().unwrap();
    let letters: Vec<_> = steps
        .iter()
        .map(|step| step["step"].as_str().unwrap())
        .collect();
    assert_eq!(letters, ["P", "D", "I"]);
    assert!(steps[2]["attempts"][2]["reading"]["drift_mm_s"].is_number());
    assert_eq!(tuned["trial"]["state"], "on_trial");
    assert_eq!(tuned["passed"], true);
    let said = teeter(Path::new("."), &["tune", "hand", "--sim", "--native"]).stdout;
    assert_eq!(
        said.contains("No setting has changed"),
        !said.contains("on trial")
    );
}

#[test]
fn mistakes_are_refused_before_any_work() {
    for (line, words) in [
        ("tune file reference --uncertainty NaN", "0 to 30"),
        ("tune file reference --sim", "--try"),
        ("tune file missing.toml", "missing.toml"),
    ] {
        let ran = teeter(Path::new("."), &line.split(' ').collect::<Vec<_>>());
        assert_eq!(ran.code, Some(2));
        assert!(ran.stderr.contains(words), "{}", ran.stderr);
    }
}
