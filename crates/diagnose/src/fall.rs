//! A fall in SI units, whether it came from the black box or from a recording.

use protocol::TICK_HZ;
use protocol::codes::{Fault, Restart};
use protocol::fall::{self, events};
use protocol::messages::Status;
use protocol::settings::{Setting, Settings};
use records::fall::{Error, Record, Saved};

/// Not `protocol`'s standard gravity: the released CSV's column `forward_m_s2` is scaled by this.
pub const G_M_S2: f64 = 9.81;
/// From one moment to the next.
pub const MOMENT_S: f64 = fall::MOMENT_ROUNDS as f64 / 100.0;
const MOMENT_TICKS: f64 = MOMENT_S * TICK_HZ as f64;
const COUNTS_PER_G: f64 = protocol::ACCEL_COUNTS_PER_G as f64;
const COUNTS_PER_DEG_S: f64 = protocol::GYRO_COUNTS_PER_DEG_S as f64;

/// The last second and a half before the wheels stopped.
#[derive(Clone, Debug, PartialEq)]
pub struct Fall {
    /// Why the firmware stopped the wheels.
    pub ending: Fault,
    /// Why it last started. A recording does not say.
    pub restart: Option<Restart>,
    /// As far as is known.
    pub balanced_s: f64,
    /// As it had learnt it.
    pub balance_point_rad: f64,
    /// Without a battery wire, `None`.
    pub lowest_battery_v: Option<f64>,
    /// Its counters since the reset. A recording has none.
    pub status: Option<Status>,
    /// The gains are those that it fell with. The rest are today's, or the defaults.
    pub settings: Settings,
    /// Oldest first.
    pub moments: Vec<Moment>,
}

/// The state at one time, and what happened since the moment before.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moment {
    /// The last moment is at 0.
    pub time_s: f64,
    pub pitch_rad: f64,
    pub rate_rad_s: f64,
    /// The wheels' speed, as stepped.
    pub speed_rad_s: f64,
    /// The mean change of the pitch gyro from tick to tick. From a recording it is an estimate.
    pub buzz_rad_s: f64,
    /// A recording has no accelerometer.
    pub accel: Option<Accelerometer>,
    /// Bits of [`protocol::fall::events`].
    pub events: u8,
}

/// What the accelerometer measured over a moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Accelerometer {
    /// The mean level acceleration.
    pub forward_m_s2: f64,
    /// The mean change of the vertical reading from tick to tick.
    pub shake_g: f64,
}

impl Moment {
    /// The names and bits of the events in the CSV.
    const EVENTS: [(&str, u8); 6] = [
        ("limited", events::LIMITED),
        ("stall", events::STALL),
        ("sensor_gap", events::GAP),
        ("in_hand", events::IN_HAND),
        ("driven", events::DRIVEN),
        ("battery_sag", events::SAG),
    ];

    pub fn has(&self, event: u8) -> bool {
        self.events & event != 0
    }

    fn from_counts(time_s: f64, counts: &fall::Moment) -> Self {
        let mean = |sum: f64, divisor: f64| sum * divisor / MOMENT_TICKS;
        // The chip's two shifts round down, by one count in all.
        let forward_g = mean(f64::from(counts.forward) + 1.0, 512.0) / COUNTS_PER_G;
        Self {
            time_s,
            pitch_rad: f64::from(f32::from(counts.pitch) / fall::PITCH_PER_RAD),
            rate_rad_s: f64::from(f32::from(counts.rate) / fall::RATE_PER_RAD_S),
            speed_rad_s: f64::from(f32::from(counts.speed) / fall::SPEED_PER_RAD_S),
            buzz_rad_s: (mean(counts.buzz.into(), 32.0) / COUNTS_PER_DEG_S).to_radians(),
            accel: Some(Accelerometer {
                forward_m_s2: forward_g * G_M_S2,
                shake_g: mean(counts.shake.into(), 256.0) / COUNTS_PER_G,
            }),
            events: counts.events,
        }
    }
}

impl Fall {
    /// The fall in a black box, if there is one.
    pub fn from_record(saved: &Saved) -> Result<Self, Error> {
        let record = Record::parse(&saved.bytes)?;
        let (status, last) = (record.status, record.moments.len() as f64 - 1.0);
        let moments = record.moments.iter().enumerate();
        let moments = moments.map(|(n, m)| Moment::from_counts((n as f64 - last) * MOMENT_S, m));
        let mut settings = saved.settings;
        for (gain, packed) in settings.0.iter_mut().zip(record.gains) {
            if fall::pack_gain(*gain) != packed {
                *gain = fall::unpack_gain(packed);
            }
        }
        // An unwired battery reads 0, and so does a wired one that is switched off.
        let wired = saved.settings.is_on(Setting::BatteryPin);
        let lowest_v = f64::from(status.lowest_battery_v.get());
        Ok(Self {
            ending: status.fault,
            restart: Some(record.restart),
            balanced_s: f64::from(record.balanced_rounds) / 100.0,
            balance_point_rad: record.balance_point_rad.into(),
            lowest_battery_v: (wired || lowest_v > 0.0).then_some(lowest_v),
            status: Some(status),
            settings,
            moments: moments.collect(),
        })
    }

    /// A row of numbers for each moment, under one header, for PlotJuggler and spreadsheets.
    pub fn to_csv(&self) -> String {
        let accel = self.moments.iter().all(|moment| moment.accel.is_some());
        let mut csv = String::from("time_s,pitch_rad,pitch_rate_rad_s,speed_rad_s,buzz_rad_s,");
        csv += if accel { "forward_m_s2,shake_g," } else { "" };
        csv += &Moment::EVENTS.map(|(name, _)| name).join(",");
        csv += ",format\n";
        for m in &self.moments {
            let mut numbers = vec![m.time_s, m.pitch_rad, m.rate_rad_s, m.speed_rad_s];
            numbers.push(m.buzz_rad_s);
            numbers.extend(m.accel.iter().flat_map(|f| [f.forward_m_s2, f.shake_g]));
            csv.extend(numbers.iter().map(|number| format!("{number:.4},")));
            csv.extend(Moment::EVENTS.map(|(_, bit)| format!("{},", u8::from(m.has(bit)))));
            csv += "1\n";
        }
        csv
    }
}
