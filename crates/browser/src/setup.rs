//! From a blank chip to a robot that stands.

use std::time::Duration;

use bringup::builder::Task;
use bringup::offsets::{self, Import};
use bringup::{Calibration, Verdict};
use link::Session;
use protocol::settings::Settings;
use records::{released, value};
use report::{Check, Table};

use crate::person::{self, Person};
use crate::{Outcome, Result, page, port};

/// How long the sensor's test shows its angle.
const ROCKING: Duration = Duration::from_secs(6);

pub async fn flash() -> Result<Outcome> {
    for task in Task::BEFORE_FLASHING {
        person::ask_to(task, false).await;
    }
    let progress = page::progress("Writing and verifying. Leave the cable in.");
    let image = image::firmware().flash();
    let show = |done: usize, steps: usize| progress(done as u64, Some(steps as u64));
    let mut flashed = link::flash::flash(port::Line, image, show).await?;
    let settings = if !flashed.kept_settings {
        "It had none of teeter's settings, so it now has the defaults, and drives no motor pin yet."
    } else if offer_new_defaults(&mut flashed.session).await? {
        "It has the new defaults. Its other settings are as they were."
    } else {
        "Its settings are as they were."
    };
    Ok(Outcome::said(
        true,
        format!(
            "Wrote and verified the firmware: {} bytes. {settings}",
            image.len()
        ),
    ))
}

/// Returns whether they were taken.
async fn offer_new_defaults(session: &mut Session) -> Result<bool> {
    let changes = released::offer(
        &session.settings().await?,
        &released::defaults(),
        &Settings::default(),
    );
    let question = format!("{} The wiring and the calibration stay.", released::NOTICE);
    let taken = !changes.is_empty() && person::agrees(&question, &["Take them", "Keep mine"]).await;
    if taken {
        session.store(&changes).await?;
    }
    Ok(taken)
}

pub async fn doctor(session: &mut Session, board: Option<String>) -> Result<Outcome> {
    Ok(outcome(
        bringup::doctor(session, &mut Person { board }).await?,
    ))
}

pub fn import(name: &str, file: &[u8]) -> Result<Import> {
    Ok(offsets::read(file)
        .map_err(|error| format!("Cannot import {name}: {error}. {}", error.remedy()))?)
}

pub async fn calibrate(session: &mut Session, import: Option<Import>) -> Result<Outcome> {
    let calibration = Calibration {
        import: import.as_ref().map(|import| import.offsets),
        dry_run: false,
    };
    let mut report = bringup::calibrate(session, &mut Person::default(), calibration).await?;
    report
        .warnings
        .extend(import.into_iter().flat_map(|import| import.warnings));
    Ok(outcome(report))
}

pub async fn test_sensor(session: &mut Session) -> Result<Outcome> {
    Ok(outcome(
        bringup::test_imu(session, &mut Person::default(), ROCKING).await?,
    ))
}

pub async fn test_motors(session: &mut Session) -> Result<Outcome> {
    Ok(outcome(
        bringup::test_motors(session, &mut Person::default(), None).await?,
    ))
}

pub async fn set_up_module(session: &mut Session) -> Result<Outcome> {
    session.request_radio_set_up("teeter").await?;
    Ok(Outcome::said(
        true,
        "It will set the module up when it is next switched on with it plugged in.",
    ))
}

pub async fn test_bluetooth(session: &mut Session) -> Result<Outcome> {
    Ok(outcome(
        bringup::test_bluetooth(session, &mut Person::default()).await?,
    ))
}

fn outcome(found: bringup::Report) -> Outcome {
    let with = |verdict| {
        found
            .checks
            .iter()
            .filter(move |check| check.verdict == verdict)
    };
    let mut summary = format!(
        "{} of {} checks passed.",
        with(Verdict::Passed).count(),
        found.checks.len()
    );
    for fault in found.faults() {
        summary += &format!(" {} {}", fault.title(), fault.remedy());
    }
    let mut outcome = Outcome::said(found.passed, summary);
    let report = &mut outcome.report;
    for check in with(Verdict::Failed).chain(with(Verdict::Passed)) {
        report.checks.push(Check {
            name: check.name.replace('_', " "),
            details: vec![check.detail.clone()],
            passed: check.verdict == Verdict::Passed,
            at_s: None,
        });
    }
    let skipped = with(Verdict::Skipped).map(|check| format!("{}: {}", check.name, check.detail));
    report.lists = vec![
        ("Not checked".into(), skipped.collect()),
        ("Notes".into(), found.warnings.clone()),
    ];
    let row = |(&setting, &value): (&protocol::settings::Setting, &f32)| {
        vec![
            setting.definition().name.into(),
            value::show(setting, value),
        ]
    };
    report.tables = vec![Table {
        head: ["Saved on the robot", "value"].map(String::from).into(),
        rows: found.stored.iter().map(row).collect(),
    }];
    outcome
}
