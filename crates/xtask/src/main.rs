//! The project's chores, behind one door: `cargo xtask --help`.

mod baseline;
mod campaign;
mod dist;
mod generate;
mod profile;
mod shell;
mod stand_in;

use clap::Parser;

/// The project's chores.
#[derive(Debug, Parser)]
#[command(name = "cargo xtask")]
enum Chore {
    /// Search for the best stable gains of the benchmark's baseline
    Baseline,
    /// Run the checks that are too long for CI
    Campaign(campaign::Args),
    /// Make the archives for Linux and Windows, which run without any build tool
    Dist(dist::Args),
    /// Bring up to date all that is derived from the protocol and the commands
    Generate,
    /// Show where an image's cycles go, by interrupt and by function
    Profile(profile::ProfileArgs),
    /// Measure how much faster than real time the twin runs an image
    Speed(profile::Subject),
    /// Be the robot behind the browser tests' Web Serial stand-in, in JSON lines
    StandIn(stand_in::Args),
}

fn main() -> miette::Result<()> {
    match Chore::parse() {
        Chore::Baseline => {
            baseline::run();
            Ok(())
        }
        Chore::Campaign(args) => campaign::run(&args),
        Chore::Dist(args) => dist::run(&args),
        Chore::Profile(args) => profile::profile(&args),
        Chore::Speed(subject) => profile::speed(&subject),
        Chore::StandIn(args) => stand_in::run(&args),
        Chore::Generate => generate::run(),
    }
}
