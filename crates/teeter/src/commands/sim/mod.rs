//! `teeter sim`: performs a scenario, and leaves a CSV and a report.

mod page;
mod pty;
mod shipped;
mod table;
mod trace;

use std::io::{self, Write};
use std::path::PathBuf;

use lab::student::{self, Student};
use miette::{IntoDiagnostic, Result};
use serde::Serialize;
use text::shown;
use twin::files;
use twin::scenario::{self, Run, Scenario, Verdict};

use crate::twin_options::{self, describe};
use crate::{Outcome, outputs, say, ui};
use table::Table;
use trace::Trace;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A scenario file, or a shipped scenario's name
    #[arg(value_name = "FILE", default_value = "experiment")]
    scenario: PathBuf,
    /// Where to leave NAME.sim.csv and NAME.sim.html [default: the current folder]
    #[arg(long, short, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// Add the firmware's telemetry, such as each PID term, to both
    #[arg(long)]
    telemetry: bool,
    /// Let your own program balance the robot, over JSON lines: see docs/class.md
    #[arg(long, value_name = "CMD", conflicts_with_all = ["image", "pty", "telemetry"])]
    controller: Option<String>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// List the shipped scenarios and robots
    #[arg(long, exclusive = true)]
    list: bool,
    /// Print a shipped scenario or robot, to start your own from
    #[arg(long, exclusive = true, value_name = "NAME")]
    print: Option<String>,
    #[command(flatten)]
    twin: twin_options::Options,
    #[command(flatten)]
    port: pty::Options,
}

#[derive(Serialize)]
struct Json<'a> {
    scenario: &'a str,
    robot: &'a str,
    tier: &'a str,
    seed: u64,
    #[serde(flatten)]
    outcome: &'a scenario::Outcome,
    csv: String,
    report: String,
}

pub fn run(args: &Args) -> Result<Outcome> {
    if args.list {
        return shipped::list();
    }
    if let Some(name) = &args.print {
        return shipped::print(name);
    }
    if args.port.pty {
        return pty::run(&args.port, &args.twin, args.json);
    }
    let mut scenario = files::scenario(&args.scenario, args.twin.robot()?.as_ref())?;
    args.twin.change(&mut scenario)?;
    scenario.telemetry |= args.telemetry;
    let start = |command| Student::start(command, student::PATIENCE).into_diagnostic();
    let student = args.controller.as_deref().map(start).transpose()?;
    let firmware = match &student {
        Some(student) => {
            lab::paper::rewire(&mut scenario);
            student.firmware()
        }
        None => args.twin.firmware()?,
    };
    let setup = scenario.setup(firmware);
    let [csv, report] =
        outputs::in_folder(args.out.as_deref(), &scenario.name, ["sim.csv", "sim.html"])?;
    if !args.json {
        say!(
            "{}: robot `{}`, with {}.\n",
            page::title(&scenario),
            scenario.robot_name,
            describe(&setup.firmware)
        );
    }

    let mut run = Run::new(&scenario, &setup);
    let mut trace = Trace::new(&scenario);
    let check = || student.as_ref().map_or(Ok(()), Student::check);
    let written = text::write_with(&csv, |out| {
        record(&mut run, &scenario, &mut trace, out, check)
    });
    check().into_diagnostic()?;
    written.into_diagnostic()?;
    let outcome = run.finish();
    let html = page::report(&scenario, &setup, &trace, &outcome).to_html();
    text::write(&report, html).into_diagnostic()?;

    let (csv, report) = (shown(&csv), shown(&report));
    if args.json {
        let (robot, tier, seed) = (&scenario.robot_name, setup.firmware.tier(), setup.seed);
        ui::json(&Json {
            scenario: &scenario.name,
            robot,
            tier,
            seed,
            outcome: &outcome,
            csv,
            report,
        })?;
    } else {
        say!(
            "{outcome}\n{}\nOpen {report} to watch the run. Its numbers are in {csv}.",
            verdict(&outcome)
        );
    }
    Ok(Outcome::of(outcome.passed))
}

/// Runs to the end, row by row, unless a student's program fails.
fn record(
    run: &mut Run<'_>,
    scenario: &Scenario,
    trace: &mut Trace,
    out: &mut dyn Write,
    check: impl Fn() -> Result<(), student::Error>,
) -> io::Result<()> {
    let bar = ui::progress("Simulated seconds", scenario.duration_s.ceil() as u64);
    let mut table = Table::new(out, scenario.telemetry)?;
    let mut row = 0.0;
    loop {
        let row_s = (row * scenario.row_s).min(scenario.duration_s);
        let time_s = row_s.min(trace.next_s());
        run.advance_to(time_s);
        check().map_err(io::Error::other)?;
        let telemetry = run.telemetry();
        if time_s >= trace.next_s() {
            trace.add(run.twin(), telemetry);
            bar.set_position(time_s as u64);
        }
        if time_s >= row_s {
            table.add(run.twin(), telemetry)?;
            row += 1.0;
        }
        if time_s >= scenario.duration_s {
            bar.finish_and_clear();
            return Ok(());
        }
    }
}

fn verdict(outcome: &scenario::Outcome) -> String {
    let count = |verdict| {
        outcome
            .checks
            .iter()
            .filter(|check| check.verdict == verdict)
            .count()
    };
    match (count(Verdict::Passed), count(Verdict::Failed)) {
        (_, 0) if !outcome.passed => "The firmware broke a rule of the hardware.".into(),
        (0, 0) => "Nothing was checked.".into(),
        (passed, 0) => format!("{passed} of {passed} came out as expected."),
        (passed, failed) => format!(
            "{failed} of {} did not come out as expected.",
            passed + failed
        ),
    }
}
