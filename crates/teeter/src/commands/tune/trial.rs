//! What the three ways share: a standing robot, and new settings on trial.

use miette::{IntoDiagnostic, Result};
use protocol::settings::Setting;
use report::Table;
use serde::Serialize;
use tune::live::watch::{Reading, describe};
use tune::live::{self, TRIAL_S};

use crate::connect::{Options, Purpose, Robot};
use crate::{note, ui};

/// Connects, after a warning if the robot is a real one.
pub async fn connect(options: &Options, warning: &str) -> Result<Robot> {
    if !options.sim {
        options.confirm(warning)?;
    }
    let mut robot = options.connect(Purpose::Live).await?;
    robot.session.need_fast_line().await.into_diagnostic()?;
    Ok(robot)
}

/// Has the robot stood up, if it is not standing, and waits until it has settled.
pub async fn stand(robot: &mut Robot) -> Result<()> {
    if !live::is_standing(&mut robot.session)
        .await
        .into_diagnostic()?
    {
        match &robot.twin {
            Some(twin) if twin.handle.lock().state().lying => twin.handle.lock().stand_up(),
            Some(_) => {}
            None => note!("Hold the robot upright and still until its wheels quiver, then let go."),
        }
    }
    live::wait_until_standing(&mut robot.session)
        .await
        .into_diagnostic()
}

/// What became of new settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
enum State {
    Saved,
    /// In use until the trial's time is up.
    OnTrial,
    Declined,
    /// The robot did not stand calmly with them.
    Rejected,
}

/// A trial, as it ended.
#[derive(Serialize)]
pub struct Trial {
    state: State,
    reading: Option<Reading>,
}

impl Trial {
    /// Tries `changes` on a standing robot. They are saved only with `keep` or the user's word.
    pub async fn run(
        options: &Options,
        robot: &mut Robot,
        changes: &[(Setting, f32)],
        keep: bool,
    ) -> Result<Self> {
        let session = &mut robot.session;
        let reading = live::try_out(session, changes).await.into_diagnostic()?;
        note!("With the new settings: {}", describe(reading));
        let question = format!(
            "Push it a little. Keep them? Without an answer they revert in {} s.",
            TRIAL_S - 5
        );
        let state = if !reading.is_some_and(|reading| reading.is_calm()) {
            State::Rejected
        } else if !keep && !options.attended() {
            State::OnTrial
        } else if keep || ui::agrees(&question) {
            live::keep(session, changes).await.into_diagnostic()?;
            State::Saved
        } else {
            session.revert().await.into_diagnostic()?;
            State::Declined
        };
        if let (State::Saved, Some(twin)) = (state, &mut robot.twin) {
            twin.keep_settings()?;
        }
        Ok(Self { state, reading })
    }

    pub fn words(&self) -> &'static str {
        match self.state {
            State::Saved => "The new settings are saved on the robot.",
            State::OnTrial => {
                "The new settings are on trial, and revert by themselves within a minute. Add --keep to save them."
            }
            State::Declined => "The robot is back on its saved settings.",
            State::Rejected => {
                "The robot did not stand calmly, so it is back on its saved settings."
            }
        }
    }

    /// Whether it was left to run out.
    pub fn is_open(&self) -> bool {
        self.state == State::OnTrial
    }

    pub fn passed(&self) -> bool {
        self.state != State::Rejected
    }
}

/// A table of before and after, for the terminal.
pub fn in_columns(Table { head, mut rows }: Table) -> String {
    if rows.is_empty() {
        return "No setting has changed.\n".into();
    }
    rows.iter_mut().for_each(|row| row[0].insert_str(0, "  "));
    ui::table([head].into_iter().chain(rows), 1..3)
}
