//! `flash`, `settings`, `status`, `arm`, `bluetooth` and `monitor`, with `--sim`.

use std::fs;

use records::recording::Reader;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::{Ran, teeter};

/// A twin that keeps its EEPROM from one command to the next.
struct Bench(TempDir);

impl Bench {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn run(&self, words: &str) -> Ran {
        let words = format!("{words} --sim --native --eeprom robot.eeprom");
        teeter(self.0.path(), &words.split(' ').collect::<Vec<_>>())
    }

    #[track_caller]
    fn text(&self, words: &str) -> String {
        let ran = self.run(words);
        assert_eq!(ran.code, Some(0), "{}", ran.stderr);
        ran.stdout
    }

    #[track_caller]
    fn json(&self, words: &str) -> Value {
        serde_json::from_str(&self.text(&format!("{words} --json"))).unwrap()
    }

    #[track_caller]
    fn refuses(&self, words: &str, because: &str) {
        let ran = self.run(&format!("{words} --json"));
        let json: Value = serde_json::from_str(&ran.stdout).unwrap();
        assert_eq!(ran.code, Some(2));
        assert!(json["error"].as_str().unwrap().contains(because), "{json}");
    }

    fn last_row(&self) -> Value {
        let rows = self.text("monitor --seconds 5 --json");
        serde_json::from_str(rows.lines().last().unwrap()).unwrap()
    }

    fn write(&self, name: &str, content: &str) {
        fs::write(self.0.path().join(name), content).unwrap();
    }
}

#[test]
fn a_flashed_board_is_held_until_it_is_armed() {
    let bench = Bench::new();
    assert!(bench.run("flash").stderr.contains("motors' power off"));
    assert_eq!(bench.last_row()["mode"], "held");
    bench.text("settings reset");
    bench.text("settings set angle_kp=950");
    let again = bench.json("flash");
    assert_eq!(
        [&again["kept_settings"], &again["start_held"]],
        [true, true]
    );
    bench.text("arm");
    assert_eq!(bench.last_row()["mode"], "balancing");
    assert_eq!(bench.text("settings get angle_kp start_held"), "950\noff\n");
}

#[test]
fn settings_go_round_through_a_file() {
    let bench = Bench::new();
    bench
        .text("settings set speed_kp 0,003 balance_point_rad -0.05 mounting=-x+z swap_motors = on");
    let names = "settings get speed_kp balance_point_rad mounting swap_motors offset_ax";
    let expected = json!({
        "speed_kp": 0.003, "balance_point_rad": -0.05, "mounting": "-x+z", "swap_motors": true,
        "offset_ax": null,
    });
    assert_eq!(bench.json(names), expected);
    assert_eq!(
        bench.json("settings diff")["differences"]
            .as_array()
            .unwrap()
            .len(),
        4
    );
    bench.text("settings dump mine.toml");
    bench.refuses("settings dump mine.toml", "--yes");
    bench.refuses("settings dump robot.eeprom --yes", "named twice");
    bench.refuses("monitor --record robot.eeprom --yes", "named twice");

    bench.text("settings reset wheels");
    let differences = json!([{ "name": "swap_motors", "value": false, "file": true }]);
    assert_eq!(
        bench.json("settings diff mine.toml")["differences"],
        differences
    );
    bench.refuses("settings reset", "--yes");
    assert_eq!(bench.text("settings get mounting"), "-x+z\n");
    bench.text("settings reset --yes");
    assert_eq!(bench.json("settings diff")["differences"], json!([]));
    bench.text("settings load mine.toml");
    assert_eq!(bench.json(names), expected);
}

#[test]
fn a_preset_is_applied_and_listed() {
    let bench = Bench::new();
    assert!(bench.text("settings preset").starts_with("paper: "));
    bench.text("settings preset paper");
    bench.text("settings set angle_kp=1 --no-save");
    let listed = bench.json("settings list angle_kp");
    assert_eq!(listed["settings"][0]["value"], 1150);
    assert!(bench.text("settings").contains("* angle_kp"));
    // With no wiring or calibration to lose, it needs no consent.
    assert!(bench.text("settings reset").contains("1150"));
}

