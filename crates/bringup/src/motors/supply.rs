//! What the drivers get while they carry current. It is what two motors that both fail have in
//! common, so it is measured before either is blamed.

use std::time::Duration;

use protocol::messages::{Spin, Stop as Halt};
use protocol::settings::Setting;

use crate::Fault;
use crate::bench::{Bench, Step};
use crate::builder::{Question, Task};

/// A battery that is switched off reads less, whatever leaks through from USB.
const ABSENT_V: f64 = 5.0;
/// An A4988 cuts out at 8 V, and a meter shows the mean of a supply that dips to that.
const SAGGING_V: f64 = 9.0;
const LOADED: Duration = Duration::from_secs(5);
/// Short enough to keep the spin alive at the least `silence_timeout_s`.
const READ_EVERY: Duration = Duration::from_millis(50);

/// From the battery wire, or else from the builder's meter. `None` with neither.
async fn loaded_v(bench: &mut Bench<'_>) -> Step<Option<f64>> {
    let is_wired = bench.session.get(Setting::BatteryPin).await? != 0.0;
    if !is_wired && !bench.builder.ask_to(Task::WatchMeter).await {
        return Ok(None);
    }
    // So slow a spin only keeps the drivers on.
    let crawl = Spin {
        left: 1,
        right: 1,
        steps: 20,
        steps_per_s: 2.0,
        steps_per_s2: 100.0,
    };
    bench.session.call(&crawl).await?;
    let (end, mut lowest_v) = (bench.session.now() + LOADED, f64::MAX);
    while bench.session.now() < end {
        lowest_v = lowest_v.min(bench.session.status().await?.battery_v.get().into());
        bench.builder.tell(crate::builder::Progress::Loaded);
        bench.session.sleep(READ_EVERY).await?;
    }
    bench.session.call(&Halt {}).await?;
    super::wait_for_rest(bench, LOADED).await?;
    if is_wired {
        return Ok(Some(lowest_v));
    }
    Ok(bench
        .builder
        .ask(Question::SupplyVolts)
        .await
        .map(|volts| volts.number()))
}

/// Fails if the supply explains what was `seen`. Otherwise it gives the voltage, if that is known.
pub async fn rule_out(bench: &mut Bench<'_>, seen: &str) -> Step<Option<f64>> {
    match loaded_v(bench).await? {
        Some(volts) if volts < SAGGING_V => {
            let fault = if volts < ABSENT_V {
                Fault::NoMotorPower
            } else {
                Fault::BatteryLow
            };
            Err(fault.shown_by(format!(
                "{seen} With the drivers on, their supply has {volts:.1} V."
            )))
        }
        volts => Ok(volts),
    }
}
