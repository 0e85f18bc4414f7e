//! `cargo xtask stand-in`: a [`Simulator`] on standard input and output. The first line is its build.

use std::io;

use miette::{IntoDiagnostic, Result, miette};
use rehearsal::simulator::{Reply, Simulator};
use twin::Firmware;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Run the native tier, and not the image
    #[arg(long)]
    native: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let mut lines = io::stdin().lines().map_while(io::Result::ok);
    let build = serde_json::from_str(&lines.next().unwrap_or_default()).into_diagnostic()?;
    let mut simulator =
        Simulator::new(&build, Firmware::ours(args.native)).map_err(|error| miette!("{error}"))?;
    let print = |reply: Reply| {
        serde_json::to_string(&reply)
            .map(|line| println!("{line}"))
            .into_diagnostic()
    };
    print(simulator.started())?;
    lines.try_for_each(|line| print(simulator.obey(serde_json::from_str(&line).into_diagnostic()?)))
}