#[test]
fn one_mistake_refuses_the_whole_change() {
    let bench = Bench::new();
    bench.write("bad.toml", "angle_kp = 1\nmicrosteps = 1000\n");
    bench.refuses("settings load bad.toml", "line 2");
    bench.refuses("settings load missing.toml", "no such file");
    bench.refuses("settings set angle_kp=1 angle_kd=1e9", "0 to 1000");
    bench.refuses("settings set angle_kp=1 angel_kd=1", "`angle_kd`?");
    bench.refuses("settings set angle_kp=1 angle_kd", "needs a value");
    bench.refuses("settings set angle_kp=1 microsteps=4 --live", "--live");
    bench.refuses("settings preset rock", "paper");
    assert_eq!(bench.json("settings diff")["differences"], json!([]));
}

#[test]
fn a_file_that_is_no_eeprom_is_left_alone() {
    let bench = Bench::new();
    bench.write("robot.eeprom", "my notes");
    bench.refuses("arm", "no EEPROM");
    assert_eq!(
        fs::read(bench.0.path().join("robot.eeprom")).unwrap(),
        b"my notes"
    );
}

#[test]
fn looking_at_a_robot_does_not_start_it() {
    let status = Bench::new().json("status");
    assert_eq!([&status["mode"], &status["fault"]], ["held", "none"]);
    assert_eq!([&status["sensor_address"], &status["sensor_id"]], [0x68; 2]);
}

#[test]
fn bluetooth_sets_a_module_up_and_reports_it_later() {
    let bench = Bench::new();
    assert_eq!(bench.run("bluetooth --name no_good").code, Some(2));
    let done = bench.json("bluetooth --name Wobbly");
    assert_eq!(done["found_at_baud"], 9600);
    assert_eq!(done["passed"], true);
    let later = bench.json("bluetooth");
    assert_eq!(
        [&later["radio"], &later["name"]],
        [&json!("hc06"), &Value::Null]
    );

    bench.write(
        "ble.toml",
        "[radio]\nmodule = \"hm10\"\nbaud = 57600\nbaud_after_restart = true\n",
    );
    assert_eq!(
        bench.json("bluetooth --name Other --robot ble.toml")["radio"],
        "hm10"
    );
    bench.write("fast.toml", "[radio]\nbaud = 230400\n");
    let unheard = bench.run("bluetooth --name Other --robot fast.toml");
    assert_eq!(unheard.code, Some(1));
    assert!(
        unheard.stdout.contains("No module has answered"),
        "{}",
        unheard.stdout
    );
}

#[test]
fn monitor_records_what_it_prints() {
    let bench = Bench::new();
    let printed = bench.text("monitor --seconds 4 --rate 25 --record run.csv --json");
    let rows = Reader::open(&bench.0.path().join("run.csv")).unwrap();
    let ticks: Vec<_> = rows.map(|row| json!(row.unwrap().telemetry.tick)).collect();
    assert!((99..=101).contains(&ticks.len()), "{}", ticks.len());
    let tick = |line| serde_json::from_str::<Value>(line).unwrap()["tick"].clone();
    assert_eq!(printed.lines().map(tick).collect::<Vec<_>>(), ticks);
    bench.refuses("monitor --record run.csv", "exists");
    assert_eq!(bench.run("monitor --seconds nan").code, Some(2));
}

#[test]
fn a_twins_settings_that_cannot_be_written_are_an_error_and_not_saved() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("eeprom");
    std::fs::write(&path, [0xFF; 1024]).unwrap();
    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&path, permissions).unwrap();
    for words in [
        "settings set angle_kp=800",
        "calibrate",
        "flash",
        "bluetooth --name a",
    ] {
        let words = format!("{words} --sim --native --eeprom eeprom");
        let ran = teeter(folder.path(), &Vec::from_iter(words.split(' ')));
        assert_eq!(ran.code, Some(2), "{words}: {}", ran.stderr);
        assert!(ran.stderr.contains("not saved"), "{}", ran.stderr);
        assert!(
            !ran.stdout.contains("Saved") && !ran.stdout.contains("Stored"),
            "{}",
            ran.stdout
        );
    }
}
