//! The scenarios and robots that are built in.

use miette::{Result, bail};
use text::{closest, excerpt};
use twin::files::{ROBOTS, RobotFile, SCENARIOS};
use twin::scenario::Scenario;

use crate::{Outcome, say};

pub fn list() -> Result<Outcome> {
    say!("Scenarios, for `teeter sim NAME`:");
    for (name, text) in SCENARIOS {
        say!(
            "  {name:24} {}",
            Scenario::parse(name.as_ref(), text, None)?.title
        );
    }
    say!("\nRobots, for `--robot NAME`:");
    for (name, text) in ROBOTS {
        say!(
            "  {name:24} {}",
            RobotFile::parse(name.as_ref(), text)?.about
        );
    }
    say!("\n`teeter sim --print NAME > mine.toml` gives you a copy to change.");
    Ok(Outcome::Passed)
}

pub fn print(name: &str) -> Result<Outcome> {
    let all = || SCENARIOS.iter().chain(ROBOTS);
    let Some((_, text)) = all().find(|(known, _)| known.eq_ignore_ascii_case(name)) else {
        let remedy = match closest(name, all().map(|(known, _)| *known)) {
            Some(guess) => format!("Did you mean `{guess}`?"),
            None => "`teeter sim --list` names them.".into(),
        };
        bail!(
            help = remedy,
            "No shipped scenario or robot is called `{}`.",
            excerpt(name)
        );
    };
    say!("{}", text.trim_end());
    Ok(Outcome::Passed)
}
