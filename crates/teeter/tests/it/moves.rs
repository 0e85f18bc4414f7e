//! `teeter move`, `up` and `park`.

use serde_json::Value;
use tempfile::tempdir;

use crate::{Ran, teeter};

fn on_the_twin(command: &str) -> Ran {
    let args = Vec::from_iter(command.split(' ').chain(["--sim", "--native"]));
    teeter(tempdir().unwrap().path(), &args)
}

#[test]
fn a_move_says_how_far_it_went() {
    let ran = on_the_twin("move -0.5 --speed 0.3 --turn -90 --robot typical --json");
    assert_eq!(ran.code, Some(0), "{}", ran.stderr);
    let json: Value = serde_json::from_str(&ran.stdout).unwrap();
    let [travel_m, turn_deg] = ["travel_m", "turn_deg"].map(|key| json[key].as_f64().unwrap());
    assert!(
        (travel_m + 0.5).abs() < 0.005 && (turn_deg + 90.0).abs() < 0.9,
        "{json}"
    );
}

#[test]
fn each_says_what_it_did_or_why_it_could_not() {
    for (command, code, words) in [
        ("move --turn 45", 0, "turned 45.0°"),
        ("move", 2, "METRES"),
        ("move 50cm", 2, "with no unit"),
        ("move nan", 2, "from -100 to 100"),
        ("move 1 --speed 0", 2, "from 0.01 to 10"),
        ("up --robot explorer", 0, "It is up."),
        ("park --robot explorer", 0, "Parked"),
        ("park", 2, "`rest_angle_rad` is 0"),
    ] {
        let ran = on_the_twin(command);
        let said = (ran.stdout + &ran.stderr).replace('│', "");
        let said = Vec::from_iter(said.split_whitespace()).join(" ");
        assert!(
            ran.code == Some(code) && said.contains(words),
            "{command}: {said}"
        );
    }
}
