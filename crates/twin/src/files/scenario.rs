//! The scenario file.

use std::path::Path;

use records::value;
use toml::de::{DeTable, DeValue};

use super::document::Table;
use super::mistake::{Error, Problem};
use super::robot::{RobotFile, changed};
use crate::scenario::{Action, Expect, MAX_EVENTS, MAX_EXPECTATIONS, Scenario, Timed};

const TIMING: [&str; 3] = ["at_s", "every_s", "until_s"];

impl Scenario {
    /// Reads the `text` of the file at `path`. See [`scenario`](super::scenario) for `robot`.
    pub fn parse(path: &Path, text: &str, robot: Option<&RobotFile>) -> Result<Self, Error> {
        let placed = |problem: Problem| problem.in_file(path, text);
        let mut file = Table::parse(text).map_err(placed)?;
        let mut changes = file.take_table("robot").map_err(placed)?;
        let base_span = changes.locate("base");
        let base = match (robot, changes.take::<String>("base").map_err(placed)?) {
            (Some(robot), _) => robot.clone(),
            (None, None) => RobotFile::default(),
            (None, Some(name)) => base(path, &name).map_err(|error| match error {
                Error::Mistake(_) => error,
                Error::Unknown { ref remedy, .. } => {
                    placed(Problem::new(base_span, error.to_string(), remedy))
                }
                Error::Unreadable(_) => placed(Problem::told(base_span, error)),
            })?,
        };
        let mut scenario = read(file, &changes, base).map_err(placed)?;
        scenario.name = super::stem(path);
        Ok(scenario)
    }
}

/// A robot's path counts from the scenario's folder.
fn base(scenario: &Path, name: &str) -> Result<RobotFile, Error> {
    match scenario.parent() {
        Some(folder) if name.contains(['/', '\\', '.']) => super::robot(folder.join(name)),
        _ => super::robot(name),
    }
}

fn read(mut file: Table<'_>, changes: &Table<'_>, base: RobotFile) -> Result<Scenario, Problem> {
    let sections = super::write::table(&base.params);
    let remedy = "Give a robot file with --robot. In a scenario, write `[robot.body]` and so on.";
    file.refuse(
        &sections.keys().map(String::as_str).collect::<Vec<_>>(),
        "robot",
        remedy,
    )?;
    let events = file.take_tables("event", MAX_EVENTS)?;
    let expectations = file.take_tables("expect", MAX_EXPECTATIONS)?;
    let mut settings = base.settings;
    let preset_span = file.locate("preset");
    if let Some(name) = file.take::<String>("preset")? {
        settings.extend(
            value::preset(&name)
                .map_err(|error| Problem::told(preset_span, error))?
                .changes,
        );
    }
    settings.extend(file.take_table("settings")?.settings()?);

    let mut scenario: Scenario =
        file.read(&["format", "preset", "robot", "settings", "event", "expect"])?;
    scenario.check().map_err(|invalid| file.blame(&invalid))?;
    scenario.robot = changed(&base.params, changes, &["base"])?;
    scenario.robot_name = base.name
        + if changes.entries.is_empty() {
            ""
        } else {
            ", changed"
        };
    scenario.settings = settings.into_iter().collect();
    for table in events {
        let event = timed(table.clone())?;
        event
            .check(scenario.duration_s)
            .map_err(|invalid| table.blame(&invalid))?;
        scenario.events.push(event);
    }
    for table in expectations {
        let expect: Expect = table.read(&[])?;
        expect
            .check(scenario.duration_s)
            .map_err(|invalid| table.blame(&invalid))?;
        scenario.expectations.push(expect);
    }
    Ok(scenario)
}

fn timed(mut table: Table<'_>) -> Result<Timed, Problem> {
    let (at_s, every_s, until_s) = (
        table.take("at_s")?,
        table.take("every_s")?,
        table.take("until_s")?,
    );
    let mut actions = Vec::new();
    for (key, value) in &table.entries {
        let mut alone = table.clone();
        alone.entries = DeTable::from_iter([(key.clone(), value.clone())]);
        actions.push(action(alone, key.get_ref())?);
    }
    let (Some(action), []) = (actions.pop(), actions.as_slice()) else {
        let remedy = "Give each `[[event]]` one, such as `push = { impulse_n_s = 0.4 }`.";
        return Err(Problem::new(
            table.span,
            "An event needs exactly one action.",
            remedy,
        ));
    };
    let at_s = at_s.ok_or_else(|| {
        Problem::new(
            table.span,
            "`at_s` is missing.",
            "Add `at_s = ...`: when it happens.",
        )
    })?;
    Ok(Timed {
        at_s,
        every_s,
        until_s,
        action,
    })
}

/// Reads a table of one key. An action that needs no details is written `name = true`.
fn action(mut table: Table<'_>, name: &str) -> Result<Action, Problem> {
    let read = |table: &Table<'_>| {
        if Action::NAMES.contains(&name) {
            table.read(&[])
        } else {
            table
                .read(&[&Action::NAMES[..], &TIMING].concat())
                .map(Action::Plant)
        }
    };
    let as_written = read(&table);
    match table.entries.get_mut(name).map(toml::Spanned::get_mut) {
        Some(value @ DeValue::Boolean(true)) if as_written.is_err() => {
            *value = DeValue::Table(DeTable::new());
            read(&table)
        }
        _ => as_written,
    }
}
