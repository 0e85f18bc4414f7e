//! `teeter bench`: figures measured in the twin.

mod all;
mod faults;
mod push;

use miette::Result;

use crate::{Outcome, twin_options};

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(subcommand)]
    figure: Option<Figure>,
    /// Run only these trials, with commas between them
    #[arg(long, value_name = "TRIALS", value_delimiter = ',', value_parser = all::trial_names())]
    only: Vec<String>,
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
        Some(Figure::Push) => push::run(args),
        Some(Figure::Faults(options)) => faults::run(args, options),
        None => all::run(args),
    }
}
