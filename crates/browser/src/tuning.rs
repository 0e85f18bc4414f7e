//! Settings from a description or from the robot, and their trial.

use bringup::builder::Task;
use link::Session;
use protocol::codes::Mode;
use protocol::messages::flags;
use protocol::settings::{Setting, Settings};
use rehearsal::simulator::robot_file;
use tune::live::watch::{self, Reading};
use tune::live::{self, TRIAL_S};
use tune::{described, uncertainty};
use twin::Firmware;

use crate::{Outcome, Result, page, person};

/// `present` are the robot's settings, if one is connected.
pub fn describe(name: &str, text: &str, present: &[(Setting, f32)]) -> Result<Outcome> {
    let robot = robot_file(name, text)?;
    twin::as_built::motor_pins(&robot.params.wiring)?;
    let before = Settings::default().with(present).with(&robot.settings);
    let progress = page::progress("Trying settings on sixteen robots like yours.");
    let tuned = described::tune(
        &robot.params,
        &before,
        uncertainty::USUAL,
        Firmware::Native,
        &progress,
    );
    let changes = tuned.changes();
    Ok(Outcome {
        passed: tuned.is_confirmed() && !tuned.is_too_weak(),
        report: tune::page::report(&robot, &tuned, 100.0 * uncertainty::USUAL),
        file: Some(records::settings::write_only(&changes)),
        changes,
    })
}

async fn stand(session: &mut Session) -> Result<()> {
    if !live::is_standing(session).await? {
        person::ask_to(Task::StandUp, true).await;
    }
    live::wait_until_standing(session).await?;
    Ok(())
}

pub async fn identify(session: &mut Session) -> Result<Outcome> {
    session.need_fast_line().await?;
    stand(session).await?;
    let before = session.settings().await?;
    let found = live::identify::identify(
        session,
        &before,
        &page::progress("It rocks to and fro. Leave it alone."),
    )
    .await?;
    let mut outcome = try_out(session, &found.design(&before)).await?;
    let model = format!(
        "pitch″ = {:.1}·pitch − {:.3}·u",
        found.toppling_per_s2, found.righting
    );
    outcome
        .report
        .facts
        .insert(0, ("It moves as".into(), model));
    Ok(outcome)
}

pub async fn try_out(session: &mut Session, changes: &[(Setting, f32)]) -> Result<Outcome> {
    session.need_fast_line().await?;
    let (present, status) = (session.settings().await?, session.status().await?);
    let mut readings = Vec::new();
    if live::is_standing(session).await? && status.flags & flags::UNSAVED == 0 {
        page::doing("A nudge with the old settings.", None);
        readings.push((
            "Before".into(),
            watch::describe(Reading::take(session).await?),
        ));
    }
    if status.mode == Mode::Balancing && live::needs_hold(&present, changes) {
        let warning = format!(
            "Take hold of the robot: its motors will stop for the new settings. {}",
            live::MOTORS_WILL_STOP
        );
        person::agrees(&warning, &["I have it"]).await;
    }
    page::doing("The new settings are on trial.", None);
    live::start_with(session, changes).await?;
    stand(session).await?;
    page::doing("A nudge with the new settings.", None);
    let reading = live::try_out(session, changes).await?;
    readings.push(("After".into(), watch::describe(reading)));
    let seen: String = readings
        .iter()
        .map(|(side, words)| format!("{side}: {words}. "))
        .collect();
    let question = format!(
        "{seen}Push it a little. Keep them? Without an answer they go in {} s.",
        TRIAL_S - 5
    );
    let mut outcome = if !reading.is_some_and(|reading| reading.is_calm()) {
        Outcome::said(
            false,
            "The robot did not stand calmly, so it is back on its saved settings.",
        )
    } else if person::agrees(&question, &["Keep", "Go back"]).await {
        live::keep(session, changes).await?;
        Outcome::said(true, "The new settings are saved on the robot.")
    } else {
        session.revert().await?;
        Outcome::said(true, "The robot is back on its saved settings.")
    };
    outcome.report.facts = readings;
    outcome
        .report
        .tables
        .push(tune::page::changed(&present, changes));
    Ok(outcome)
}
