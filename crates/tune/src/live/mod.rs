//! Tuning a robot while it balances, through a [`Session`]: a real one and the twin alike.
//!
//! Every change is made under a `Trial`, and every shake is a few seconds long, so a robot that
//! loses its host goes back to what it was by itself.

pub mod by_hand;
mod fit;
pub mod identify;
mod tone;
pub mod watch;

use std::time::Duration;

use link::Session;
use protocol::codes::Mode;
use protocol::messages::{Trial, flags};
use protocol::settings::{Setting, Settings};

use watch::Reading;

/// How long new settings last unless they are kept.
pub const TRIAL_S: u8 = 60;
/// What to tell the builder if [`start_with`] had to hold the robot.
pub const MOTORS_WILL_STOP: &str = "They change the wheels' settings too. Unless you keep them, the motors will stop as \
    the robot goes back to its own: be ready to catch it.";
/// Time enough to stand the robot up.
const STARTING_S: u8 = 120;
/// How long a builder gets to stand the robot up.
const STANDING_UP: Duration = Duration::from_secs(60);
/// From being let go until it has learnt its balance point.
const SETTLING: Duration = Duration::from_secs(4);

/// Why tuning stopped.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Link(#[from] link::Error),
    #[error("The robot is not balancing. {} {}", .0.meaning().text, .0.meaning().remedy)]
    NotBalancing(Mode),
    #[error(
        "The experiment was stopped, because {0}. Nothing has changed. Give the robot a metre of \
         level floor and leave it alone; if it barely stands, start with `teeter tune file`."
    )]
    Aborted(&'static str),
    #[error(
        "Too little telemetry came through. Nothing has changed. Move closer to the robot, or use \
         a slack USB cable."
    )]
    Starved,
    #[error(
        "The robot did not move as a pendulum on wheels does, so nothing has changed. Check that \
         nothing touches it, that its cable is slack, and that its wheels and sensor are tight."
    )]
    NoFit,
    #[error(
        "The trial ended before it was confirmed, and the robot is back on its saved settings. It \
         fell, restarted, or ran out of time."
    )]
    TrialOver,
    #[error("This robot has not passed `teeter doctor` yet. Run that first.")]
    Unchecked,
}

pub type Result<T> = std::result::Result<T, Error>;

/// Whether it balances, and has been let go.
pub async fn is_standing(session: &mut Session) -> Result<bool> {
    let status = session.status().await?;
    Ok(status.mode == Mode::Balancing && status.flags & flags::IN_HAND == 0)
}

/// Waits until the robot has been stood up and has settled. It does not arm one that is held.
pub async fn wait_until_standing(session: &mut Session) -> Result<()> {
    let deadline = session.now() + STANDING_UP;
    while !is_standing(session).await? {
        let mode = session.status().await?.mode;
        if mode == Mode::Held || session.now() > deadline {
            return Err(Error::NotBalancing(mode));
        }
        session.sleep(Duration::from_millis(100)).await?;
    }
    Ok(session.sleep(SETTLING).await?)
}

/// Whether any of `changes` needs the motors off.
pub fn needs_hold(present: &Settings, changes: &[(Setting, f32)]) -> bool {
    changes
        .iter()
        .any(|&(setting, to)| !setting.definition().range.live && present[setting] != to)
}

/// Puts settings on trial before the robot is stood up, since it may not stand without them, and arms
/// it. Returns whether it had to be held for that.
pub async fn start_with(session: &mut Session, changes: &[(Setting, f32)]) -> Result<bool> {
    let present = session.settings().await?;
    if present.is_on(Setting::StartHeld) {
        return Err(Error::Unchecked);
    }
    let held = needs_hold(&present, changes);
    if held {
        session.hold().await?;
    }
    session.put_on_trial(changes, STARTING_S).await?;
    session.arm().await?;
    Ok(held)
}

/// Confirms a trial of `changes`, if it is still running, and saves them.
pub async fn keep(session: &mut Session, changes: &[(Setting, f32)]) -> Result<()> {
    // More time first, so that it cannot run out between the check and the save.
    session.call(&Trial { seconds: 30 }).await?;
    for &(setting, value) in changes {
        if session.get(setting).await? != value {
            session.revert().await?;
            return Err(Error::TrialOver);
        }
    }
    Ok(session.save().await?)
}

/// Puts changes on trial for [`TRIAL_S`], and nudges the robot. Unless it takes that calmly, they
/// are undone at once. `None` if it grew so rough that the nudge was cut short.
pub async fn try_out(session: &mut Session, changes: &[(Setting, f32)]) -> Result<Option<Reading>> {
    session.put_on_trial(changes, TRIAL_S).await?;
    session.sleep(Duration::from_secs(1)).await?;
    let reading = Reading::take(session).await;
    match reading {
        Ok(Some(reading)) if reading.is_calm() => {}
        Err(Error::Link(_)) => {}
        _ => session.revert().await?,
    }
    reading
}
