//! `teeter compare`: several runs, laid over each other.

use std::path::{Path, PathBuf};

use miette::{IntoDiagnostic, Result, ensure};
use records::run::{Moment, Reader};
use report::{MAX_SERIES, Plot, Report, Table};
use serde::Serialize;
use text::shown;

use crate::{Outcome, note, outputs, say, ui};

/// A longer run is thinned for its lines, but not for its figures.
const MAX_POINTS: usize = 6000;
/// The default `fall_angle_rad`.
const FALLEN_DEG: f64 = 45.0;
/// The end of a fall would dwarf all that came before it.
const FALL_S: f64 = 0.4;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Up to ten CSVs that `teeter sim` left, or recordings
    #[arg(value_name = "FILE", required = true, num_args = 1..=MAX_SERIES)]
    files: Vec<PathBuf>,
    /// Where to leave runs.compare.html [default: the current folder]
    #[arg(long, short, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

/// The figures are of the time until it first leans beyond [`FALLEN_DEG`], once it has been upright.
#[derive(Default, Serialize)]
struct Run {
    file: String,
    upright_s: f64,
    fell_at_s: Option<f64>,
    pitch_rms_deg: f64,
    pitch_peak_deg: f64,
    travel_m: f64,
    #[serde(skip)]
    moments: Vec<Moment>,
}

impl Run {
    fn read(path: &Path) -> Result<Self> {
        let mut reader = Reader::open(path).into_diagnostic()?;
        let mut run = Self {
            file: shown(path),
            ..Self::default()
        };
        let (mut first, mut counted, mut squares, mut stride) = (None, 0.0_f64, 0.0, 1);
        for (row, moment) in reader.by_ref().enumerate() {
            let moment = moment.into_diagnostic()?;
            let lean_deg = moment.pitch_rad.to_degrees().abs();
            if lean_deg >= FALLEN_DEG && first.is_some() {
                run.fell_at_s.get_or_insert(moment.time_s);
            } else if lean_deg < FALLEN_DEG && run.fell_at_s.is_none() {
                let first = first.get_or_insert(moment);
                (run.upright_s, run.travel_m) = (
                    moment.time_s - first.time_s,
                    moment.travel_m - first.travel_m,
                );
                run.pitch_peak_deg = run.pitch_peak_deg.max(lean_deg);
                (counted, squares) = (counted + 1.0, squares + lean_deg * lean_deg);
            }
            if row % stride == 0 {
                run.moments.push(moment);
            }
            if run.moments.len() > MAX_POINTS {
                run.moments = run.moments.into_iter().step_by(2).collect();
                stride *= 2;
            }
        }
        ensure!(
            run.moments.len() > 1,
            "{} has too few rows to plot. Leave it out, or record it again.",
            run.file
        );
        if let Some(line) = reader.cut_line() {
            note!("{}: line {line} is cut short, so it is left out.", run.file);
        }
        run.pitch_rms_deg = (squares / counted.max(1.0)).sqrt();
        Ok(run)
    }

    fn name(&self) -> &str {
        self.file.trim_end_matches(".csv").trim_end_matches(".sim")
    }

    fn cells(&self) -> Vec<String> {
        vec![
            self.name().into(),
            format!("{:.1} s", self.upright_s),
            self.fell_at_s
                .map_or(String::new(), |at_s| format!("{at_s:.1} s")),
            format!("{:.2}°", self.pitch_rms_deg),
            format!("{:.1}°", self.pitch_peak_deg),
            format!("{:.3} m", self.travel_m),
        ]
    }
}

pub fn run(args: &Args) -> Result<Outcome> {
    let runs: Vec<_> = args
        .files
        .iter()
        .map(|path| Run::read(path))
        .collect::<Result<_>>()?;
    let table = Table {
        head: [
            "",
            "Up for",
            "Fell at",
            "Pitch, rms",
            "Largest lean",
            "Travel",
        ]
        .map(String::from)
        .into(),
        rows: runs.iter().map(Run::cells).collect(),
    };
    let [path] = outputs::in_folder(args.out.as_deref(), "runs", ["compare.html"])?;
    text::write(&path, report(&runs, table.clone()).to_html()).into_diagnostic()?;
    if args.json {
        ui::json(&serde_json::json!({ "runs": runs, "report": shown(&path) }))?;
    } else {
        say!(
            "{}",
            ui::table([table.head].into_iter().chain(table.rows), 1..6)
        );
        say!("Open {} to see them over each other.", shown(&path));
    }
    Ok(Outcome::Passed)
}

fn report(runs: &[Run], table: Table) -> Report {
    Report {
        title: "Runs, compared".into(),
        summary: format!(
            "The figures and the scales are of the time until each robot leans beyond {FALLEN_DEG}°."
        ),
        plots: vec![
            plot(runs, "Pitch", "degrees", |at| at.pitch_rad.to_degrees()),
            plot(runs, "Travel", "m", |at| at.travel_m),
            plot(runs, "Pitch rate", "°/s", |at| at.pitch_rate_rad_s.to_degrees()),
            plot(runs, "Wheels, as stepped", "rad/s", |at| at.wheels_rad_s),
            plot(runs, "Heading", "degrees", |at| at.heading_rad.to_degrees()),
        ],
        tables: vec![table],
        notes: vec!["A run of the twin shows the simulated truth. A recording shows what the robot believed.".into()],
        ..Report::default()
    }
}

fn plot(runs: &[Run], title: &str, unit: &str, value: fn(&Moment) -> f64) -> Plot {
    let mut plot = Plot::over_time(title, unit);
    for run in runs {
        plot = plot.with(
            run.name(),
            run.moments
                .iter()
                .map(|at| [at.time_s, value(at)])
                .collect(),
        );
    }
    let upright = runs.iter().flat_map(|run| {
        let end_s = run.fell_at_s.unwrap_or(f64::INFINITY) - FALL_S;
        run.moments.iter().filter(move |at| at.time_s < end_s)
    });
    plot.scaled_to(upright.map(value))
}
