//! `teeter tune`.

mod file;
mod hand;
mod robot;
mod trial;
mod words;

use miette::Result;

use crate::{Outcome, connect};

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(subcommand)]
    way: Way,
    /// Save the new settings on the robot if it stands calmly with them, without asking
    #[arg(long, global = true)]
    keep: bool,
    #[command(flatten)]
    connection: connect::Options,
}

#[derive(Debug, clap::Subcommand)]
enum Way {
    /// From a description of the robot, in the twin. `teeter sim --print template` prints one to
    /// fill in
    File(file::Args),
    /// From the robot itself: it shakes gently for 25 s while it balances
    Robot,
    /// By hand, live: P, then D, then I
    Hand,
}

pub async fn run(args: &Args) -> Result<Outcome> {
    match &args.way {
        Way::File(file) => file::run(file, &args.connection, args.keep).await,
        Way::Robot => robot::run(&args.connection, args.keep).await,
        Way::Hand => hand::run(&args.connection, args.keep).await,
    }
}
