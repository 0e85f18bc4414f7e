//! A move, timed as a client sees it and measured on the floor.

use link::Session;
use pollster::FutureExt;
use twin::{Handle, Link, Twin};

/// The move that is published, and what it must reach on `typical`.
pub const TRAVEL_M: f32 = 0.5;
pub const TARGET_S: f64 = 3.0;
pub const TARGET_PERCENT: f64 = 1.0;
/// It is watched for this long after it has arrived.
const AFTERWARDS_MS: u32 = 3000;

#[derive(Clone, Copy, Debug)]
pub struct Arrival {
    /// From asking until `BUSY` is seen to be clear, over Bluetooth.
    pub took_s: f64,
    /// The error then, and the largest in the next 3 s.
    pub error_percent: f64,
    pub later_percent: f64,
}

/// Moves a robot that stands. With no speed, that is by the released `Move`.
pub fn arrival(twin: Twin, travel_m: f32, speed_m_s: Option<f32>) -> link::Result<Arrival> {
    let twin = Handle::new(twin);
    let mut session = Session::connect(twin.open(Link::Bluetooth)).block_on()?;
    let (began, from_m) = (session.now(), twin.lock().state().travel_m);
    let error =
        || 100.0 * ((twin.lock().state().travel_m - from_m) / f64::from(travel_m) - 1.0).abs();
    session.move_by(travel_m, 0.0, speed_m_s).block_on()?;
    let (took_s, error_percent) = ((session.now() - began).as_secs_f64(), error());
    let later = (0..AFTERWARDS_MS / 10).map(|_| {
        twin.lock().advance(0.01);
        error()
    });
    Ok(Arrival {
        took_s,
        error_percent,
        later_percent: later.fold(0.0, f64::max),
    })
}
