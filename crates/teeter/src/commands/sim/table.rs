//! The CSV of a run: the truth, and beside it what the firmware believed. Every cell is a number.

use std::io::{self, Write};

use plant::State;
use protocol::messages::Telemetry;
use records::recording::Row;
use records::run::FORMAT;
use twin::Twin;

type Column = (&'static str, fn(&Twin, &State) -> f64);

const COLUMNS: &[Column] = &[
    ("time_s", |twin, _| twin.now_s()),
    ("pitch_rad", |_, state| state.pitch_rad),
    ("pitch_rate_rad_s", |_, state| state.pitch_rate_rad_s),
    ("travel_m", |_, state| state.travel_m),
    ("speed_m_s", |_, state| state.speed_m_s),
    ("x_m", |_, state| state.x_m),
    ("y_m", |_, state| state.y_m),
    ("yaw_rad", |_, state| state.yaw_rad),
    ("yaw_rate_rad_s", |_, state| state.yaw_rate_rad_s),
    ("left_rad_s", |_, state| state.wheel_rad_s[0]),
    ("right_rad_s", |_, state| state.wheel_rad_s[1]),
    ("left_command_rad_s", |_, state| state.command_rad_s[0]),
    ("right_command_rad_s", |_, state| state.command_rad_s[1]),
    ("left_steps", |_, state| state.steps[0] as f64),
    ("right_steps", |_, state| state.steps[1] as f64),
    ("left_slipped_steps", |_, state| {
        state.slipped_steps[0] as f64
    }),
    ("right_slipped_steps", |_, state| {
        state.slipped_steps[1] as f64
    }),
    ("supply_v", |_, state| state.supply_v),
    ("led", |twin, _| f64::from(twin.led())),
    ("held", |_, state| f64::from(state.held)),
    ("lying", |_, state| f64::from(state.lying)),
];

/// Writes row by row, so that memory stays flat.
pub struct Table<'a> {
    out: &'a mut dyn Write,
    with_telemetry: bool,
}

impl<'a> Table<'a> {
    pub fn new(out: &'a mut dyn Write, with_telemetry: bool) -> io::Result<Self> {
        for (name, _) in COLUMNS {
            write!(out, "{name},")?;
        }
        for (name, _) in cells(Telemetry::default()).filter(|_| with_telemetry) {
            write!(out, "firmware_{name},")?;
        }
        writeln!(out, "format")?;
        Ok(Self {
            out,
            with_telemetry,
        })
    }

    /// The firmware's cells are empty while it sends nothing.
    pub fn add(&mut self, twin: &Twin, telemetry: Option<Telemetry>) -> io::Result<()> {
        let state = twin.state();
        for (_, read) in COLUMNS {
            // Adding zero turns -0 into 0.
            write!(
                self.out,
                "{},",
                (read(twin, &state) * 1e6).round() / 1e6 + 0.0
            )?;
        }
        if self.with_telemetry {
            for (_, value) in cells(telemetry.unwrap_or_default()) {
                match telemetry {
                    Some(_) => write!(self.out, "{value},")?,
                    None => write!(self.out, ",")?,
                }
            }
        }
        writeln!(self.out, "{FORMAT}")
    }
}

/// A recording's columns, but for its own clock.
fn cells(telemetry: Telemetry) -> impl Iterator<Item = (&'static str, f64)> {
    Row {
        time_s: 0.0,
        telemetry,
    }
    .cells()
    .skip(1)
}
