//! `teeter bench`, with no subcommand: every figure, for teeter beside its rivals.

use std::collections::BTreeMap;

use clap::builder::PossibleValuesParser;
use lab::bench::{self, Better, Figure, TRIALS, Trial, Value, Verdict};
use lab::student::Fresh;
use measure::Entrant;
use measure::margins::{MOST_DELAY_S, MOST_GAIN_DB};
use miette::Result;
use serde::Serialize;
use text::shown;
use twin::Firmware;
use twin::scenario::Hand;

use super::Args;
use crate::twin_options::{self, describe};
use crate::{Outcome, say, ui};

/// An entrant, with its name in the table and in JSON. teeter's comes first.
type Named = (&'static str, Entrant);

#[derive(Serialize)]
struct Json<'a> {
    robot: &'a str,
    tier: &'a str,
    seed: u64,
    passed: bool,
    figures: Vec<JsonFigure<'a>>,
    waiting_for: Option<String>,
}

#[derive(Serialize)]
struct JsonFigure<'a> {
    trial: &'a str,
    #[serde(flatten)]
    figure: &'a Figure,
    #[serde(flatten)]
    results: BTreeMap<&'a str, JsonResult>,
}

#[derive(Serialize)]
struct JsonResult {
    value: Option<f64>,
    verdict: Verdict,
}

/// A figure, with each entrant's value.
struct Row {
    trial: &'static str,
    figure: &'static Figure,
    values: Vec<Value>,
}

impl Row {
    fn verdict(&self) -> Verdict {
        self.figure.judge(self.values[0])
    }

    fn json(&self, names: &[&'static str]) -> JsonFigure<'static> {
        let result = |&value: &Value| JsonResult {
            value: match value {
                Value::Number(number) => Some(number),
                Value::Failed | Value::Blank => None,
            },
            verdict: self.figure.judge(value),
        };
        JsonFigure {
            trial: self.trial,
            figure: self.figure,
            results: names
                .iter()
                .copied()
                .zip(self.values.iter().map(result))
                .collect(),
        }
    }

    fn cells(&self) -> Vec<String> {
        let figure = self.figure;
        let sign = match figure.better {
            Better::Higher => "≥",
            Better::Lower => "≤",
        };
        let target = |target: Option<f64>| target.map_or(String::new(), |n| format!("{sign} {n}"));
        let verdict = match self.verdict() {
            Verdict::Missed => "MISSED",
            Verdict::Met if figure.aim.is_some() => "met, short of the aim",
            Verdict::Met => "met",
            Verdict::AimMet => "met, and the aim",
            Verdict::NoTarget => "",
            Verdict::NotMeasured => "not measured",
        };
        let mut cells = vec![figure.label.to_owned()];
        cells.extend(self.values.iter().map(|&value| figure.show(value)));
        cells.extend([target(figure.must), target(figure.aim), verdict.into()]);
        cells
    }
}

pub fn trial_names() -> PossibleValuesParser {
    PossibleValuesParser::new(TRIALS.iter().map(|trial| trial.name))
}

/// With `--image`, the robot file's wiring and `--let-go` are that image's, and would make ours fall.
fn entrants(options: &twin_options::Options, program: Option<&Fresh>) -> Result<Vec<Named>> {
    let given = options.scenario()?;
    let other = options
        .image
        .as_ref()
        .map(|_| options.firmware())
        .transpose()?;
    let mut scenario = given.clone();
    if other.is_some() {
        lab::paper::rewire(&mut scenario);
        scenario.hand = Hand::default();
    }
    let ours = twin_options::firmware(None, options.native)?;
    let mut entrants = vec![
        ("teeter", Entrant::new(&scenario, ours)),
        ("baseline", lab::baseline::entrant(&scenario)),
    ];
    entrants.extend(other.map(|firmware| ("image", Entrant::new(&given, firmware))));
    if let Some(program) = program {
        entrants.push(("controller", super::student(program, &scenario)?));
    }
    Ok(entrants)
}

fn measure(entrants: &[Entrant], only: &[String]) -> Vec<Row> {
    let chosen = |trial: &&Trial| only.is_empty() || only.iter().any(|name| name == trial.name);
    let trials: Vec<_> = TRIALS.iter().filter(chosen).collect();
    let bar = ui::progress("Trials", 0);
    let columns = bench::run(&Vec::from_iter(entrants), &trials, &|done, total| {
        ui::advance(&bar, done, total)
    });
    bar.finish_and_clear();
    let figures = trials
        .iter()
        .flat_map(|trial| trial.figures.iter().map(|figure| (trial.name, figure)));
    let row = |(index, (trial, figure))| Row {
        trial,
        figure,
        values: columns
            .iter()
            .map(|column: &Vec<Value>| column[index])
            .collect(),
    };
    figures.enumerate().map(row).collect()
}

pub fn run(args: &Args) -> Result<Outcome> {
    let program = args.controller.as_deref().map(Fresh::new);
    let (names, entrants): (Vec<_>, Vec<_>) =
        entrants(&args.twin, program.as_ref())?.into_iter().unzip();
    let (robot, setup) = (args.twin.scenario()?.robot_name, &entrants[0].setup);
    if !args.json {
        introduce(args, &robot, &setup.firmware);
    }
    let rows = measure(&entrants, &args.only);
    super::check(program.as_ref())?;
    let passed = rows.iter().all(|row| row.verdict() != Verdict::Missed);
    let image = args.twin.image.as_ref().map(|_| entrants[2].settled());
    let idle = image.filter(|twin| !twin.has_stepped());
    let waiting_for = idle.and_then(|twin| twin.waiting_for());
    if args.json {
        ui::json(&Json {
            robot: &robot,
            tier: setup.firmware.tier(),
            seed: setup.seed,
            passed,
            figures: rows.iter().map(|row| row.json(&names)).collect(),
            waiting_for,
        })?;
    } else {
        print(&rows, &names);
        if let Some(waiting_for) = waiting_for {
            say!("The image never moved the wheels. {waiting_for}");
        }
    }
    Ok(Outcome::of(passed))
}

fn introduce(args: &Args, robot: &str, ours: &Firmware) {
    say!(
        "Robot `{robot}`, in the twin.\n  teeter      {}",
        describe(ours)
    );
    say!(
        "  baseline    the paper's design at 100 Hz on the DMP, with its best gains, on the native tier"
    );
    if let Some(path) = &args.twin.image {
        say!("  image       {}", shown(path));
    }
    if let Some(command) = &args.controller {
        say!("  controller  `{command}`, in the baseline's place");
    }
    say!();
}

fn print(rows: &[Row], names: &[&str]) {
    let heading = [&[""], names, &["must", "aim", ""]].concat();
    let mut lines = vec![Vec::from_iter(heading.into_iter().map(str::to_owned))];
    lines.extend(rows.iter().map(Row::cells));
    say!("{}", ui::table(lines, 1..names.len() + 1));
    let count = |verdict| rows.iter().filter(|row| row.verdict() == verdict).count();
    let met = count(Verdict::Met) + count(Verdict::AimMet);
    say!(
        "teeter meets {met} of {} targets, which are set for the reference robot and its builds.\n\
         A blank cannot be measured on that firmware or tier. `fails`: it fell, or never got there.",
        met + count(Verdict::Missed)
    );
    if rows.iter().any(|row| row.trial == "margins") {
        let most_ms = 1e3 * MOST_DELAY_S;
        say!("The searches for margins end at {MOST_GAIN_DB} dB and {most_ms:.0} ms.");
    }
}
