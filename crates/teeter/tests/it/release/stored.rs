//! What the release stored opens whole, and is not rewritten.
//!
//! `eeprom-tuned.bin` has the radio's record, the fall of `fall.toml`, and `settings.toml`, in which
//! no setting has the default that it had then. `eeprom-new.bin` is as `flash`, `doctor` and
//! `calibrate` left a new board. The app's tests open `browser.json`.

use std::collections::BTreeMap;

use super::Folder;

const TUNED: &str = "--eeprom eeprom-tuned.bin";
/// Where the records of the radio and of the fall lie.
const RECORDS: std::ops::Range<usize> = 652..869;

/// A CSV's cells, by column.
fn columns(csv: &str) -> BTreeMap<&str, Vec<&str>> {
    let rows: Vec<Vec<_>> = csv.lines().map(|row| row.split(',').collect()).collect();
    let column = |at: usize| (rows[0][at], rows[1..].iter().map(|row| row[at]).collect());
    (0..rows[0].len()).map(column).collect()
}

/// Checks that `diagnose` finds in `source` all the numbers that the release did.
fn tells_of_the_fall(folder: &Folder, source: &str, released: &str) {
    let json = folder.json(&format!("diagnose {source} --csv today.csv --yes"));
    assert_eq!(
        [&json["fall"]["ending"], &json["cause"]],
        ["fell", "gains_too_low"]
    );
    let (today, released) = (folder.read("today.csv"), folder.read(released));
    let today = columns(&today);
    for (name, cells) in columns(&released) {
        assert_eq!(today.get(name), Some(&cells), "{name} of {source}");
    }
}

#[test]
fn an_eeprom_opens_whole_on_both_tiers() {
    for tier in ["--native", ""] {
        let (folder, twin) = (Folder::new(), format!("{tier} {TUNED}"));
        let before = folder.bytes("eeprom-tuned.bin");
        let released = folder.has_settings(&twin, "settings.toml");
        let list = folder.json(&format!("settings list --sim {twin}"));
        for row in list["settings"].as_array().unwrap() {
            let is_new = !released.contains_key(row["name"].as_str().unwrap());
            assert!(!is_new || row["value"] == row["default"], "{row}");
        }
        assert_eq!(
            folder.json(&format!("status --sim {twin}"))["radio"],
            "hc06"
        );
        tells_of_the_fall(&folder, &format!("--sim {twin}"), "fall.csv");
        assert_eq!(folder.bytes("eeprom-tuned.bin"), before);
    }
}

#[test]
fn flashing_rewrites_nothing() {
    let folder = Folder::new();
    for name in ["eeprom-new.bin", "eeprom-tuned.bin"] {
        let before = folder.bytes(name);
        let flashed = folder.json(&format!("flash --sim --native --yes --eeprom {name}"));
        assert_eq!(flashed["kept_settings"], true);
        assert_eq!(folder.bytes(name), before);
    }
}

#[test]
fn saving_keeps_all_else() {
    let folder = Folder::new();
    let before = folder.bytes("eeprom-tuned.bin");
    // Once into each slot.
    for value in [801, 800] {
        folder.json(&format!(
            "settings set angle_kp={value} --sim --native {TUNED}"
        ));
    }
    folder.has_settings(&format!("--native {TUNED}"), "settings.toml");
    assert_eq!(folder.bytes("eeprom-tuned.bin")[RECORDS], before[RECORDS]);
}

#[test]
fn a_settings_file_loads_whole() {
    let folder = Folder::new();
    folder.json("settings load settings.toml --sim --native --eeprom e");
    assert_eq!(
        folder
            .has_settings("--native --eeprom e", "settings.toml")
            .len(),
        1 + 52
    );
}

#[test]
fn a_saved_fall_and_a_recording_open_whole() {
    let folder = Folder::new();
    tells_of_the_fall(&folder, "fall.toml", "fall.csv");
    tells_of_the_fall(&folder, "recording.csv", "recording-fall.csv");
}
