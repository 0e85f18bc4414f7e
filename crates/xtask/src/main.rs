//! The project's chores, behind one door: `cargo xtask --help`.

mod campaign;
mod generate;

use clap::Parser;

/// The project's chores.
#[derive(Debug, Parser)]
#[command(name = "cargo xtask")]
enum Chore {
    /// Run the checks that are too long for CI
    Campaign(campaign::Args),
    /// Bring up to date all that is derived from the protocol crate
    Generate,
}

fn main() -> miette::Result<()> {
    match Chore::parse() {
        Chore::Campaign(args) => campaign::run(&args),
        Chore::Generate => generate::run(),
    }
}
