//! `teeter bench`: figures measured in the twin.

mod all;
mod faults;
mod push;

use lab::student::Fresh;
use measure::Entrant;
use miette::{IntoDiagnostic, Result};
use twin::scenario::Scenario;

use crate::{Outcome, twin_options};

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(subcommand)]
    figure: Option<Figure>,
    /// Run only these trials, with commas between them
    #[arg(long, value_name = "TRIALS", value_delimiter = ',', value_parser = all::trial_names())]
    only: Vec<String>,
    /// Measure your own program too, with a fresh process for each trial: see docs/class.md
    #[arg(long, global = true, value_name = "CMD")]
    controller: Option<String>,
    /// Print the result as JSON
    #[arg(long, global = true)]
    json: bool,
    #[command(flatten)]
    twin: twin_options::Options,
}

#[derive(Debug, clap::Subcommand)]
enum Figure {
    /// Find the largest push that the robot survives
    ///
    /// Raises the push in steps of 0.02 N·s, both ways, to the last one before the first failure:
    /// not within 20° of upright 2.5 s later. Reports the median and the range of five such
    /// climbs, pushed at different moments.
    Push,
    /// Break random robots in random ways, and count how they end
    ///
    /// Each stays up, stops safely, or does neither. It passes if none does neither, and 99% of
    /// those with only survivable faults stay up. Each failure is printed as a scenario file.
    Faults(faults::Options),
}

pub fn run(args: &Args) -> Result<Outcome> {
    match &args.figure {
        Some(_) if !args.only.is_empty() => {
            miette::bail!("--only does not go with `push` or `faults`. Leave out one of the two.")
        }
        Some(Figure::Push) if args.controller.is_some() && args.twin.image.is_some() => {
            miette::bail!("`push` measures one firmware. Leave out either --controller or --image.")
        }
        Some(Figure::Push) => push::run(args),
        Some(Figure::Faults(options)) => faults::run(args, options),
        None => all::run(args),
    }
}

/// A student's program on the scenario's robot, wired as in the paper. It is tried once first, so that
/// a mistake in it shows at once.
fn student(program: &Fresh, scenario: &Scenario) -> Result<Entrant> {
    let mut scenario = scenario.clone();
    lab::paper::rewire(&mut scenario);
    let entrant = Entrant::new(&scenario, program.firmware());
    entrant.settled();
    program.check().into_diagnostic()?;
    Ok(entrant)
}

/// Fails if a student's program did in any trial, since its figures then mean nothing.
fn check(program: Option<&Fresh>) -> Result<()> {
    program.map_or(Ok(()), Fresh::check).into_diagnostic()
}
