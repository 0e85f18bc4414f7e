//! `teeter settings`.

mod show;

use std::path::{Path, PathBuf};

use link::Session;
use miette::{IntoDiagnostic, Result, bail, miette};
use protocol::pins;
use protocol::settings::{DEFINITIONS, Group, Setting, Settings};
use records::value;
use serde_json::json;

use crate::connect::{Options, Purpose, Simulated};
use crate::{Outcome, note, outputs};
use show::Change;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Option<Action>,
    #[command(flatten)]
    connection: Options,
}

#[derive(Debug, clap::Subcommand)]
enum Action {
    /// Show the settings with their ranges; name some to see what they do [default]
    List {
        /// Settings, or groups: gains, limits, model, wheels, sensor, power, link
        names: Vec<String>,
    },
    /// Print values alone, one a line
    Get {
        /// Settings, or groups
        #[arg(required = true)]
        names: Vec<String>,
    },
    /// Change settings, and save them
    Set {
        /// NAME=VALUE, or NAME VALUE, as often as you like
        #[arg(
            required = true,
            value_name = "NAME=VALUE",
            allow_negative_numbers = true
        )]
        words: Vec<String>,
        #[command(flatten)]
        how: How,
    },
    /// Write every setting as TOML
    Dump {
        /// Where to write them [default: standard output]
        file: Option<PathBuf>,
    },
    /// Take the settings in a TOML file, all or none, and save them
    Load {
        /// A file as `dump` writes it; it need not name every setting
        file: PathBuf,
        #[command(flatten)]
        how: How,
    },
    /// Show how the settings differ from the defaults, or from a file
    Diff {
        /// A settings file [default: the defaults]
        file: Option<PathBuf>,
    },
    /// Go back to the defaults, and save them
    Reset {
        /// Only these settings or groups [default: all, wiring and calibration included]
        names: Vec<String>,
        #[command(flatten)]
        how: How,
    },
    /// Apply a preset, and save it; without a name, list the presets
    Preset {
        /// The preset, such as `paper` or `yabr`
        name: Option<String>,
        #[command(flatten)]
        how: How,
    },
}

#[derive(Clone, Copy, Debug, clap::Args)]
struct How {
    /// Do not hold the robot: change it while it balances. Not for wheels, sensor and power
    #[arg(long)]
    live: bool,
    /// Keep the change only until the next reset
    #[arg(long)]
    no_save: bool,
}

pub async fn run(args: Args) -> Result<Outcome> {
    let options = &args.connection;
    match args.action.unwrap_or(Action::List { names: Vec::new() }) {
        Action::List { names } => {
            let chosen = select(&names)?;
            show::list(options, &read(options).await?, &chosen, !names.is_empty())
        }
        Action::Get { names } => {
            let chosen = select(&names)?;
            show::values(options, &read(options).await?, &chosen)
        }
        Action::Set { words, how } => {
            change(options, how, &assignments(&words)?, Source::Explicit).await
        }
        Action::Dump { file } => dump(options, &file).await,
        Action::Load { file, how } => change(options, how, &load(&file)?, Source::File).await,
        Action::Diff { file } => {
            let theirs = file.as_deref().map_or_else(|| defaults(&[]), load)?;
            show::difference(options, &read(options).await?, &theirs, file.is_some())
        }
        Action::Reset { names, how } => {
            let source = if names.is_empty() {
                Source::Wipe
            } else {
                Source::Reset
            };
            change(options, how, &defaults(&names)?, source).await
        }
        Action::Preset { name: None, .. } => show::presets(options),
        Action::Preset {
            name: Some(name),
            how,
        } => {
            let preset = value::preset(&name).into_diagnostic()?;
            change(options, how, preset.changes, Source::Preset).await
        }
    }?;
    Ok(Outcome::Passed)
}

async fn read(options: &Options) -> Result<Settings> {
    let mut robot = options.connect(Purpose::Look).await?;
    robot.session.settings().await.into_diagnostic()
}

/// The settings that `names` mean, singly or by group. No names mean all.
fn select(names: &[String]) -> Result<Vec<Setting>> {
    let members = |group: Group| {
        let rows = DEFINITIONS.iter().filter(move |row| row.group == group);
        rows.map(|row| row.setting)
    };
    if names.is_empty() {
        return Ok(Group::ALL.into_iter().flat_map(members).collect());
    }
    let mut chosen = Vec::new();
    for name in names {
        match Group::ALL
            .into_iter()
            .find(|group| group.name().eq_ignore_ascii_case(name))
        {
            Some(group) => chosen.extend(members(group)),
            None => chosen.push(value::setting(name).into_diagnostic()?),
        }
    }
    Ok(chosen)
}

fn defaults(names: &[String]) -> Result<Vec<(Setting, f32)>> {
    let default = |setting: Setting| (setting, setting.definition().range.default);
    Ok(select(names)?.into_iter().map(default).collect())
}

