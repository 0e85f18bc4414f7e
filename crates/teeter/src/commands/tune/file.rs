//! `teeter tune file`.

use std::path::{Path, PathBuf};

use miette::{IntoDiagnostic, Result, ensure};
use protocol::settings::{Setting, Settings};
use serde::Serialize;
use serde_json::Value;
use text::shown;
use tune::described::{self, Tuned};
use tune::{live, page, uncertainty};

use super::trial::{self, Trial};
use super::words::words;
use crate::connect::Options;
use crate::{Outcome, note, outputs, say, twin_options, ui};

#[derive(Debug, clap::Args)]
#[group(id = "description")]
pub struct Args {
    /// A robot file, or a shipped robot's name
    file: PathBuf,
    /// How far off its masses, lengths, torque and grip may be, from 0 to 30
    #[arg(long, value_name = "PERCENT", default_value_t = 100.0 * uncertainty::USUAL)]
    uncertainty: f64,
    /// Where NAME.tune.toml and NAME.tune.html go [default: the current folder]
    #[arg(long, short, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// Then put the settings on the robot, on trial
    #[arg(long = "try")]
    try_out: bool,
}

#[derive(Serialize)]
struct Json<'a> {
    robot: &'a str,
    passed: bool,
    too_weak: bool,
    settings: Value,
    #[serde(flatten)]
    tuned: &'a Tuned,
    settings_file: String,
    report: String,
    trial: Option<&'a Trial>,
}

pub async fn run(args: &Args, options: &Options, keep: bool) -> Result<Outcome> {
    ensure!(
        (0.0..=30.0).contains(&args.uncertainty),
        "--uncertainty takes 0 to 30 percent. If you know the robot less well, use `teeter tune robot`."
    );
    let on_robot = args.try_out || keep;
    let names_a_robot = options.sim || !options.port.is_empty() || options.robot.is_some();
    ensure!(
        on_robot || !(names_a_robot || options.eeprom.is_some() || options.image.is_some()),
        "Tuning from a file needs no robot. Add --try to put the result on one, or leave out the connection's flags."
    );
    let robot = twin::files::robot(&args.file)?;
    twin::as_built::motor_pins(&robot.params.wiring).into_diagnostic()?;
    let [file, report] =
        outputs::in_folder(args.out.as_deref(), &robot.name, ["tune.toml", "tune.html"])?;

    let before = Settings::default().with(&robot.settings);
    let firmware = twin_options::firmware(None, options.native)?;
    let bar = ui::progress("Tuning", 0);
    let progress = |done, total| ui::advance(&bar, done, total);
    let tuned = described::tune(
        &robot.params,
        &before,
        args.uncertainty / 100.0,
        firmware,
        &progress,
    );
    bar.finish_and_clear();

    let changes = tuned.changes();
    text::write(&file, records::settings::write_only(&changes)).into_diagnostic()?;
    text::write(
        &report,
        page::report(&robot, &tuned, args.uncertainty).to_html(),
    )
    .into_diagnostic()?;
    let (file, report) = (shown(&file), shown(&report));
    if !options.json {
        say!("{}", words(&robot, &tuned, args.uncertainty));
        say!("Open {report} for the plots. `teeter settings load {file}` stores the settings.");
    }

    let passed = tuned.is_confirmed() && !tuned.is_too_weak();
    let mut trial = None;
    if on_robot && passed {
        trial = Some(try_out(options, &args.file, &changes, keep).await?);
    } else if on_robot {
        note!("The settings were not put on the robot, because they failed in the twin.");
    }
    let passed = trial.as_ref().map_or(passed, Trial::passed);
    if options.json {
        ui::json(&Json {
            robot: &robot.name,
            passed,
            too_weak: tuned.is_too_weak(),
            settings: records::value::json_by_name(changes),
            tuned: &tuned,
            settings_file: file,
            report,
            trial: trial.as_ref(),
        })?;
    } else if let Some(trial) = &trial {
        say!("{}", trial.words());
    }
    Ok(Outcome::of(passed))
}

async fn try_out(
    options: &Options,
    described: &Path,
    changes: &[(Setting, f32)],
    keep: bool,
) -> Result<Trial> {
    let mut options = options.clone();
    if options.sim {
        options.robot.get_or_insert_with(|| described.into());
    } else {
        // Here it only chose the tier that confirms.
        options.native = false;
    }
    let warning = "The robot will now try the new settings. If it is balancing it may be switched off first: take hold of it.";
    let mut robot = trial::connect(&options, warning).await?;
    if live::start_with(&mut robot.session, changes)
        .await
        .into_diagnostic()?
    {
        note!("{}", live::MOTORS_WILL_STOP);
    }
    trial::stand(&mut robot).await?;
    Trial::run(&options, &mut robot, changes, keep).await
}
