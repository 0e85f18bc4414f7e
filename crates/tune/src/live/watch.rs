//! Shakes a balancing robot, records it, and says how it stands.

use link::{Event, Session};
use protocol::TICK_HZ;
use protocol::codes::Mode;
use protocol::messages::{Excite, Stop, Telemetry};
use protocol::settings::Setting;
use serde::Serialize;

use super::{Error, Result};

/// The host stops a shake at this lean or wheel speed, a little before the robot itself would.
const ROUGH_LEAN_RAD: f32 = 0.14;
const ROUGH_SPEED_RAD_S: f32 = 14.0;
/// And at this pitch rate, which only a violent buzz reaches.
const ROUGH_RATE_RAD_S: f32 = 1.2;
/// A nudge asks for as much as this lean would.
const NUDGE_RAD: f32 = 0.04;
/// The seconds of a [`Reading`]: when the nudge should have died away, and its end.
const CALM_FROM_S: f64 = 1.5;
const READING_S: f64 = 4.0;
/// More than this of either is a robot that is not at rest. Creeping at 30 mm/s, where the motors'
/// detents meet the wheels' resonance, already gives 6°/s.
const ROCKING_DEG: f64 = 0.5;
pub const BUZZING_DEG_S: f64 = 8.0;

/// A robot's telemetry, with the seconds since the first message.
pub(super) type Record = Vec<(f64, Telemetry)>;

/// Records for `duration_s` from the start of a shake. On any error the shake has been stopped.
pub(super) async fn record(
    session: &mut Session,
    shake: &Excite,
    duration_s: f64,
) -> Result<Record> {
    let before = session.status().await?;
    if before.mode != Mode::Balancing {
        return Err(Error::NotBalancing(before.mode));
    }
    session.stream(1, 0).await?;
    session.call(shake).await?;
    let record = listen(session, duration_s).await;
    session.call(&Stop {}).await?;
    session.stream(0, 0).await?;
    let after = session.status().await?;
    if after.mode != Mode::Balancing {
        Err(Error::NotBalancing(after.mode))
    } else if after.stalls != before.stalls {
        Err(Error::Aborted("a motor stalled"))
    } else if after.aborted != before.aborted {
        Err(Error::Aborted("it leaned or rolled too far"))
    } else {
        record
    }
}

async fn listen(session: &mut Session, duration_s: f64) -> Result<Record> {
    let (mut record, mut first_tick) = (Record::default(), None);
    let mut time_s = |tick: u32| {
        let ticks = tick.wrapping_sub(*first_tick.get_or_insert(tick));
        f64::from(ticks.cast_signed()) / f64::from(TICK_HZ)
    };
    let deadline = session.now() + std::time::Duration::from_secs_f64(duration_s);
    while session.now() < deadline {
        match session
            .next_event(deadline.saturating_sub(session.now()))
            .await?
        {
            Some(Event::Telemetry(telemetry)) => {
                let lean_rad = telemetry.pitch_rad.get() - telemetry.balance_point_rad.get();
                if lean_rad.abs() > ROUGH_LEAN_RAD
                    || telemetry.pitch_rate_rad_s.get().abs() > ROUGH_RATE_RAD_S
                    || telemetry.speed_rad_s.get().abs() > ROUGH_SPEED_RAD_S
                {
                    return Err(Error::Aborted("it leaned or rolled too far"));
                }
                record.push((time_s(telemetry.tick), telemetry));
            }
            Some(Event::Sample(_)) | None => {}
        }
    }
    // Of a hundred a second.
    if (record.len() as f64) < 40.0 * duration_s {
        return Err(Error::Starved);
    }
    Ok(record)
}

/// How a robot takes a nudge, and how it stands afterwards.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Reading {
    /// The pitch's rms through the nudge and after it.
    pub sway_deg: f64,
    /// How often the pitch swung through its middle before it died away.
    pub swings: usize,
    /// Half the pitch's peak to peak, once the nudge should have died away.
    pub oscillation_deg: f64,
    /// The frequency of what is left then, if it is more than noise.
    pub oscillation_hz: Option<f64>,
    /// The rms of the fast part of the pitch rate then.
    pub buzz_deg_s: f64,
    /// Its mean speed then, by the setting `wheel_radius_m`.
    pub drift_mm_s: f64,
}

