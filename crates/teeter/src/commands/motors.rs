//! `teeter arm`, `stop`, `off`, `up` and `park`.

use std::time::Duration;

use link::Session;
use miette::{IntoDiagnostic, Result};
use protocol::messages::Stop;
use serde_json::json;
use twin::Setup;

use super::status::explain;
use crate::Outcome;
use crate::connect::{Options, Purpose, Robot};

/// The firmware changes its mode in one of the ticks that follow a request.
const TAKES_EFFECT: Duration = Duration::from_millis(50);

pub async fn arm(options: &Options) -> Result<Outcome> {
    act(options, Purpose::Live, "Armed.", async |session| {
        session.drop_abandoned_trial().await?;
        session.clear_start_held().await?;
        session.arm().await
    })
    .await
}

pub async fn stop(options: &Options) -> Result<Outcome> {
    act(options, Purpose::Look, "Stopped.", async |session| {
        session.call(&Stop {}).await.map(drop)
    })
    .await
}

pub async fn off(options: &Options) -> Result<Outcome> {
    let done = "The motors are off, until `teeter arm` or a power cycle.";
    act(options, Purpose::Live, done, Session::motors_off).await
}

pub async fn up(options: &Options) -> Result<Outcome> {
    let mut robot = options.connect_with(Purpose::Live, Setup::park).await?;
    robot.session.get_up().await.into_diagnostic()?;
    tell(options, robot, "It is up.").await
}

pub async fn park(options: &Options) -> Result<Outcome> {
    let mut robot = options.connect(Purpose::Live).await?;
    if robot.twin.is_some() {
        super::moves::await_balance(&mut robot.session).await?;
    }
    robot.session.park().await.into_diagnostic()?;
    tell(options, robot, "Parked, until `teeter up` or `teeter arm`.").await
}

async fn act(
    options: &Options,
    purpose: Purpose,
    done: &str,
    action: impl AsyncFnOnce(&mut Session) -> link::Result<()>,
) -> Result<Outcome> {
    let mut robot = options.connect(purpose).await?;
    action(&mut robot.session).await.into_diagnostic()?;
    tell(options, robot, done).await
}

async fn tell(options: &Options, mut robot: Robot, done: &str) -> Result<Outcome> {
    robot.session.sleep(TAKES_EFFECT).await.into_diagnostic()?;
    let mode = robot
        .session
        .status()
        .await
        .into_diagnostic()?
        .mode
        .meaning();
    robot.keep_eeprom()?;
    let json = json!({ "port": robot.name, "mode": mode.name });
    options.report(&json, || format!("{done}\n{}", explain(mode)))?;
    Ok(Outcome::Passed)
}