/// Reads `a=1`, `a 1` and `a = 1`.
fn assignments(words: &[String]) -> Result<Vec<(Setting, f32)>> {
    let parts = words.iter().flat_map(|word| word.splitn(2, '='));
    let mut parts = parts.filter(|part| !part.trim().is_empty());
    let mut changes: Vec<(Setting, f32)> = Vec::new();
    while let Some(name) = parts.next() {
        let setting = value::setting(name).into_diagnostic()?;
        let name = setting.definition().name;
        let Some(text) = parts.next() else {
            bail!("`{name}` needs a value: {}.", value::allowed(setting));
        };
        if changes.iter().any(|&(earlier, _)| earlier == setting) {
            bail!("`{name}` is given twice. Leave one out.");
        }
        changes.push((setting, value::parse(setting, text).into_diagnostic()?));
    }
    if changes.is_empty() {
        bail!("Name a setting and its value, such as `angle_kp=900`.");
    }
    Ok(changes)
}

fn load(file: &Path) -> Result<Vec<(Setting, f32)>> {
    let content = text::read(file, text::MAX_BYTES).into_diagnostic()?;
    records::settings::parse(&content).map_err(|error| miette!("{}: {error}", text::shown(file)))
}

async fn dump(options: &Options, file: &Option<PathBuf>) -> Result<()> {
    outputs::check(options, &[file], &[])?;
    let settings = read(options).await?;
    let toml = records::settings::write(&settings);
    let mut json = show::by_name(&settings, &select(&[])?);
    json["format"] = json!(records::settings::FORMAT);
    let Some(file) = file else {
        return options.report(&json, || toml);
    };
    text::write(file, toml).into_diagnostic()?;
    options.report(&json, || {
        format!(
            "Wrote {} settings to {}.",
            DEFINITIONS.len(),
            text::shown(file)
        )
    })
}

/// How the user asked for some changes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    /// Each with its value. Only this may end the hold on a robot that has not been checked.
    Explicit,
    File,
    Preset,
    /// A reset of some.
    Reset,
    /// A reset of everything.
    Wipe,
}

/// Whether it says how this robot is built, as `doctor` and `calibrate` find out.
fn is_measured(setting: Setting) -> bool {
    match setting {
        Setting::BalancePoint => true,
        Setting::StepDither => false,
        _ => !setting.definition().range.live,
    }
}

/// A preset or a motor's pin confirms the pins, last of all. Going back to the defaults never does.
fn with_confirmation(wanted: &[(Setting, f32)], source: Source, how: How) -> Vec<(Setting, f32)> {
    let (given, mut changes): (Vec<_>, Vec<_>) = wanted
        .iter()
        .partition(|change| change.0 == Setting::PinsConfirmed);
    let names_a_pin = wanted
        .iter()
        .any(|change| pins::OF_MOTORS.contains(&change.0));
    match source {
        Source::Reset | Source::Wipe => {}
        _ if !given.is_empty() => changes.extend(given),
        _ if !how.live && (names_a_pin || source == Source::Preset) => {
            changes.push((Setting::PinsConfirmed, 1.0))
        }
        _ => {}
    }
    changes
}

/// Makes the changes, all or none.
async fn change(
    options: &Options,
    how: How,
    wanted: &[(Setting, f32)],
    source: Source,
) -> Result<()> {
    let purpose = if how.live {
        Purpose::Look
    } else {
        Purpose::SetUp
    };
    let mut robot = options.connect(purpose).await?;
    robot
        .session
        .drop_abandoned_trial()
        .await
        .into_diagnostic()?;
    let wanted = with_confirmation(wanted, source, how);
    let mut changes = plan(&mut robot.session, &wanted).await.into_diagnostic()?;
    let releases = |change: &Change| change.setting == Setting::StartHeld && change.to == 0.0;
    if source != Source::Explicit && changes.iter().any(releases) {
        changes.retain(|change| !releases(change));
        note!("`start_held` stays on, until `teeter doctor` passes or you run `teeter arm`.");
    }
    let mut rows = changes.iter().map(|change| change.setting.definition());
    if let Some(row) = rows.find(|row| how.live && !row.range.live) {
        bail!(
            "`{}` cannot change while the robot balances. Leave out --live.",
            row.name
        );
    }

    if source == Source::Wipe && changes.iter().any(|change| is_measured(change.setting)) {
        options.confirm(
            "This also forgets the wiring and the calibration; `teeter settings dump FILE` keeps a copy.",
        )?;
    }

    let values: Vec<_> = changes
        .iter()
        .map(|change| (change.setting, change.to))
        .collect();
    if how.no_save {
        robot.session.apply(&values).await
    } else {
        robot.session.store(&values).await
    }
    .into_diagnostic()?;
    robot
        .twin
        .as_mut()
        .map_or(Ok(()), Simulated::keep_settings)?;
    show::changes(options, &changes, !how.no_save)?;
    if changes.iter().any(|change| change.setting == Setting::Baud) {
        note!(
            "The new rate applies from the next reset. It must be the module's, or nothing gets through that."
        );
    }
    if robot.twin.is_none() && !how.live {
        note!("The robot is held until `teeter arm` or a reset.");
    }
    Ok(())
}

/// Those of `wanted` that the robot does not have already.
async fn plan(session: &mut Session, wanted: &[(Setting, f32)]) -> link::Result<Vec<Change>> {
    let mut changes = Vec::new();
    for &(setting, to) in wanted {
        // An older firmware behaves as the default of a setting that it lacks.
        let from = if session.has(setting) {
            session.get(setting).await?
        } else {
            setting.definition().range.default
        };
        if from != to {
            changes.push(Change { setting, from, to });
        }
    }
    Ok(changes)
}
