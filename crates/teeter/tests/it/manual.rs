//! The manual's commands, in order, on the twin, and its links.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

use crate::teeter;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

/// Each indented command, and the quotation in the "You should see" that follows it.
fn steps(page: &str) -> Vec<(&str, &str)> {
    let blocks = page.split("\n    teeter ").skip(1);
    blocks
        .map(|block| {
            let (command, rest) = block.split_once('\n').unwrap();
            let seen = rest.trim_start().strip_prefix("You should see `");
            let seen = seen.unwrap_or_else(|| panic!("say what `teeter {command}` shows"));
            (command, seen.split_once('`').unwrap().0)
        })
        .collect()
}

/// `teeter drive` serves until it is stopped.
fn first_line(folder: &Path, args: &[&str]) -> String {
    let mut child = Command::new(env!("CARGO_BIN_EXE_teeter"))
        .args(args)
        .args(["--listen", "127.0.0.1:0"])
        .current_dir(folder)
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let line = BufReader::new(child.stdout.take().unwrap()).lines().next();
    child.kill().unwrap();
    child.wait().unwrap();
    line.unwrap().unwrap()
}

#[test]
fn every_command_shows_what_the_page_says() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let dmp_program = format!("{{{}}}", "7,".repeat(1929));
    fs::write(folder.join("MPU6050_6Axis_MotionApps20.cpp"), dmp_program).unwrap();
    fs::write(folder.join("old_sketch.ino"), "imu.setXGyroOffset(3);").unwrap();

    let chassis = format!("{ROOT}/robots/chassis.toml");
    fs::copy(chassis, folder.join("chassis.toml")).unwrap();

    follow(
        "setup",
        12,
        folder,
        "--sim --native --robot chassis.toml --eeprom eeprom",
    );
}

#[test]
fn so_does_each_for_a_robot_that_is_built_already() {
    for (robot, tier) in [
        ("yabr", ""),
        ("balancingwii", " --native"),
        ("cnc-shield", " --native"),
    ] {
        let flags = format!("--sim --robot {robot} --eeprom twin.eeprom{tier}");
        follow("your-robot", 6, tempfile::tempdir().unwrap().path(), &flags);
    }
}

fn follow(page: &str, least_steps: usize, folder: &Path, flags: &str) {
    let page = fs::read_to_string(format!("{ROOT}/docs/{page}.md")).unwrap();
    let steps = steps(&page);
    assert!(steps.len() >= least_steps, "{steps:?}");
    for (command, seen) in steps {
        let args: Vec<_> = command.split(' ').chain(flags.split(' ')).collect();
        let shown = if command == "drive" {
            first_line(folder, &args)
        } else {
            let ran = teeter(folder, &args);
            assert_eq!(ran.code, Some(0), "{command}: {}{}", ran.stdout, ran.stderr);
            ran.stdout + &ran.stderr
        };
        let unwrapped = shown.split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(
            unwrapped.contains(seen),
            "{command}: no `{seen}` in {shown}"
        );
    }
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let folders = ["", "docs", "docs/reference", "hardware", "web"];
    let entries = folders
        .iter()
        .flat_map(|folder| Path::new(ROOT).join(folder).read_dir().unwrap());
    let pages = entries.map(|entry| entry.unwrap().path());
    for page in pages.filter(|path| path.extension().is_some_and(|ending| ending == "md")) {
        let text = fs::read_to_string(&page).unwrap();
        let links = text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                page.clone()
            } else {
                page.with_file_name(file)
            };
            assert!(target.exists(), "{}: {link}", page.display());
            let anchor = |line: &str| {
                let words = line
                    .trim_start_matches('#')
                    .trim()
                    .to_lowercase()
                    .replace(' ', "-");
                words.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
            };
            let has_heading = || {
                let lines = fs::read_to_string(&target).unwrap();
                lines
                    .lines()
                    .any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            assert!(
                heading.is_empty() || has_heading(),
                "{}: {link}",
                page.display()
            );
        }
    }
}
