//! The scenarios and robots that are built in.

use miette::{Result, bail};
use text::{closest, excerpt};
use twin::files::{ROBOTS, RobotFile, SCENARIOS};
use twin::scenario::Scenario;

use crate::{Outcome, say, ui};

pub fn list() -> Result<Outcome> {
    let (mut scenarios, mut robots) = (Vec::new(), Vec::new());
    for (name, text) in SCENARIOS {
        scenarios.push([
            format!("  {name}"),
            Scenario::parse(name.as_ref(), text, None)?.title,
        ]);
    }
    for (name, text) in ROBOTS {
        robots.push([
            format!("  {name}"),
            RobotFile::parse(name.as_ref(), text)?.about,
        ]);
    }
    say!(
        "Scenarios, for `teeter sim NAME`:\n{}",
        ui::table(scenarios, 0..0)
    );
    say!("Robots, for `--robot NAME`:\n{}", ui::table(robots, 0..0));
    say!("`teeter sim --print NAME > mine.toml` gives you a copy to change.");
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
