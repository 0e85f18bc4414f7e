//! What the three ways share: a standing robot, and new settings on trial.

use miette::{IntoDiagnostic, Result};
use protocol::settings::{Setting, Settings};
use records::value;
use report::Table;
use serde::Serialize;
use tune::live::watch::Reading;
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

/// A reading on one line.
pub fn describe(reading: Option<Reading>) -> String {
    let Some(reading) = reading else {
        return "it grew too rough to measure".into();
    };
    let frequency = reading.oscillation_hz.map(|hz| format!(" at {hz:.1} Hz"));
    format!(
        "sway {:.2}°, {} swing{}, then oscillation {:.2}°{}, buzz {:.1}°/s, drift {:+.0} mm/s{}{}",
        reading.sway_deg,
        reading.swings,
        if reading.swings == 1 { "" } else { "s" },
        reading.oscillation_deg,
        frequency.unwrap_or_default(),
        reading.buzz_deg_s,
        reading.drift_mm_s,
        if reading.is_rocking() {
            "; it rocks"
        } else {
            ""
        },
        if reading.is_buzzing() {
            "; it buzzes"
        } else {
            ""
        },
    )
}

/// Those of `changes` that differ from `before`.
pub fn changed(before: &Settings, changes: &[(Setting, f32)]) -> Table {
    let differs = |&&(setting, to): &&(Setting, f32)| before[setting] != to;
    let row = |&(setting, to): &(Setting, f32)| {
        let [from, to] = [before[setting], to].map(|value| value::show(setting, value));
        vec![setting.definition().name.into(), from, to]
    };
    Table {
        head: ["Settings", "before", "after"].map(String::from).into(),
        rows: changes.iter().filter(differs).map(row).collect(),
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

#[test]
fn one_swing_is_singular() {
    for (swings, words) in [(1, " 1 swing,"), (2, " 2 swings,")] {
        let reading = Reading {
            sway_deg: 0.0,
            swings,
            oscillation_deg: 0.0,
            oscillation_hz: None,
            buzz_deg_s: 0.0,
            drift_mm_s: 0.0,
        };
        assert!(describe(Some(reading)).contains(words));
    }
}
