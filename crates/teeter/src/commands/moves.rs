//! `teeter move`.

use std::ops::RangeInclusive;
use std::time::Duration;

use link::Session;
use miette::{IntoDiagnostic, Result, ensure};
use protocol::codes::Mode;
use protocol::messages::{MAX_MOVE, MOVE_M_S, Status, Telemetry, flags};
use serde_json::json;

use super::status::explain;
use crate::connect::{self, Purpose};
use crate::{Outcome, note};

/// Opening a USB port resets the robot, so someone may have to stand it up.
const STANDING_UP: Duration = Duration::from_secs(20);
/// A robot that has just been let go is still finding its balance point.
const SETTLING: Duration = Duration::from_secs(3);
/// A move that ends further than this from its goal was cut short.
const ARRIVED_M: f32 = 0.03;
const ARRIVED_DEG: f32 = 3.0;

#[derive(Debug, clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Args {
    /// How far, in metres; forward is positive
    #[arg(value_name = "METRES", required_unless_present = "turn", value_parser = number(-MAX_MOVE..=MAX_MOVE))]
    travel: Option<f32>,
    /// Turn by this meanwhile; left is positive
    #[arg(long, value_name = "DEGREES", value_parser = number(-3600.0..=3600.0))]
    turn: Option<f32>,
    /// The speed, in m/s [default: 10 rad/s at the wheels, which is 0.4 m/s on 80 mm ones]
    #[arg(long, value_name = "M/S", value_parser = number(MOVE_M_S[0]..=MOVE_M_S[1]))]
    speed: Option<f32>,
    #[command(flatten)]
    connect: connect::Options,
}

fn number(range: RangeInclusive<f32>) -> impl Fn(&str) -> Result<f32, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|number| range.contains(number));
        number.ok_or_else(|| {
            format!(
                "give a number from {} to {}, with no unit",
                range.start(),
                range.end()
            )
        })
    }
}

pub async fn run(args: &Args) -> Result<Outcome> {
    let (wanted_m, wanted_deg) = (args.travel.unwrap_or(0.0), args.turn.unwrap_or(0.0));
    let mut robot = args.connect.connect(Purpose::Live).await?;
    let session = &mut robot.session;
    await_balance(session).await?;
    let from = look(session).await?;
    session
        .move_by(wanted_m, wanted_deg.to_radians(), args.speed)
        .await
        .into_diagnostic()?;
    let to = look(session).await?;

    let travel_m = to.travel_m - from.travel_m;
    let turn_deg = (to.heading_rad - from.heading_rad).to_degrees();
    let arrived =
        (travel_m - wanted_m).abs() < ARRIVED_M && (turn_deg - wanted_deg).abs() < ARRIVED_DEG;
    let json = json!({ "port": robot.name, "arrived": arrived, "travel_m": travel_m, "turn_deg": turn_deg });
    args.connect.report(&json, || {
        let ending = if arrived {
            ""
        } else {
            " Another command, a gap in the link or the battery cut it short."
        };
        // Rounded first, so that nothing reads as -0.
        let [travel_m, turn_deg] = [(travel_m, 1e3), (turn_deg, 1e1)]
            .map(|(value, scale)| (value * scale).round() / scale + 0.0);
        format!("By its wheels' count it moved {travel_m:.3} m, and turned {turn_deg:.1}°.{ending}")
    })?;
    Ok(Outcome::of(arrived))
}

async fn look(session: &mut Session) -> Result<Telemetry> {
    session.stream(1, 0).await.into_diagnostic()?;
    let telemetry = session.next_telemetry().await.into_diagnostic()?;
    session.stream(0, 0).await.into_diagnostic()?;
    Ok(telemetry)
}

/// Returns once the robot stands by itself.
pub async fn await_balance(session: &mut Session) -> Result<()> {
    let stands =
        |status: &Status| status.mode == Mode::Balancing && status.flags & flags::IN_HAND == 0;
    if stands(&session.status().await.into_diagnostic()?) {
        return Ok(());
    }
    note!("Waiting for the robot to balance. One that rests on its skid needs `teeter up` first.");
    let is_decided =
        |status: &Status| stands(status) || matches!(status.mode, Mode::Held | Mode::Halted);
    let waited = session
        .wait_until("the robot to be stood up", STANDING_UP, is_decided)
        .await;
    let status = waited.into_diagnostic()?;
    ensure!(
        stands(&status),
        "The robot cannot move. {}",
        explain(status.mode.meaning())
    );
    session.sleep(SETTLING).await.into_diagnostic()
}
