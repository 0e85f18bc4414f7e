//! Guided checks and calibration, from a box of parts to a standing robot.
//!
//! Each procedure talks to the robot through a [`link::Session`] and to whoever stands at the
//! bench through a [`Builder`], holds the robot before anything else, and returns a [`Report`]. A
//! fault of the robot is part of the report; only a broken link is an error.

mod bench;
mod bluetooth;
pub mod builder;
pub mod dmp;
mod fault;
mod motors;
pub mod offsets;
mod report;
mod sensor;

use std::time::Duration;

use link::{Result, Session};
use protocol::settings::Setting;

use crate::dmp::Image;
use crate::offsets::Offsets;
use bench::Bench;
pub use builder::Builder;
pub use fault::Fault;
pub use motors::limits::{Supply, limits, stall_rad_s};
use motors::pins::Enable;
pub use records::Verdict;
pub use report::{Check, Report};

/// Tells apart the faults that look alike, in an order in which each check can trust those before
/// it, and stores what settings can fix. If all pass, the robot no longer starts held.
pub async fn doctor(session: &mut Session, builder: &mut dyn Builder) -> Result<Report> {
    let mut bench = Bench::hold_on_fast_line(session, builder).await?;
    let before = bench.session.settings().await?;
    let mut enable = Enable::default();
    bench
        .check("pins", &[], async |bench| {
            motors::pins::find(bench, &mut enable).await
        })
        .await?;
    bench.check("sensor", &[], sensor::health::at_rest).await?;
    bench
        .check("mounting", &["sensor"], sensor::mounting::find)
        .await?;
    bench
        .check("wiring", &["pins"], async |bench| {
            motors::wiring::optional_wires(bench, enable).await
        })
        .await?;
    bench
        .check("wheels", &["pins"], motors::wheels::find)
        .await?;
    bench.check("size", &[], motors::wiring::size).await?;
    bench
        .check("limits", &["wheels", "size"], async |bench| {
            motors::limits::set(bench, &before).await
        })
        .await?;
    let mut shaking = None;
    bench
        .check("ramp", &["wheels"], async |bench| {
            motors::ramp::run(bench, &mut shaking).await
        })
        .await?;
    bench
        .check("vibration", &["mounting", "ramp"], async |bench| {
            motors::ramp::vibration(bench, shaking)
        })
        .await?;
    if bench.report.passed {
        bluetooth::prepare(&mut bench).await?;
        bench.store(&[(Setting::StartHeld, 0.0)]).await?;
    }
    Ok(bench.report)
}

/// The sensor alone: identity, dead axes, noise and self-test, then its angle for `live`.
pub async fn test_imu(
    session: &mut Session,
    builder: &mut dyn Builder,
    live: Duration,
) -> Result<Report> {
    let mut bench = Bench::hold_on_fast_line(session, builder).await?;
    bench
        .check("identity", &[], sensor::health::identity)
        .await?;
    bench
        .check("sensor", &["identity"], sensor::health::at_rest)
        .await?;
    bench
        .check("noise", &["sensor"], sensor::health::noise)
        .await?;
    if bench
        .check("self_test", &["sensor"], sensor::self_test::run)
        .await?
    {
        sensor::health::show_angle(&mut bench, live).await?;
    }
    Ok(bench.report)
}

/// The motors alone: each, then both, then a ramp; and exactly `steps`, if given.
pub async fn test_motors(
    session: &mut Session,
    builder: &mut dyn Builder,
    steps: Option<u32>,
) -> Result<Report> {
    let mut bench = Bench::hold(session, builder).await?;
    if !motors::pins::are_confirmed(&mut bench).await? {
        let find =
            async |bench: &mut Bench<'_>| motors::pins::find(bench, &mut Enable::default()).await;
        if !bench.check("pins", &[], find).await? {
            return Ok(bench.report);
        }
    }
    bench.check("wheels", &[], motors::wheels::find).await?;
    if let Some(steps) = steps {
        bench
            .check("steps", &["wheels"], async |bench| {
                motors::wheels::exact(bench, steps).await
            })
            .await?;
    }
    bench
        .check("ramp", &["wheels"], async |bench| {
            motors::ramp::run(bench, &mut None).await
        })
        .await?;
    Ok(bench.report)
}

/// The Bluetooth module, and the line through it.
pub async fn test_bluetooth(session: &mut Session, builder: &mut dyn Builder) -> Result<Report> {
    let mut bench = Bench::hold(session, builder).await?;
    bench.check("module", &[], bluetooth::module).await?;
    bench
        .check("requests", &["module"], bluetooth::requests)
        .await?;
    bench
        .check("telemetry", &["module"], bluetooth::telemetry)
        .await?;
    Ok(bench.report)
}

/// Loads the builder's copy of the DMP's program, and compares its pitch with the firmware's.
pub async fn test_dmp(
    session: &mut Session,
    builder: &mut dyn Builder,
    image: &Image,
) -> Result<Report> {
    let mut bench = Bench::hold_on_fast_line(session, builder).await?;
    bench
        .check("identity", &[], sensor::health::identity)
        .await?;
    bench
        .check("dmp", &["identity"], async |bench| {
            sensor::dmp::run(bench, image).await
        })
        .await?;
    Ok(bench.report)
}

/// What `calibrate` is to do.
#[derive(Clone, Copy, Debug, Default)]
pub struct Calibration {
    /// Offsets to take, in place of measuring them.
    pub import: Option<Offsets>,
    /// Measure, and store nothing.
    pub dry_run: bool,
}

/// Finds the sensor's six offsets, or tries imported ones, and then finds the balance point.
pub async fn calibrate(
    session: &mut Session,
    builder: &mut dyn Builder,
    calibration: Calibration,
) -> Result<Report> {
    let mut bench = Bench::hold_on_fast_line(session, builder).await?;
    sensor::calibrate::run(&mut bench, calibration).await?;
    Ok(bench.report)
}
