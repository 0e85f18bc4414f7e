//! The manual keeps up with the two formats.

use twin::Firmware;
use twin::files::RobotFile;

use super::mistakes::mistake;
use super::parse;

const ROBOTS: &str = include_str!("../../../../../docs/reference/robots.md");
const SCENARIOS: &str = include_str!("../../../../../docs/reference/scenarios.md");

/// The keys that a table takes, as the error for a wrong one lists them.
fn keys(heading: &str) -> Vec<String> {
    let remedy = mistake(&format!("{heading}\nqqq = 1")).remedy;
    let list = remedy.strip_prefix("The choices are: ").unwrap();
    list.trim_end_matches('.')
        .split(", ")
        .map(str::to_owned)
        .collect()
}

fn example(page: &str) -> &str {
    page.split("```toml")
        .nth(1)
        .unwrap()
        .split("```")
        .next()
        .unwrap()
}

#[test]
fn it_names_every_key() {
    let sections = keys("[robot]").into_iter().filter(|key| key != "base");
    let robot = sections.flat_map(|section| keys(&format!("[robot.{section}]")));
    let scenario = ["", "[hand]", "[[event]]", "[[expect]]"]
        .into_iter()
        .flat_map(keys);
    let all = robot
        .map(|key| (key, ROBOTS))
        .chain(scenario.map(|key| (key, SCENARIOS)));
    let missing: Vec<_> = all
        .filter(|(key, page)| !page.contains(&format!("`{key}")))
        .map(|(key, _)| key)
        .collect();
    assert!(
        missing.is_empty(),
        "docs/reference/robots.md or docs/reference/scenarios.md lacks {missing:?}"
    );
}

#[test]
fn its_examples_work() {
    let outcome = parse(example(SCENARIOS)).unwrap().run(Firmware::Native);
    assert!(outcome.passed, "{outcome}");
    let robot = RobotFile::parse("mine".as_ref(), example(ROBOTS)).unwrap();
    let outcome = twin::files::scenario("gyro-bias", Some(&robot))
        .unwrap()
        .run(Firmware::Native);
    assert!(outcome.passed, "{outcome}");
}
