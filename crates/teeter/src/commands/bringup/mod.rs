//! `teeter doctor`, and what it shares with `calibrate` and `test`.

pub mod calibrate;
mod narrator;
mod rehearse;
mod terminal;
pub mod test;

use std::io;
use std::path::PathBuf;

use bringup::builder::{Answers, Unattended};
use bringup::{Builder, Report};
use link::Session;
use miette::{IntoDiagnostic, Result, miette};
use rehearsal::ScriptedBuilder;
use text::shown;
use twin::Setup;

use super::upgrade::Offer;
use crate::connect::{Options, Purpose, Robot};
use crate::ui::wrapped;
use crate::{Outcome, say};
use narrator::Narrator;
use rehearse::Rehearsal;
use terminal::Terminal;

#[derive(Debug, clap::Args)]
pub struct DoctorArgs {
    /// With --sim: answer the questions yourself, from what the twin shows. Without --robot it is
    /// a misbuilt one
    #[arg(long, requires = "sim")]
    rehearse: bool,
    /// With --rehearse: which misbuilt robot
    #[arg(
        long,
        requires = "rehearse",
        conflicts_with = "robot",
        default_value_t = 1
    )]
    seed: u64,
    #[command(flatten)]
    answers: AnswerArgs,
    #[command(flatten)]
    connection: Options,
}

/// Answers given beforehand.
#[derive(Debug, Default, clap::Args)]
struct AnswerArgs {
    /// Answer a question beforehand, like supply=battery; docs/reference/checks.md lists the keys
    #[arg(long, value_name = "KEY=VALUE")]
    answer: Vec<String>,
    /// Take answers from a file, one KEY = VALUE a line
    #[arg(long, value_name = "FILE")]
    answers: Option<PathBuf>,
}

impl AnswerArgs {
    fn read(&self) -> Result<Answers> {
        let mut answers = Answers::default();
        if let Some(path) = &self.answers {
            let text = text::read(path, text::MAX_BYTES).into_diagnostic()?;
            answers = Answers::parse(&text).map_err(|error| miette!("{}, {error}", shown(path)))?;
        }
        for assignment in &self.answer {
            answers
                .add(assignment)
                .map_err(|error| miette!("{error}"))?;
        }
        Ok(answers)
    }
}

pub async fn doctor(args: &DoctorArgs) -> Result<Outcome> {
    let answers = args.answers.read()?;
    let options = &args.connection;
    let misbuild = |setup: &mut Setup| {
        if args.rehearse && options.robot.is_none() {
            setup.robot = population::misbuilt(args.seed);
            setup.robot.radio.plugged_in = false;
        }
    };
    let mut robot = options.connect_with(Purpose::SetUp, misbuild).await?;
    // First, so that the limits are fitted to the hardware, and tried, after it.
    let offer = Offer::make(options, &mut robot.session).await?;
    let next = "It no longer starts held: after a reset it balances once it is stood up.\n\
                Next: `teeter calibrate`.";
    let outcome = guide_as(
        args.rehearse,
        options,
        robot,
        answers,
        next,
        async |session, builder| {
            let mut report = bringup::doctor(session, builder).await?;
            let json = offer.as_ref().map(Offer::json).unwrap_or_default();
            report.figures.insert("new_defaults", json);
            Ok(report)
        },
    )
    .await?;
    if let Some(offer) = offer.filter(|_| !options.json) {
        say!("{}", offer.words());
    }
    Ok(outcome)
}

/// Runs a procedure with whichever builder there is, and prints its report. `next` follows a pass.
async fn guide(
    options: &Options,
    robot: Robot,
    answers: Answers,
    next: &str,
    procedure: impl AsyncFnOnce(&mut Session, &mut dyn Builder) -> link::Result<Report>,
) -> Result<Outcome> {
    guide_as(false, options, robot, answers, next, procedure).await
}

/// The same. In a `rehearsal`, the user answers for the twin's builder.
async fn guide_as(
    rehearsal: bool,
    options: &Options,
    mut robot: Robot,
    answers: Answers,
    next: &str,
    procedure: impl AsyncFnOnce(&mut Session, &mut dyn Builder) -> link::Result<Report>,
) -> Result<Outcome> {
    let attended = rehearsal || (options.attended() && robot.twin.is_none());
    let terminal = || Terminal {
        input: io::stdin().lock(),
        output: io::stderr(),
        answers: answers.clone(),
    };
    let builder: Box<dyn Builder> = match &robot.twin {
        Some(twin) if rehearsal => Box::new(Rehearsal::new(
            ScriptedBuilder::new(&twin.handle),
            terminal(),
        )),
        Some(twin) => Box::new(ScriptedBuilder::new(&twin.handle)),
        None if attended => Box::new(terminal()),
        None => Box::new(Unattended {
            answers: answers.clone(),
            yes: options.yes,
        }),
    };
    let mut narrator = Narrator::new(builder, answers, !attended, options.json);
    let report = procedure(&mut robot.session, &mut narrator)
        .await
        .into_diagnostic()?;
    robot.keep_eeprom()?;
    let next = if report.passed {
        next
    } else if narrator.went_unanswered && !attended && robot.twin.is_none() {
        "Run it in a terminal to be asked, or give answers with --answer KEY=VALUE."
    } else {
        ""
    };
    options.report(&report, || {
        wrapped(&format!("\n{}\n{next}", report.to_string().trim_start()), 2)
    })?;
    Ok(Outcome::of(report.passed))
}
