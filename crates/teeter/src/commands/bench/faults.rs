//! `teeter bench faults`.

use lab::faults::{Campaign, Ending, Failure, MAX_RUNS, Report, TARGET_PERCENT, Tally};
use miette::{Result, ensure};
use serde::Serialize;

use super::Args;
use crate::twin_options::describe;
use crate::{Outcome, say, ui};

#[derive(Debug, clap::Args)]
pub struct Options {
    /// How many robots
    #[arg(long, default_value_t = 100, value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_RUNS)))]
    runs: u32,
}

#[derive(Serialize)]
struct Json<'a> {
    passed: bool,
    #[serde(flatten)]
    report: &'a Report,
    robot: &'a str,
    tier: &'a str,
    seed: u32,
}

pub fn run(args: &Args, options: &Options) -> Result<Outcome> {
    let (given, firmware) = (args.twin.scenario()?, args.twin.firmware()?);
    ensure!(
        firmware.is_ours() && args.twin.let_go.is_none() && args.controller.is_none(),
        help = "To try a fault on other firmware, write a scenario for `teeter sim`.",
        "The campaign runs only teeter's firmware, and chooses when to let go of it."
    );
    let campaign = Campaign {
        seed: args.twin.seed.unwrap_or(1),
        runs: options.runs,
        firmware,
        robot: args.twin.robot.is_some().then_some(given.robot),
        settings: given.settings,
    };
    let bar = ui::progress("Breaking", options.runs.into());
    let report = campaign.run(&|done, total| ui::advance(&bar, done, total));
    bar.finish_and_clear();

    let robot = campaign.robot.as_ref().map(|_| given.robot_name.as_str());
    if args.json {
        ui::json(&Json {
            passed: report.passed(),
            report: &report,
            robot: robot.unwrap_or("random"),
            tier: campaign.firmware.tier(),
            seed: campaign.seed,
        })?;
    } else {
        let native = campaign.firmware.tier() == "native";
        for failure in &report.failures {
            print_failure(failure, native);
        }
        let robot = robot.map_or("Random robots".into(), |name| format!("Robot `{name}`"));
        say!("{robot}, with {}.\n", describe(&campaign.firmware));
        print(&report);
    }
    Ok(Outcome::of(report.passed()))
}

fn print_failure(failure: &Failure, native: bool) {
    let what = match failure.ending {
        Ending::Neither => "was UNSAFE",
        _ => "should have stayed up",
    };
    let (run, flag) = (failure.run, if native { " --native" } else { "" });
    say!("# ---- Run {run} {what}: {}.", failure.evidence.join("; "));
    say!("# Save this as run-{run}.toml, and repeat it with `teeter sim run-{run}.toml{flag}`.");
    say!("{}# ----\n", failure.scenario);
}

fn print(report: &Report) {
    let row = |name: &str, tally: &Tally| {
        let counts = [
            tally.runs,
            tally.stayed_up,
            tally.stopped_safely,
            tally.neither,
        ];
        [name.to_owned()]
            .into_iter()
            .chain(counts.map(|count| count.to_string()))
            .collect()
    };
    let heading = ["", "Runs", "Stayed up", "Stopped safely", "Neither"].map(String::from);
    let rows: [Vec<_>; 3] = [
        heading.into(),
        row("All", &report.all),
        row("Only survivable faults", &report.survivable),
    ];
    say!("{}", ui::table(rows, 1..5));
    say!(
        "{}: {} unsafe (none may be), and {:.1}% of the survivable runs stayed up ({TARGET_PERCENT}% must).",
        bringup::Verdict::of(report.passed()),
        report.all.neither,
        report.survivable.up_percent(),
    );
}
