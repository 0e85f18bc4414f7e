//! `teeter tune hand`.

use miette::{IntoDiagnostic, Result};
use protocol::settings::{Setting, Settings};
use records::value;
use serde_json::json;
use tune::live::by_hand::{Attempt, STAGES, Stage, Tuner, rounded};

use super::trial::{self, Trial};
use crate::connect::{Options, Robot};
use crate::ui::{self, wrapped};
use crate::{Outcome, note};

/// What `+` and `-` multiply and divide by.
const STRIDE: f32 = 1.25;
/// Where `+` starts from zero, as a share of the setting's range.
const FIRST_SHARE: f32 = 0.005;

pub async fn run(options: &Options, keep: bool) -> Result<Outcome> {
    let warning = "The robot will be nudged with each value that is tried, and may fall with a bad one. Give it a metre of level floor, and stay near.";
    let mut robot = trial::connect(options, warning).await?;
    trial::stand(&mut robot).await?;
    let before = robot.session.settings().await.into_diagnostic()?;
    let (mut settings, mut steps) = (before, Vec::new());
    for stage in STAGES {
        let name = stage.setting.definition().name;
        note!("\n{}: {name}\n{}", stage.letter, wrapped(stage.look_for, 0));
        let mut attempts = Vec::new();
        let mut show = |attempt: Attempt| {
            note!(
                "  {:>8}: {}",
                attempt.value,
                tune::live::watch::describe(attempt.reading)
            );
            let value = value::json(stage.setting, attempt.value);
            attempts.push(json!({ "value": value, "reading": attempt.reading }));
        };
        if options.attended() {
            converse(&mut robot, &mut settings, stage, &mut show).await?;
        } else {
            let session = &mut robot.session;
            Tuner::new(session, &mut settings)
                .sweep(stage, &mut show)
                .await
                .into_diagnostic()?;
        }
        note!("  {name} is now {}.", settings[stage.setting]);
        steps.push(json!({
            "step": stage.letter,
            "setting": name,
            "look_for": stage.look_for,
            "attempts": attempts,
            "chosen": value::json(stage.setting, settings[stage.setting]),
        }));
    }
    let changes = Tuner::new(&mut robot.session, &mut settings).changes();
    if !options.json {
        ui::line(format!(
            "\n{}",
            trial::in_columns(tune::page::changed(&before, &changes))
        ));
    }
    let trial = Trial::run(options, &mut robot, &changes, keep).await?;
    let json = json!({
        "passed": trial.passed(),
        "steps": steps,
        "settings": value::json_by_name(changes),
        "trial": trial,
    });
    options.report(&json, || match settings == before && trial.is_open() {
        true => "There is nothing new to save.".into(),
        false => trial.words().into(),
    })?;
    Ok(Outcome::of(trial.passed()))
}

/// Tries the present value, and then each that the user gives.
async fn converse(
    robot: &mut Robot,
    settings: &mut Settings,
    stage: Stage,
    show: &mut dyn FnMut(Attempt),
) -> Result<()> {
    let mut next = Some(settings[stage.setting]);
    while let Some(value) = next {
        let attempt = Tuner::new(&mut robot.session, settings)
            .attempt(stage, value)
            .await;
        show(attempt.into_diagnostic()?);
        let present = settings[stage.setting];
        if present != value {
            note!("  Back to {present}.");
            trial::stand(robot).await?;
        }
        next = next_value(stage.setting, present).map(|value| rounded(stage, value));
    }
    Ok(())
}

/// `None` once the user is content.
fn next_value(setting: Setting, present: f32) -> Option<f32> {
    loop {
        match ui::ask("  A value to try, + or -, or Enter to go on:")?.as_str() {
            "" => return None,
            "+" if present == 0.0 => return Some(FIRST_SHARE * setting.definition().range.max),
            "+" => return Some(present * STRIDE),
            "-" => return Some(present / STRIDE),
            text => match value::parse(setting, text) {
                Ok(value) => return Some(value),
                Err(error) => note!("  {error}"),
            },
        }
    }
}
