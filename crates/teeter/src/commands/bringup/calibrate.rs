//! `teeter calibrate`.

use std::path::{Path, PathBuf};

use bringup::Calibration;
use bringup::builder::{Answers, Task};
use bringup::offsets::{self, AXES, Offsets};
use miette::{IntoDiagnostic, Result, miette};
use text::{printable, shown};

use crate::connect::{Options, Purpose};
use crate::{Outcome, note, say};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Take the offsets from a sketch, or from what a calibration sketch printed
    #[arg(long, value_name = "FILE")]
    import: Option<PathBuf>,
    /// Store nothing. With --import it only shows the file's offsets, and needs no robot
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    connection: Options,
}

pub async fn run(args: &Args) -> Result<Outcome> {
    let options = &args.connection;
    let import = args.import.as_deref().map(read).transpose()?;
    if let Some(offsets) = import.filter(|_| args.dry_run) {
        show(offsets, options.json);
        return Ok(Outcome::Passed);
    }
    let mut robot = options.connect(Purpose::SetUp).await?;
    let start_held = robot
        .session
        .get(protocol::settings::Setting::StartHeld)
        .await;
    let next = if args.dry_run {
        "Nothing was stored.".to_owned()
    } else if start_held.into_diagnostic()? != 0.0 {
        "It stays held until `teeter doctor` passes, or you run `teeter arm`.".to_owned()
    } else {
        let steps = Task::BEFORE_DRIVING.iter().zip(1..);
        let steps = steps.map(|(task, number)| format!("\n  {number}. {}", task.text()));
        format!("Next:{}", steps.collect::<String>())
    };
    let dry_run = args.dry_run;
    super::guide(
        options,
        robot,
        Answers::default(),
        &next,
        async |session, builder| {
            bringup::calibrate(session, builder, Calibration { import, dry_run }).await
        },
    )
    .await
}

fn read(path: &Path) -> Result<Offsets> {
    let bytes = text::read_bytes(path, offsets::MAX_BYTES as u64).into_diagnostic()?;
    let import = offsets::read(&bytes).map_err(|error| {
        let cause = printable(&error.to_string());
        miette!(
            help = error.remedy(),
            "Cannot import {}: {cause}.",
            shown(path)
        )
    })?;
    for warning in &import.warnings {
        note!("Warning: {warning}");
    }
    Ok(import.offsets)
}

fn show(offsets: Offsets, json: bool) {
    let written = |unset: &str| offsets.map(|o| o.map_or(unset.to_owned(), |o| o.to_string()));
    if json {
        return say!("{{\"offsets\": [{}]}}", written("null").join(", "));
    }
    for (axis, value) in AXES.iter().zip(written("unset")) {
        say!("offset_{axis} = {value}");
    }
}
