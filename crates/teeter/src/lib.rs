//! The `teeter` command: arguments in, words out. The thinking lives in the other crates.
//!
//! Each command is a module of `commands` with an `Args` and a `run`. The exit code is 0 when all
//! went well, 1 when a check came out wrong, and 2 when the command could not do its job.

mod chart;
mod commands;
mod connect;
mod outputs;
mod twin_options;
mod ui;

use std::process::ExitCode;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser};

/// Flash, check, calibrate, tune and simulate a two-wheel self-balancing robot.
#[derive(Debug, Parser)]
#[command(name = "teeter", version, arg_required_else_help = true)]
pub struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

/// How a command that ran to its end came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Exit code 0.
    Passed,
    /// Exit code 1: a check came out wrong, and the command has said which.
    Failed,
}

impl Outcome {
    /// `Passed` if `passed`, else `Failed`.
    pub fn of(passed: bool) -> Self {
        if passed { Self::Passed } else { Self::Failed }
    }
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let matches = Cli::command().get_matches();
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    match pollster::block_on(cli.command.run()) {
        Ok(Outcome::Passed) => ExitCode::SUCCESS,
        Ok(Outcome::Failed) => ExitCode::from(1),
        Err(error) => {
            ui::error(&error);
            if wants_json(&matches) {
                ui::json_error(&error);
            }
            ExitCode::from(2)
        }
    }
}

fn wants_json(matches: &ArgMatches) -> bool {
    matches!(matches.try_get_one("json"), Ok(Some(true)))
        || matches
            .subcommand()
            .is_some_and(|(_, inner)| wants_json(inner))
}
