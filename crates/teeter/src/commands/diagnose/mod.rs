//! `teeter diagnose`: says why the robot fell.

mod source;
mod words;

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use diagnose::Cause;
use miette::{IntoDiagnostic, Result};
use text::shown;

use crate::connect::Options;
use crate::{Outcome, note, outputs};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A recording, or a record kept with --save [default: ask the robot]
    #[arg(conflicts_with_all = ["sim", "port", "robot", "eeprom", "image", "native", "save"])]
    file: Option<PathBuf>,
    /// Keep the robot's record and its settings in this file, since the next fall replaces them
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Write the fall's numbers as CSV, for PlotJuggler or a spreadsheet
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Write the result and its plots as an HTML page
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// With --sim: first make a random robot fall, with a fault of this kind
    #[arg(long, requires = "sim", conflicts_with_all = ["robot", "eeprom"], value_parser = causes())]
    cause: Option<Cause>,
    /// With --cause: which robot and which fault. Odd seeds have a battery wire
    #[arg(long, requires = "cause", default_value_t = 1)]
    seed: u64,
    /// With --sim: first perform this scenario, a file or a shipped one
    #[arg(long, value_name = "FILE", requires = "sim", conflicts_with = "cause")]
    scenario: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
}

fn causes() -> impl TypedValueParser<Value = Cause> {
    let all = || (Cause::PHYSICAL.into_iter()).chain([Cause::Hang, Cause::Panic, Cause::Reset]);
    PossibleValuesParser::new(all().map(Cause::name))
        .try_map(move |name| all().find(|cause| cause.name() == name).ok_or("no cause"))
}

pub async fn run(args: &Args) -> Result<Outcome> {
    let (options, files) = (&args.options, [&args.save, &args.csv, &args.report]);
    outputs::check(options, &files, &[&args.file, &args.scenario])?;
    let source = source::read(args).await?;
    let fall = match &source.fall {
        Ok(fall) => fall,
        Err(why_not) => {
            let json = words::nothing_as_json(&source, why_not);
            options.report(&json, || why_not.clone())?;
            for path in files.into_iter().flatten() {
                note!("So {} was not written.", shown(path));
            }
            return Ok(Outcome::Passed);
        }
    };
    let diagnosis = diagnose::diagnose(fall);
    let contents = [
        source.saved.as_ref().map(|saved| saved.write()),
        Some(fall.to_csv()),
        Some(diagnose::page::report(&source, fall, &diagnosis).to_html()),
    ];
    // First, so that a failure here is the only JSON that is printed.
    for (path, content) in files.into_iter().zip(contents) {
        if let (Some(path), Some(content)) = (path, content) {
            text::write(path, content).into_diagnostic()?;
            note!("Wrote {}.", shown(path));
        }
    }
    let json = words::as_json(&source, fall, &diagnosis);
    options.report(&json, || words::in_words(&source, fall, &diagnosis))?;
    Ok(Outcome::Passed)
}
