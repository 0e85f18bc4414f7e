//! `teeter monitor`.

mod keys;
mod screen;
mod view;

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use link::{Event, Session};
use miette::{IntoDiagnostic, Result, bail, miette};
use protocol::SLOW_STREAM_PERIOD;
use records::recording::{Clock, Row, Writer};
use serde_json::{Value, json};
use text::shown;

use super::status::flag_names;
use crate::connect::{Options, Purpose};
use crate::{Outcome, note, outputs};

/// How often the robot is read, steered and drawn.
const FRAME: Duration = Duration::from_millis(40);
/// After this much silence, ask whether the robot is still there.
const QUIET: Duration = Duration::from_millis(1500);
/// The twin outruns the clock, so with nobody watching it needs an end.
const TWIN_SECONDS: f64 = 10.0;
/// As long as a recording can be read back.
const MAX_SECONDS: f64 = 86_400.0;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Record to this CSV file
    #[arg(long, value_name = "FILE")]
    record: Option<PathBuf>,
    /// End after this long [default: when you quit; 10 for the twin without a terminal]
    #[arg(long, value_parser = seconds)]
    seconds: Option<f64>,
    /// Rows a second. The robot sends the nearest that it can: 100, 50, 33, 25…
    #[arg(long, value_name = "HZ", default_value_t = 50, value_parser = clap::value_parser!(u8).range(1..=100))]
    rate: u8,
    #[command(flatten)]
    connection: Options,
}

fn seconds(text: &str) -> Result<f64, String> {
    let seconds = text.parse().ok().filter(|&s| s > 0.0 && s <= MAX_SECONDS);
    seconds.ok_or(format!("give a number above 0, and at most {MAX_SECONDS}"))
}

pub async fn run(args: Args) -> Result<Outcome> {
    let options = &args.connection;
    let terminal = io::stdin().is_terminal() && io::stdout().is_terminal();
    let on_screen = terminal && !options.json;
    outputs::check(options, &[&args.record], &[])?;
    let mut robot = options.connect(Purpose::Live).await?;
    let seconds = args
        .seconds
        .or((options.sim && !on_screen).then_some(TWIN_SECONDS));
    let mut feed = Feed::start(&mut robot.session, &args, seconds).await?;
    let outcome = if on_screen {
        screen::show(&mut feed, &robot.name, robot.twin.as_ref()).await
    } else {
        print(&mut feed, options.json).await
    };
    if let Some(file) = &args.record {
        note!("Recorded {} rows in {}.", feed.rows, shown(file));
    }
    outcome?;
    if feed.rows == 0 && feed.is_over() {
        bail!("No telemetry came in that time. Give more --seconds, or a higher --rate.");
    }
    robot.session.stream(0, 0).await.into_diagnostic()?;
    Ok(Outcome::Passed)
}

/// The robot's telemetry, recorded as it passes.
struct Feed<'a> {
    session: &'a mut Session,
    clock: Clock,
    recording: Option<(&'a Path, Writer<File>)>,
    rows: u64,
    heard: Duration,
    end: Option<Duration>,
}

impl<'a> Feed<'a> {
    async fn start(session: &'a mut Session, args: &'a Args, seconds: Option<f64>) -> Result<Self> {
        let create = |path: &'a Path| match File::create(path).and_then(Writer::new) {
            Ok(writer) => Ok((path, writer)),
            Err(error) => Err(cannot_write(path, error)),
        };
        let recording = args.record.as_deref().map(create).transpose()?;
        let period = (100.0 / f32::from(args.rate)).round() as u8;
        if period < SLOW_STREAM_PERIOD && session.is_slow().await.into_diagnostic()? {
            note!(
                "At 9600 baud only ten rows a second come, too few to show a fall. USB has no such limit after a reset."
            );
        }
        session.stream(period, 0).await.into_diagnostic()?;
        let now = session.now();
        Ok(Self {
            session,
            clock: Clock::default(),
            recording,
            rows: 0,
            heard: now,
            end: seconds.map(|seconds| now + Duration::from_secs_f64(seconds)),
        })
    }

    fn is_over(&self) -> bool {
        self.end.is_some_and(|end| self.session.now() >= end)
    }

    /// Lets one frame pass, and returns the rows that came in it.
    async fn frame(&mut self) -> Result<Vec<Row>> {
        self.session.sleep(FRAME).await.into_diagnostic()?;
        let mut rows = Vec::new();
        for event in self.session.take_events() {
            let Event::Telemetry(telemetry) = event else {
                continue;
            };
            let row = self.clock.stamp(telemetry);
            if let Some((path, writer)) = &mut self.recording {
                writer
                    .write(&row)
                    .map_err(|error| cannot_write(path, error))?;
            }
            rows.push(row);
            self.rows += 1;
            self.heard = self.session.now();
        }
        if self.session.now() > self.heard + QUIET {
            self.session.renew_stream().await.into_diagnostic()?;
            self.heard = self.session.now();
        }
        Ok(rows)
    }
}

fn cannot_write(path: &Path, error: io::Error) -> miette::Report {
    miette!("{}", text::Error::Write(path.into(), error))
}

/// Prints a line of JSON for each row, or a line of words each second.
async fn print(feed: &mut Feed<'_>, json: bool) -> Result<()> {
    let mut next_s = 0.0;
    while !feed.is_over() {
        for row in feed.frame().await? {
            let line = if json {
                as_json(&row).to_string()
            } else if row.time_s >= next_s {
                next_s = row.time_s.floor() + 1.0;
                view::summary(&row)
            } else {
                continue;
            };
            // Once the reader has gone, only a recording is a reason to go on.
            if writeln!(io::stdout(), "{line}").is_err() && feed.recording.is_none() {
                return Ok(());
            }
        }
    }
    Ok(())
}

fn as_json(row: &Row) -> Value {
    let mut json: Value = row.cells().collect();
    json["tick"] = json!(row.telemetry.tick);
    json["mode"] = json!(row.telemetry.mode.meaning().name);
    json["fault"] = json!(row.telemetry.fault.meaning().name);
    json["flags"] = json!(flag_names(row.telemetry.flags));
    json
}
