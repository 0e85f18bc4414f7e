//! `teeter test`: the parts of `doctor`, one at a time and in more depth.

use std::path::{Path, PathBuf};
use std::time::Duration;

use bringup::builder::{Answers, Task};
use bringup::{Builder, dmp};
use link::Session;
use miette::{IntoDiagnostic, Result, miette};
use rehearsal::ScriptedBuilder;
use text::shown;
use twin::{Handle, Link};

use super::{AnswerArgs, guide};
use crate::Outcome;
use crate::connect::{Options, Purpose};

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(subcommand)]
    part: Part,
    #[command(flatten)]
    connection: Options,
}

#[derive(Debug, clap::Subcommand)]
enum Part {
    /// The sensor: its identity, dead axes, noise and self-test, then a live angle
    Imu {
        /// How long to show the angle
        #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u64).range(..=600))]
        seconds: u64,
    },
    /// Each motor and then both, for wheel, direction and steps; stores what it finds
    Motors {
        /// Also turn both wheels by exactly this many steps
        #[arg(long, value_parser = clap::value_parser!(u32).range(1..=100_000))]
        steps: Option<u32>,
        #[command(flatten)]
        answers: AnswerArgs,
    },
    /// The Bluetooth module, and the delay and losses of the line through it
    Bluetooth {
        #[command(flatten)]
        answers: AnswerArgs,
    },
    /// Load the sensor's DMP with your copy of its program, and compare its pitch with ours
    Dmp {
        /// MotionApps 2.0 or 6.12: the library's source file, or the bytes alone
        #[arg(long, value_name = "FILE")]
        dmp_image: PathBuf,
    },
}

pub async fn run(args: &Args) -> Result<Outcome> {
    let options = &args.connection;
    let connect = || options.connect(Purpose::SetUp);
    match &args.part {
        Part::Imu { seconds } => {
            guide(
                options,
                connect().await?,
                Answers::default(),
                "",
                async |session, builder| {
                    bringup::test_imu(session, builder, Duration::from_secs(*seconds)).await
                },
            )
            .await
        }
        Part::Motors { steps, answers } => {
            let answers = answers.read()?;
            guide(
                options,
                connect().await?,
                answers,
                "",
                async |session, builder| bringup::test_motors(session, builder, *steps).await,
            )
            .await
        }
        Part::Bluetooth { answers } => {
            let (answers, mut robot) = (answers.read()?, connect().await?);
            if let Some(twin) = &robot.twin {
                robot.session = pair(&twin.handle).await.into_diagnostic()?;
            }
            guide(options, robot, answers, "", bringup::test_bluetooth).await
        }
        Part::Dmp { dmp_image } => {
            let image = read_image(dmp_image)?;
            guide(
                options,
                connect().await?,
                Answers::default(),
                "",
                async |session, builder| bringup::test_dmp(session, builder, &image).await,
            )
            .await
        }
    }
}

/// Moves the twin from USB to its module, as a builder would before this test.
async fn pair(twin: &Handle) -> link::Result<Session> {
    let mut builder = ScriptedBuilder::new(twin);
    builder.ask_to(Task::PlugModule).await;
    builder.ask_to(Task::PowerCycle).await;
    Session::connect(twin.open(Link::Bluetooth)).await
}

fn read_image(path: &Path) -> Result<dmp::Image> {
    let bytes = text::read_bytes(path, dmp::MAX_BYTES).into_diagnostic()?;
    dmp::parse(&bytes).map_err(|error| {
        miette!(
            help = error.remedy(),
            "Cannot use {}: {error}.",
            shown(path)
        )
    })
}
