//! One module a command.

use crate::Outcome;

#[derive(Debug, clap::Subcommand)]
pub enum Command {}

impl Command {
    pub fn run(self) -> miette::Result<Outcome> {
        match self {}
    }
}
