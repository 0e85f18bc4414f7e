//! Settings and presets, as the command shows and takes them.

use std::fs;

use super::{Facts, Folder, keeps, surface};

#[test]
fn every_setting_and_preset_stays() {
    let folder = Folder::new();
    let mut facts = Facts::new();
    let list = folder.json("settings list --sim --native");
    for row in list["settings"].as_array().unwrap() {
        let [id, name, unit, group] = ["id", "name", "unit", "group"].map(|key| &row[key]);
        facts.insert(format!("{name} is {id}, in {unit}, among {group}"));
        if row["live"] == true {
            facts.insert(format!("{name} may change while it balances"));
        }
    }
    let presets = folder.json("settings preset");
    for preset in presets["presets"].as_array().unwrap() {
        for (name, value) in preset["settings"].as_object().unwrap() {
            facts.insert(format!("preset {} has {name} = {value}", preset["name"]));
        }
    }
    keeps("settings.txt", &facts);
}

#[test]
fn no_range_has_narrowed() {
    let folder = Folder::new();
    for name in ["settings-lowest.toml", "settings-highest.toml"] {
        folder.write(name, fs::read(surface(name)).unwrap());
        folder.json(&format!("settings load {name} --sim --native --eeprom e"));
        folder.has_settings("--native --eeprom e", name);
    }
}

impl Folder {
    /// Checks that a twin has all that the settings file `name` holds, and returns what that is.
    pub(super) fn has_settings(&self, twin: &str, name: &str) -> toml::Table {
        let dump = self.run(&format!("settings dump --sim {twin}")).stdout;
        let [has, wanted] =
            [dump, self.read(name)].map(|text| text.parse::<toml::Table>().unwrap());
        for (key, value) in &wanted {
            assert_eq!(has.get(key), Some(value), "{key} of {name}, with {twin}");
        }
        wanted
    }
}
