//! Recordings: a robot's telemetry as plain CSV, a row for each message.
//!
//! Every cell is a number and nothing stands above the header, so that PlotJuggler and
//! spreadsheets open the file as it is. That is why the format's version is a column.

mod read;

use std::io::{self, Write};
use std::iter;

use protocol::TICK_HZ;
use protocol::messages::{LAYOUTS, Telemetry};
use protocol::wire::{Field, FieldLayout, Half, Message};

pub use crate::table::{Error, MAX_BYTES};
use crate::table::{FORMAT_COLUMN, TIME_COLUMN};
pub use read::Reader;

/// The version of the format.
pub const FORMAT: u32 = 1;

/// One row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Row {
    /// Since the first row, by the robot's clock.
    pub time_s: f64,
    pub telemetry: Telemetry,
}

impl Row {
    /// Each column's name and value, in order, but for the format's.
    pub fn cells(&self) -> impl Iterator<Item = (&'static str, f64)> + use<> {
        let mut bytes = [0; Telemetry::LEN];
        self.telemetry.write(&mut bytes);
        let fields = fields().map(move |(field, at)| {
            let number = number(field, &bytes[at..at + field.len]);
            (field.name, number)
        });
        iter::once((TIME_COLUMN, self.time_s)).chain(fields)
    }
}

/// The fields of [`Telemetry`], each with its place in the payload.
fn fields() -> impl Iterator<Item = (&'static FieldLayout, usize)> {
    let layout = LAYOUTS.iter().find(|layout| layout.kind == Telemetry::KIND);
    let fields = layout.into_iter().flat_map(|layout| layout.fields);
    fields.scan(0, |next, field| {
        Some((field, std::mem::replace(next, *next + field.len)))
    })
}

/// A field's value, with no more decimals than it takes to give the same bits back.
fn number(field: &FieldLayout, bytes: &[u8]) -> f64 {
    let decimal = match field.ty {
        "f16" => format!("{:.4e}", Half::read(bytes).get()),
        "f32" => f32::read(bytes).to_string(),
        _ => {
            return bytes
                .iter()
                .rfold(0.0, |sum, &byte| sum * 256.0 + f64::from(byte));
        }
    };
    decimal.parse().unwrap_or(f64::NAN)
}

/// Gives each message its time, which keeps rising when the robot's counter wraps or restarts.
#[derive(Clone, Debug, Default)]
pub struct Clock {
    last_tick: Option<u32>,
    last_step: u32,
    ticks: u64,
}

impl Clock {
    /// The row for the next message.
    pub fn stamp(&mut self, telemetry: Telemetry) -> Row {
        if let Some(last) = self.last_tick.replace(telemetry.tick) {
            let step = telemetry.tick.wrapping_sub(last);
            if step.cast_signed() > 0 {
                self.last_step = step;
            }
            self.ticks += u64::from(self.last_step.max(1));
        }
        let time_s = self.ticks as f64 / f64::from(TICK_HZ);
        Row { time_s, telemetry }
    }
}

/// Writes a recording row by row, so that memory stays flat and a crash loses nothing.
#[derive(Debug)]
pub struct Writer<W> {
    out: W,
}

impl<W: Write> Writer<W> {
    /// Writes the header.
    pub fn new(mut out: W) -> io::Result<Self> {
        let names: Vec<_> = fields().map(|(field, _)| field.name).collect();
        let header = format!("{TIME_COLUMN},{},{FORMAT_COLUMN}\n", names.join(","));
        out.write_all(header.as_bytes())?;
        Ok(Self { out })
    }

    /// Writes one row, in one piece.
    pub fn write(&mut self, row: &Row) -> io::Result<()> {
        let cells: Vec<_> = row.cells().skip(1).map(|(_, n)| n.to_string()).collect();
        let line = format!("{:.3},{},{FORMAT}\n", row.time_s, cells.join(","));
        self.out.write_all(line.as_bytes())
    }
}
