//! The Bluetooth module, and the line through it.

use std::time::Duration;

use link::Event;
use protocol::codes::Radio;
use protocol::settings::Setting;

use crate::Fault;
use crate::bench::{Bench, Finding, Stop};
use crate::builder::{Answer, Question};

const REQUESTS: usize = 50;
/// A typical round trip takes 20 to 60 ms. Beyond this the robot answers the stick too late.
const SLOW: Duration = Duration::from_millis(250);
/// The app's rate: 50 messages a second.
const TELEMETRY_PERIOD: u8 = 2;
const LISTEN: Duration = Duration::from_secs(4);
const MAX_LOST_SHARE: f64 = 0.2;

/// By itself the firmware looks for a module only at the rates at which they are sold. If there is
/// one to find, this has it try every rate at the next power-up.
pub async fn prepare(bench: &mut Bench<'_>) -> link::Result<()> {
    let slow = bench
        .session
        .some_settings(&[Setting::Baud])
        .await?
        .is_on(Setting::Baud);
    if !slow
        && bench.session.greet().await?.radio == Radio::NotFound
        && bench.builder.ask(Question::HasModule).await == Some(Answer::Word("yes"))
    {
        bench.session.request_radio_set_up("teeter").await?;
        bench.say("It will set the module up when it is next switched on with it plugged in.");
    }
    Ok(())
}

/// A module overrides USB on D0, so if one is plugged in and the robot hears us, we are talking
/// through it.
pub async fn module(bench: &mut Bench<'_>) -> Finding {
    let radio = bench.session.greet().await?.radio;
    let meaning = radio.meaning();
    bench.figure("radio", meaning.name);
    let (is_set_up, is_slow) = (radio.is_set_up(), bench.session.is_slow().await?);
    match (bench.ask(Question::ModulePlugged).await?.word(), is_set_up) {
        ("yes", _) if is_slow => Ok("The robot hears us through it, at 9600 baud.".into()),
        ("yes", true) => Ok(format!("{} The robot hears us through it.", meaning.text)),
        ("yes", false) => Ok("The robot hears us through it, so it runs at 115200 baud.".into()),
        (_, true) => Err(Stop::Skipped(format!(
            "{} To test it, plug it in, pair with it, and give its port with --port.",
            meaning.text
        ))),
        (_, false) => Err(Fault::ModuleNotSetUp.shown_by(meaning.text)),
    }
}

pub async fn requests(bench: &mut Bench<'_>) -> Finding {
    let mut times = Vec::new();
    for _ in 0..REQUESTS {
        let sent = bench.session.now();
        bench.session.status().await?;
        times.push(bench.session.now() - sent);
    }
    times.sort();
    let (median, worst) = (times[REQUESTS / 2], times[REQUESTS - 1]);
    let [median_ms, worst_ms] = [median, worst].map(|time| time.as_millis() as u64);
    bench.figure("round_trip_ms", median_ms);
    bench.figure("longest_round_trip_ms", worst_ms);
    let detail =
        format!("A request takes {median_ms} ms; the slowest of {REQUESTS}, {worst_ms} ms.");
    let silence_s = bench.session.get(Setting::SilenceTimeout).await?;
    if median > SLOW || worst.as_secs_f32() > silence_s.max(1.0) {
        return Err(Fault::BadLink.shown_by(detail));
    }
    Ok(detail)
}

pub async fn telemetry(bench: &mut Bench<'_>) -> Finding {
    let period = if bench.session.is_slow().await? {
        protocol::SLOW_STREAM_PERIOD
    } else {
        TELEMETRY_PERIOD
    };
    bench.session.stream(period, 0).await?;
    bench.session.sleep(LISTEN).await?;
    let is_telemetry = |event: &Event| matches!(event, Event::Telemetry(_));
    let heard = bench.session.take_events().into_iter().filter(is_telemetry);

    let sent = LISTEN.as_secs_f64() * 100.0 / f64::from(period);
    let lost_share = (1.0 - heard.count() as f64 / sent).max(0.0);
    bench.figure("lost_share", lost_share);
    let detail = format!("{:.0}% of {sent} messages were lost.", 100.0 * lost_share);
    if lost_share > MAX_LOST_SHARE {
        return Err(Fault::BadLink.shown_by(detail));
    }
    Ok(detail)
}
