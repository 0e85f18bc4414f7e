//! `teeter bench push`.

use lab::student::Fresh;
use measure::push::{self, Figure, Method};
use miette::Result;
use serde::Serialize;

use super::Args;
use crate::twin_options::describe;
use crate::{Outcome, say, ui};

#[derive(Serialize)]
struct Json<'a> {
    passed: bool,
    #[serde(flatten)]
    figure: &'a Figure,
    robot: &'a str,
    tier: &'a str,
    seed: u64,
}

pub fn run(args: &Args) -> Result<Outcome> {
    let scenario = args.twin.scenario()?;
    let program = args.controller.as_deref().map(Fresh::new);
    let setup = match &program {
        Some(program) => super::student(program, &scenario)?.setup,
        None => scenario.setup(args.twin.firmware()?),
    };
    let bar = ui::progress("Pushing", 0);
    let figure = push::largest(&setup, &Method::default(), &|done, total| {
        ui::advance(&bar, done, total)
    });
    bar.finish_and_clear();
    super::check(program.as_ref())?;

    let lawful = figure.violations.is_empty() || !setup.firmware.is_ours();
    let passed = figure.stood && lawful;
    let (robot, tier) = (scenario.robot_name.as_str(), setup.firmware.tier());
    if args.json {
        ui::json(&Json {
            passed,
            figure: &figure,
            robot,
            tier,
            seed: setup.seed,
        })?;
    } else {
        say!("Robot `{robot}`, with {}.", describe(&setup.firmware));
        print(&figure);
    }
    Ok(Outcome::of(passed))
}

fn print(figure: &Figure) {
    for violation in &figure.violations {
        say!("{violation}");
    }
    if let Some(waiting_for) = &figure.waiting_for {
        say!("The image never moved the wheels. {waiting_for}");
    }
    if !figure.stood {
        say!(
            "It does not stand, so it was not pushed. `teeter sim stand`, with the same flags, shows what it does."
        );
        return;
    }
    let [low, high] = figure.range_n_s;
    say!(
        "Largest push: {:.2} N·s (the median of {} climbs, which range from {low:.2} to {high:.2})",
        figure.largest_push_n_s,
        figure.climbs_n_s.len()
    );
}
