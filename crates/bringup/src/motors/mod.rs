//! The motors, with the wheels off the ground.

pub mod limits;
pub mod pins;
pub mod ramp;
mod supply;
pub mod wheels;
pub mod wiring;

use std::time::Duration;

use protocol::messages::{Spin, Status, Stop as Halt, flags};
use protocol::settings::Setting;

use crate::Fault;
use crate::bench::{Bench, Step, Stop};
use crate::builder::{Answer, Question, Task};

/// How often a builder may ask to see a movement again.
const MAX_SHOWINGS: usize = 5;

async fn wait_for_rest(bench: &mut Bench<'_>, timeout: Duration) -> Step<Status> {
    let stopped = bench
        .session
        .wait_until("the wheels to stop", timeout, |status| {
            status.flags & flags::BUSY == 0
        })
        .await;
    if stopped.is_err() {
        bench.session.call(&Halt {}).await?;
    }
    Ok(stopped?)
}

/// Turns the wheels, and waits until they have stopped.
async fn spin(bench: &mut Bench<'_>, spin: &Spin) -> Step<()> {
    let takes_s = spin.steps as f32 / spin.steps_per_s + spin.steps_per_s / spin.steps_per_s2;
    let timeout = Duration::from_secs_f32(1.5 * takes_s + 3.0);
    bench.session.call(spin).await?;
    let stopped = wait_for_rest(bench, timeout).await?;
    // The firmware ends a spin on an empty battery, which would pass for a fault of the motor.
    let volts = stopped.battery_v.get();
    let empty_v = bench.session.get(Setting::BatteryCells).await?
        * bench.session.get(Setting::BatteryStop).await?;
    if bench.session.get(Setting::BatteryPin).await? != 0.0 && volts < empty_v {
        return Err(Fault::BatteryLow.shown_by(format!("It reads {volts:.1} V.")));
    }
    Ok(())
}

/// Announces a movement, makes it and asks what was seen, again if the builder missed it.
async fn show(
    bench: &mut Bench<'_>,
    announcement: &str,
    question: Question,
    mut movement: impl AsyncFnMut(&mut Bench<'_>) -> Step<()>,
) -> Step<Answer> {
    pins::raise_wheels(bench).await?;
    for _ in 0..MAX_SHOWINGS {
        bench.say(announcement);
        bench.ask_to(Task::WatchWheels).await?;
        movement(bench).await?;
        match bench.ask(question).await? {
            Answer::Word("again") => {}
            answer => return Ok(answer),
        }
    }
    Err(Stop::Skipped(format!(
        "It was shown {MAX_SHOWINGS} times, and not seen."
    )))
}

/// From the wheels that did well, as a builder names them, to those that did not.
fn others(good: &str) -> &'static str {
    match good {
        "left" => "The right wheel",
        "right" => "The left wheel",
        _ => "Each wheel",
    }
}
