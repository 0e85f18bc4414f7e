//! Every command's JSON: each key, and the type of its value.

use serde_json::Value;

use super::{Facts, Folder, keeps_unless};

const TWIN: &str = "--sim --native";
/// Which keys these objects have is a result. They are all given as `*`.
const MAPS: [&str; 3] = ["stored", "settings", "by_fault"];
/// Programs find an entry of a list by these, so their values stay too.
const NAMES: [&str; 5] = [
    "checks[].name",
    "figures[].key",
    "figures[].trial",
    "checks[].findings[].measure",
    "steps[].step",
];
/// Whether these are null or empty depends on how the robot fares.
const MAY_BE_BLANK: [&str; 8] = [
    ".margins",
    ".step",
    ".reading",
    ".oscillation_hz",
    ".remedies",
    ".flags",
    ".rise_s",
    ".settling_s",
];

/// Adds a fact for `value`, which is at `path`, and for all within it.
pub fn shape(path: &str, value: &Value, facts: &mut Facts) {
    let kind = match value {
        Value::Null => "blank",
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "string",
        Value::Array(_) => "array",
        Value::Object(_) => "object",
    };
    facts.insert(format!("{path}: {kind}"));
    let is = |names: &[&str]| names.iter().any(|name| path.ends_with(&format!(".{name}")));
    match value {
        Value::String(name) if is(&NAMES) => facts.extend([format!("{path} = {name}")]),
        Value::Array(items) if items.is_empty() => facts.extend([format!("{path}: blank")]),
        Value::Array(items) => {
            for item in items {
                shape(&format!("{path}[]"), item, facts);
            }
        }
        Value::Object(entries) => {
            for (key, item) in entries {
                let key = if is(&MAPS) { "*" } else { key };
                shape(&format!("{path}.{key}"), item, facts);
            }
        }
        _ => {}
    }
}

/// Holds facts that [`shape`] made to the list `name`.
pub fn keeps_shape(name: &str, today: &Facts) {
    keeps_unless(name, today, |fact| {
        let has = |start: String| today.iter().any(|fact| fact.starts_with(&start));
        let filled = fact
            .strip_suffix("blank")
            .is_some_and(|key| has(key.into()));
        let blank = MAY_BE_BLANK.iter().any(|key| {
            let mut ends = fact.match_indices(key).map(|(at, _)| at + key.len());
            ends.any(|end| {
                fact[end..].starts_with(['.', '[', ':']) && has(format!("{}: blank", &fact[..end]))
            })
        });
        filled || blank
    });
}

/// Runs each command with each of its lines of arguments, in order.
fn check(name: &str, folder: &Folder, runs: &[(&str, &str)]) {
    let mut facts = Facts::new();
    for (command, arguments) in runs {
        let line = format!("{command} {}", arguments.replace("TWIN", TWIN));
        shape(&format!("{command} $"), &folder.json(&line), &mut facts);
    }
    keeps_shape(name, &facts);
}

/// A folder with robots whose faults bring out keys and values that a sound one does not.
fn with_robots() -> Folder {
    let folder = Folder::new();
    folder.write("blind.toml", "sensor.plugged_in = false");
    folder.write("weak.toml", "driver.current_a = 0.25");
    folder.write("dead.toml", "wiring.b_motor = 'dead'");
    let wired = "wiring = { divider_wired = true, swapped = true }\nsensor.up = '-z'";
    folder.write("wired.toml", wired);
    folder
}

#[test]
fn of_setting_up() {
    let folder = with_robots();
    folder.write("dmp", [7; 1929]);
    folder.write("a.ino", "imu.setXGyroOffset(3);");
    let runs = [
        ("flash", "TWIN --yes"),
        ("doctor", "TWIN --robot wired.toml"),
        ("doctor", "TWIN --robot dead.toml"),
        ("calibrate", "TWIN"),
        ("calibrate --import", "a.ino --dry-run"),
        ("test imu", "TWIN --seconds 1"),
        ("test motors", "TWIN --steps 1600"),
        ("test bluetooth", "TWIN"),
        ("test dmp", "TWIN --dmp-image dmp"),
        ("bluetooth", "TWIN --name Wobbly"),
        ("firmware", "-o teeter.hex"),
        ("app", "-o site"),
    ];
    check("json-setting-up.txt", &folder, &runs);
}

#[test]
fn of_daily_use() {
    let runs = [
        (
            "status",
            "TWIN --eeprom eeprom-tuned.bin --robot wired.toml",
        ),
        ("arm", "TWIN"),
        ("stop", "TWIN"),
        ("off", "TWIN"),
        ("monitor", "TWIN --seconds 0.2"),
        ("diagnose", "fall.toml"),
        ("diagnose", "recording.csv"),
        ("diagnose --sim", "--native"),
        ("settings list", "TWIN"),
        (
            "settings get",
            "TWIN angle_kp dialect gentle_start offset_ax",
        ),
        (
            "settings set",
            "TWIN angle_kp=1 dialect=letters gentle_start=off",
        ),
        ("settings dump", "TWIN --eeprom eeprom-tuned.bin"),
        ("settings load", "TWIN settings.toml"),
        ("settings diff", "TWIN --eeprom eeprom-tuned.bin"),
        ("settings diff", "TWIN settings.toml"),
        ("settings reset", "TWIN gains --eeprom eeprom-tuned.bin"),
        ("settings preset", ""),
        ("settings preset paper", "TWIN"),
    ];
    check("json-daily.txt", &with_robots(), &runs);
}

#[test]
fn of_the_twin() {
    let runs = [
        ("sim", "scenario.toml --native"),
        ("model", ""),
        // A robot that never stands is quick to measure.
        ("bench", "--native --robot blind.toml"),
        ("bench", "--native --only move"),
        ("bench push", "--native"),
        (
            "bench faults",
            "--native --runs 8 --set angle_kp=0 --set angle_kd=0",
        ),
    ];
    check("json-twin.txt", &with_robots(), &runs);
}

#[cfg(feature = "emulator")]
#[test]
fn of_another_image() {
    let folder = Folder::new();
    folder.write(
        "a.hex",
        std::fs::read(super::surface("runs-off.hex")).unwrap(),
    );
    folder.write("brief.toml", "duration_s = 0.1");
    let runs = [
        ("sim", "brief.toml --image a.hex"),
        ("bench", "--only move --image a.hex"),
    ];
    check("json-image.txt", &folder, &runs);
}

#[test]
fn of_tuning() {
    let runs = [
        ("tune file", "weak.toml --native --uncertainty 0"),
        ("tune robot", "TWIN"),
        ("tune hand", "TWIN"),
    ];
    check("json-tuning.txt", &with_robots(), &runs);
}

#[cfg(unix)]
#[test]
fn of_a_students_controller() {
    let folder = Folder::new();
    let program = r#"while read -r line; do echo "$line" > asked.json
        echo '{"left_rad_s": 0.5, "right_rad_s": 0.5}'; done"#;
    folder.write("controller.sh", program);
    folder.write(
        "brief.toml",
        "duration_s = 3\n[[expect]]\nsteps = { min = 1 }",
    );
    let args = ["sim", "brief.toml", "--controller", "sh controller.sh"];
    let ran = crate::teeter(folder.0.path(), &args);
    assert_eq!(ran.code, Some(0), "{}{}", ran.stdout, ran.stderr);
    let asked: Value = serde_json::from_str(&folder.read("asked.json")).unwrap();
    let mut facts = Facts::from([format!("format {}", asked["format"])]);
    shape("$", &asked, &mut facts);
    keeps_shape("json-student.txt", &facts);
}
