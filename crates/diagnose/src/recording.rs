//! Finds the falls in a recording as it streams by, and makes of the last what the black box
//! would have kept.

use std::collections::VecDeque;

use protocol::TICK_HZ;
use protocol::codes::{Fault, Mode};
use protocol::fall::{MOMENTS, events};
use protocol::messages::{Telemetry, flags};
use protocol::settings::{Setting, Settings};
use protocol::wire::Half;
use records::recording::Row;

use crate::fall::{Fall, MOMENT_S, Moment};
use crate::motion::median;

/// Two seconds at the fastest rate. This is all the memory that a recording takes.
const KEPT_ROWS: usize = 200;
/// A catch drops the steps by more than 5 rad/s, against their acceleration.
const CATCH_RAD_S: f64 = 4.5;

/// Takes a recording's rows in order.
#[derive(Clone, Debug, Default)]
pub struct Finder {
    /// The latest rows of the present period of balancing, and when that began.
    rows: VecDeque<Row>,
    began_s: f64,
    /// How many falls there have been.
    pub falls: u64,
    /// The last of them, and the time of its last moment.
    pub last: Option<(f64, Fall)>,
}

impl Finder {
    pub fn push(&mut self, row: Row) {
        let now = row.telemetry;
        if let Some(before) = self.rows.back() {
            let restarted = now.tick.wrapping_sub(before.telemetry.tick).cast_signed() < 0;
            if restarted {
                self.close(Fault::Restarted, &now);
            } else if matches!(now.mode, Mode::Fallen | Mode::Halted) {
                self.close(now.fault, &now);
            }
        }
        if now.mode != Mode::Balancing {
            return self.rows.clear();
        }
        if self.rows.is_empty() {
            self.began_s = row.time_s;
        } else if self.rows.len() == KEPT_ROWS {
            self.rows.pop_front();
        }
        self.rows.push_back(row);
    }

    fn close(&mut self, ending: Fault, after: &Telemetry) {
        let rows = Vec::from(std::mem::take(&mut self.rows));
        let Some(end) = rows.last() else { return };
        let volts = rows.iter().map(|row| &row.telemetry).chain([after]);
        let volts: Vec<f64> = volts.map(|t| number(t.battery_v)).collect();
        let wired = volts.iter().any(|&volts| volts > 0.0);
        let settings = settings(&rows);
        let fall = Fall {
            ending,
            restart: None,
            balanced_s: end.time_s - self.began_s,
            balance_point_rad: number(end.telemetry.balance_point_rad),
            lowest_battery_v: volts.into_iter().reduce(f64::min).filter(|_| wired),
            status: None,
            settings,
            moments: moments(&rows),
        };
        self.falls += 1;
        self.last = Some((end.time_s, fall));
    }
}

fn number(half: Half) -> f64 {
    Some(f64::from(half.get()))
        .filter(|number| number.is_finite())
        .unwrap_or(0.0)
}

/// Works back from the last row, a moment at a time.
fn moments(rows: &[Row]) -> Vec<Moment> {
    let mut moments = Vec::new();
    let mut end = rows.len();
    while end > 0 && moments.len() < MOMENTS {
        let (row, last_s) = (&rows[end - 1], rows[rows.len() - 1].time_s);
        let earlier = |other: &Row| other.time_s < row.time_s - 0.9 * MOMENT_S;
        let start = rows[..end].iter().rposition(earlier).map_or(0, |at| at + 1);
        let own = rows[start..end].iter().map(|row| flagged(&row.telemetry));
        let caught = rows[start.saturating_sub(1)..end].windows(2).any(is_catch);
        moments.push(Moment {
            time_s: row.time_s - last_s,
            pitch_rad: number(row.telemetry.pitch_rad),
            rate_rad_s: number(row.telemetry.pitch_rate_rad_s),
            speed_rad_s: number(row.telemetry.speed_rad_s),
            buzz_rad_s: buzz(&rows[start.saturating_sub(1)..end]),
            accel: None,
            events: own.fold(u8::from(caught) * events::STALL, |all, one| all | one),
        });
        end = start;
    }
    moments.reverse();
    moments
}

fn flagged(telemetry: &Telemetry) -> u8 {
    let event = |flag: u8, event: u8| u8::from(telemetry.flags & flag != 0) * event;
    event(flags::LIMITED, events::LIMITED)
        | event(flags::IN_HAND, events::IN_HAND)
        | event(flags::BATTERY_LOW, events::SAG)
}

fn is_catch(pair: &[Row]) -> bool {
    let (a, b) = (&pair[0].telemetry, &pair[1].telemetry);
    let accel_rad_s2 = (number(a.accel_rad_s2) + number(b.accel_rad_s2)) / 2.0;
    let expected_rad_s = accel_rad_s2 * (pair[1].time_s - pair[0].time_s);
    let surplus_rad_s = number(b.speed_rad_s) - number(a.speed_rad_s) - expected_rad_s;
    surplus_rad_s * -accel_rad_s2.signum() > CATCH_RAD_S
}

/// Fifty rows a second just catch the wheels' ringing, at 22 Hz, and miss all that is faster.
fn buzz(rows: &[Row]) -> f64 {
    let rate = |row: &Row| number(row.telemetry.pitch_rate_rad_s);
    let change = |pair: &[Row]| (rate(&pair[1]) - rate(&pair[0])).abs();
    rows.windows(2).map(change).sum::<f64>() / (MOMENT_S * f64::from(TICK_HZ))
}

/// The defaults, but for three gains: each is its term over its error, in the last half second.
fn settings(rows: &[Row]) -> Settings {
    type Pair = fn(&Telemetry) -> [f64; 2];
    let pairs: [(Setting, Pair); 3] = [
        (Setting::AngleKp, |t| {
            let error_rad = number(t.pitch_rad) - number(t.target_pitch_rad);
            [number(t.angle_p), error_rad]
        }),
        (Setting::AngleKd, |t| {
            [number(t.angle_d), number(t.pitch_rate_rad_s)]
        }),
        (Setting::SpeedKp, |t| {
            let error_rad_s = number(t.target_speed_rad_s) - number(t.speed_rad_s);
            [number(t.speed_p), error_rad_s]
        }),
    ];
    let mut settings = Settings::default();
    for (gain, pair) in pairs {
        let free = |row: &&Row| row.telemetry.flags & flags::IN_HAND == 0;
        let recent = rows.iter().rev().take(25).filter(free);
        let usable = recent.map(|row| pair(&row.telemetry));
        let usable = usable.filter(|[_, error]| error.abs() > 0.005);
        if let Some(median) = median(usable.map(|[term, error]| term / error)) {
            settings[gain] = (median as f32).clamp(0.0, gain.definition().range.max);
        }
    }
    settings
}