impl Reading {
    /// Nudges the robot, and watches it for four seconds. `None` if it grew so rough that this was
    /// cut short.
    pub async fn take(session: &mut Session) -> Result<Option<Self>> {
        let nudge = Excite {
            amplitude_rad_s2: (NUDGE_RAD * session.get(Setting::AngleKp).await?).min(60.0),
            half_period: 100,
            duration: 50,
        };
        match record(session, &nudge, READING_S).await {
            Ok(record) => Self::of(&record).map(Some),
            Err(Error::Aborted(_) | Error::NotBalancing(_)) => Ok(None),
            Err(error) => Err(error),
        }
    }

    fn of(all: &[(f64, Telemetry)]) -> Result<Self> {
        let late = &all[all.partition_point(|&(time_s, _)| time_s < CALM_FROM_S)..];
        let [(from_s, first), .., (to_s, last)] = late else {
            return Err(Error::Starved);
        };
        let degrees = |rows: &[(f64, Telemetry)], pick: fn(&Telemetry) -> f32| -> Vec<f64> {
            let values = rows
                .iter()
                .map(|(_, row)| f64::from(pick(row)).to_degrees());
            let mean = values.clone().sum::<f64>() / rows.len() as f64;
            values.map(|value| value - mean).collect()
        };
        let [pitch, late_pitch] = [all, late].map(|rows| degrees(rows, |row| row.pitch_rad.get()));
        let rate = degrees(late, |row| row.pitch_rate_rad_s.get());
        // The second difference has a gain near 1 at the wheels' resonance, and hides any sway.
        let fast = rate
            .windows(3)
            .map(|three| (three[0] - 2.0 * three[1] + three[2]) / 2.0);
        let oscillation_deg = (peak(&late_pitch, 1.0) + peak(&late_pitch, -1.0)) / 2.0;
        let span_s = (to_s - from_s).max(0.01);
        let late_swings = swings(&late_pitch, 0.3 * oscillation_deg);
        Ok(Self {
            sway_deg: rms(&pitch),
            swings: swings(&pitch, 0.2 * peak(&pitch, 1.0).max(peak(&pitch, -1.0))),
            oscillation_deg,
            oscillation_hz: (oscillation_deg > 0.1 && late_swings > 1)
                .then_some(late_swings as f64 / 2.0 / span_s),
            buzz_deg_s: rms(&fast.collect::<Vec<_>>()),
            drift_mm_s: f64::from(last.travel_m - first.travel_m) * 1e3 / span_s,
        })
    }

    pub fn is_rocking(&self) -> bool {
        self.oscillation_deg > ROCKING_DEG
    }

    pub fn is_buzzing(&self) -> bool {
        self.buzz_deg_s > BUZZING_DEG_S
    }

    /// Neither rocking nor buzzing.
    pub fn is_calm(&self) -> bool {
        !self.is_rocking() && !self.is_buzzing()
    }
}

fn peak(values: &[f64], way: f64) -> f64 {
    values.iter().map(|value| way * value).fold(0.0, f64::max)
}

fn rms(values: &[f64]) -> f64 {
    (values.iter().map(|value| value * value).sum::<f64>() / values.len().max(1) as f64).sqrt()
}

/// How often `values` go from beyond `band` on one side to beyond it on the other.
fn swings(values: &[f64], band: f64) -> usize {
    let beyond = values.iter().filter(|value| value.abs() > band);
    let mut sides: Vec<_> = beyond.map(|value| value.is_sign_positive()).collect();
    sides.dedup();
    sides.len().saturating_sub(1)
}

/// A reading on one line.
pub fn describe(reading: Option<Reading>) -> String {
    let Some(reading) = reading else {
        return "it grew too rough to measure".into();
    };
    let frequency = reading.oscillation_hz.map(|hz| format!(" at {hz:.1} Hz"));
    format!(
        "sway {:.2}°, {} swing{}, then oscillation {:.2}°{}, buzz {:.1}°/s, drift {:+.0} mm/s{}{}",
        reading.sway_deg,
        reading.swings,
        if reading.swings == 1 { "" } else { "s" },
        reading.oscillation_deg,
        frequency.unwrap_or_default(),
        reading.buzz_deg_s,
        reading.drift_mm_s,
        if reading.is_rocking() {
            "; it rocks"
        } else {
            ""
        },
        if reading.is_buzzing() {
            "; it buzzes"
        } else {
            ""
        },
    )
}

#[test]
fn one_swing_is_singular() {
    for (swings, words) in [(1, " 1 swing,"), (2, " 2 swings,")] {
        let reading = Reading {
            sway_deg: 0.0,
            swings,
            oscillation_deg: 0.0,
            oscillation_hz: None,
            buzz_deg_s: 0.0,
            drift_mm_s: 0.0,
        };
        assert!(describe(Some(reading)).contains(words));
    }
}
