//! What only the builder knows: the optional wires, the wheels' size and the sensor's height.

use std::time::Duration;

use protocol::pins::Label;
use protocol::settings::Setting;

use super::pins::{self, Enable};
use crate::Fault;
use crate::bench::{Bench, Finding, Step};
use crate::builder::Question;

/// No lithium cell gives more.
const MAX_CELL_V: f32 = 4.5;
/// The wheels with which the default gains are known to stand.
const USUAL_DIAMETER_MM: std::ops::RangeInclusive<f64> = 65.0..=110.0;

async fn enable_wire(bench: &mut Bench<'_>, enable: Enable) -> Step<String> {
    if enable != Enable::Known {
        let value = pins::value(Setting::EnablePin, bench.ask(Question::EnablePin).await?)?;
        let mut changes = vec![(Setting::EnablePin, value)];
        if enable == Enable::MaybeOneEach && value == 0.0 {
            changes.push((Setting::BEnablePin, 0.0));
        } else if enable == Enable::MaybeOneEach
            && let Some(answer) = bench.builder.ask(Question::BEnablePin).await
        {
            let own = pins::value(Setting::BEnablePin, answer)?;
            changes.push((Setting::BEnablePin, if own == value { 0.0 } else { own }));
        }
        bench.store(&changes).await?;
    }
    let value = bench.session.get(Setting::EnablePin).await?;
    if value == 0.0 {
        bench.warn(
            "Unprotected: with no ENABLE wire the coils are always live, so the motors get hot \
             and drain the battery even after a fall. Switch off when you stop.",
        );
        return Ok("No ENABLE wire".to_owned());
    }
    let name = Label(value as u8);
    // A held robot has its drivers off, if the wire is where the builder thinks it is.
    if bench.ask(Question::WheelsLoose).await?.word() == "no" {
        bench.warn(format!(
            "Unprotected: {name} does not switch the drivers off, so the coils are always live. \
             Check that wire."
        ));
    }
    Ok(format!("ENABLE on {name}"))
}

async fn battery_wire(bench: &mut Bench<'_>) -> Step<String> {
    let answer = bench.ask(Question::BatteryPin).await?;
    let (name, value) = (answer.word(), pins::value(Setting::BatteryPin, answer)?);
    if value == 0.0 {
        bench.store(&[(Setting::BatteryPin, value)]).await?;
        bench.warn(
            "Unprotected: with no battery wire nothing stops a LiPo from being drained until it \
             is damaged. Fit a low-voltage alarm.",
        );
        return Ok("no battery wire".to_owned());
    }
    let cells = bench.ask(Question::BatteryCells).await?.number() as f32;
    // A wrong pin would halt the robot as if its battery were empty, so try it before storing it.
    let before = bench.session.get(Setting::BatteryPin).await?;
    bench.try_out(&[(Setting::BatteryPin, value)]).await?;
    bench.session.sleep(Duration::from_secs(3)).await?;
    let volts = bench.session.status().await?.battery_v.get();
    bench.restore(&[(Setting::BatteryPin, before)]).await?;
    bench.figure("battery_v", volts);
    let name = name.to_uppercase();
    let seen = format!("{name} reads {volts:.1} V for {cells} cells.");
    // A floating pin can read like a flat battery, and neither could run the motors' checks.
    if !(bench.session.get(Setting::BatteryStop).await?..=MAX_CELL_V).contains(&(volts / cells)) {
        return Err(Fault::BatteryWire.shown_by(seen));
    }
    bench
        .store(&[(Setting::BatteryCells, cells), (Setting::BatteryPin, value)])
        .await?;
    if volts / cells < bench.session.get(Setting::BatteryWarn).await? {
        return Err(Fault::BatteryLow.shown_by(seen));
    }
    Ok(format!("{volts:.1} V on {name}"))
}

pub async fn optional_wires(bench: &mut Bench<'_>, enable: Enable) -> Finding {
    pins::raise_wheels(bench).await?;
    let (enable, battery) = (
        enable_wire(bench, enable).await?,
        battery_wire(bench).await?,
    );
    if bench.ask(Question::PullDowns).await?.word() == "no" {
        bench.warn(
            "Unprotected: with no pull-downs on STEP the wheels can jerk while the UNO resets or \
             is flashed. Add 10k from each STEP to ground.",
        );
    }
    Ok(format!("{enable}, and {battery}."))
}

pub async fn size(bench: &mut Bench<'_>) -> Finding {
    let diameter_mm = bench.ask(Question::WheelDiameter).await?.number();
    let track_mm = bench.ask(Question::Track).await?.number();
    bench
        .store(&[
            (Setting::WheelRadius, (diameter_mm / 2000.0) as f32),
            (Setting::Track, (track_mm / 1000.0) as f32),
        ])
        .await?;
    if !USUAL_DIAMETER_MM.contains(&diameter_mm) {
        bench.warn("The default gains are made for wheels of 65 to 110 mm. Run `teeter tune`.");
    }
    if let Some(height_mm) = bench.builder.ask(Question::SensorHeight).await {
        bench
            .store(&[(Setting::SensorHeight, (height_mm.number() / 1000.0) as f32)])
            .await?;
    }
    let height_mm = 1000.0 * bench.session.get(Setting::SensorHeight).await?;
    Ok(format!(
        "Wheels of {diameter_mm} mm, {track_mm} mm apart, and the sensor {height_mm:.0} mm up."
    ))
}
