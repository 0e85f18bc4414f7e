//! `teeter status`.

use std::time::Duration;

use link::Session;
use miette::{IntoDiagnostic, Result};
use protocol::TICK_HZ;
use protocol::codes::{Meaning, Mode};
use protocol::messages::{Identity, Status, flags};
use protocol::wire::Half;
use records::counters::{counted, counters};
use serde_json::{Value, json};

use crate::connect::{Options, Purpose};
use crate::{Outcome, ui};

/// A second after a reset the firmware has found its sensor, or given up.
const AWAKE_TICKS: u32 = TICK_HZ as u32;

pub async fn run(options: &Options) -> Result<Outcome> {
    let mut robot = options.connect(Purpose::Look).await?;
    let (identity, status) = look(&mut robot.session).await.into_diagnostic()?;
    let json = as_json(&robot.name, &identity, &status);
    options.report(&json, || in_words(&robot.name, &identity, &status))?;
    Ok(Outcome::Passed)
}

async fn look(session: &mut Session) -> link::Result<(Identity, Status)> {
    let awake = |status: &Status| status.tick >= AWAKE_TICKS;
    let status = session
        .wait_until("the robot to start", Duration::from_secs(5), awake)
        .await?;
    Ok((session.greet().await?, status))
}

/// What a code means, and what to do about it.
pub fn explain(meaning: &Meaning) -> String {
    format!("{} {}", meaning.text, meaning.remedy)
        .trim_end()
        .into()
}

/// The names of the flags that are set.
pub fn flag_names(set: u8) -> Vec<String> {
    let set = flags::ALL.iter().filter(|(_, mask, _)| set & mask != 0);
    set.map(|(name, ..)| name.to_lowercase()).collect()
}

/// The firmware's version.
pub fn version(identity: &Identity) -> String {
    format!("{}.{}.{}", identity.major, identity.minor, identity.patch)
}

fn uptime_s(status: &Status) -> f64 {
    f64::from(status.tick) / f64::from(TICK_HZ)
}

/// `None` without a battery wire.
fn volts(reading: Half) -> Option<f64> {
    (reading.get() > 0.0).then(|| (f64::from(reading.get()) * 100.0).round() / 100.0)
}

fn as_json(port: &str, identity: &Identity, status: &Status) -> Value {
    let has_sensor = identity.sensor_address != 0;
    json!({
        "port": port,
        "firmware": version(identity),
        "mode": status.mode.meaning().name,
        "fault": status.fault.meaning().name,
        "flags": flag_names(status.flags),
        "uptime_s": uptime_s(status),
        "restart": identity.restart.meaning().name,
        "sensor_address": has_sensor.then_some(identity.sensor_address),
        "sensor_id": has_sensor.then_some(identity.sensor_id),
        "battery_v": volts(status.battery_v),
        "lowest_battery_v": volts(status.lowest_battery_v),
        "settings_stored": identity.stored != 0,
        "radio": identity.radio.meaning().name,
        "counters": Value::from_iter(counters(status)),
    })
}

fn in_words(port: &str, identity: &Identity, status: &Status) -> String {
    let sensor = match (identity.sensor_address, identity.sensor_id) {
        (0, _) => "None has answered.".into(),
        (address, id) => format!("At address {address:#04x}, with identity {id:#04x}."),
    };
    let battery = match (volts(status.battery_v), volts(status.lowest_battery_v)) {
        (Some(now), lowest) => format!("{now} V; at its lowest {} V.", lowest.unwrap_or(0.0)),
        (None, _) => "Not measured.".into(),
    };
    let settings = match (identity.stored, status.flags & flags::UNSAVED) {
        (_, 1..) => "Changed, and not saved.",
        (0, _) => "None saved, so the defaults.",
        _ => "Saved.",
    };
    let restart = identity.restart.meaning().text;
    let rows = [
        ("Robot", format!("{port}, firmware {}", version(identity))),
        ("State", explain(status.mode.meaning())),
        (
            if status.mode == Mode::Halted {
                "Fault"
            } else {
                "Last fault"
            },
            explain(status.fault.meaning()),
        ),
        (
            "Started",
            format!("{:.0} s ago. {restart}", uptime_s(status)),
        ),
        ("Sensor", sensor),
        ("Battery", battery),
        ("Settings", settings.into()),
        ("Bluetooth", identity.radio.meaning().text.into()),
        ("Counted", counted(status)),
    ];
    ui::table(rows.map(|(label, text)| [label.into(), text]), 0..0)
}
