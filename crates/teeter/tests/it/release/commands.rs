//! Commands, their arguments and flags, exit codes, and the names of what is shipped.

use super::{Facts, Folder, keeps};

/// Adds what the help of `command`, and of each command below it, offers.
fn offered(folder: &Folder, command: &str, facts: &mut Facts) {
    let help = folder.run(&format!("{command} -h")).stdout;
    let name = format!("teeter{command}");
    facts.insert(name.clone());
    let mut heading = "";
    for line in help.lines() {
        let Some(entry) = line.strip_prefix("  ") else {
            heading = line;
            continue;
        };
        let form = entry.trim().split("  ").next().unwrap();
        match heading {
            "Commands:" if form == "help" => {}
            "Commands:" => offered(folder, &format!("{command} {form}"), facts),
            "Arguments:" => {
                let many = if form.ends_with("...") { "s" } else { "" };
                facts.insert(format!("{name} takes argument{many}"));
                if form.starts_with('[') {
                    facts.insert(format!("{name} needs no argument"));
                }
            }
            _ => {
                let (flags, value) = form
                    .split_once(" <")
                    .map_or((form, ""), |(f, _)| (f, " VALUE"));
                let long = flags.rsplit(", ").next().unwrap();
                facts.insert(format!("{name} {long}{value}"));
                if let Some((short, _)) = flags.split_once(", ") {
                    facts.insert(format!("{name} {short} is {long}"));
                }
                if let Some((_, choices)) = entry.split_once("[possible values: ") {
                    let choices = choices.split(']').next().unwrap().split(", ");
                    facts.extend(choices.map(|choice| format!("{name} {long} {choice}")));
                }
            }
        }
    }
}

#[test]
fn every_command_and_flag_stays() {
    let mut facts = Facts::new();
    offered(&Folder::new(), "", &mut facts);
    keeps("commands.txt", &facts);
}

#[test]
fn exit_codes_keep_their_meanings() {
    let folder = Folder::new();
    let expecting = |steps: &str| format!("duration_s = 0.1\n[[expect]]\nsteps = {steps}");
    folder.write("right.toml", expecting("{ min = 0 }"));
    folder.write("wrong.toml", expecting("{ max = -1 }"));
    for (line, code) in [
        ("--version", 0),
        ("sim right.toml --native", 0),
        ("sim wrong.toml --native", 1),
        ("sim missing.toml --native", 2),
        ("sim --no-such-flag", 2),
    ] {
        assert_eq!(folder.run(line).code, Some(code), "{line}");
    }
    let failed = folder.run("sim missing.toml --json").stdout;
    let json: serde_json::Value = serde_json::from_str(&failed).unwrap();
    assert!(json["error"].is_string());
}

#[test]
fn every_shipped_scenario_and_robot_stays() {
    let list = Folder::new().run("sim --list").stdout;
    let (mut facts, mut kind) = (Facts::new(), "");
    for line in list.lines() {
        match line.strip_prefix("  ") {
            Some(entry) => facts.extend(
                entry
                    .split(' ')
                    .take(1)
                    .map(|name| format!("{kind} {name}")),
            ),
            None if line.starts_with("Robots") => kind = "robot",
            None => kind = "scenario",
        }
    }
    keeps("shipped.txt", &facts);
}
