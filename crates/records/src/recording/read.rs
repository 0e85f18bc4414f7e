//! Reads a recording back into telemetry.

use protocol::messages::Telemetry;
use protocol::wire::{Field, FieldLayout, Half, Message};

use super::{FORMAT, Row, fields};
use crate::table::{self, Cells, Columns};

/// The rows of a recording, one at a time.
pub type Reader = table::Reader<Fields>;

/// The column of each of [`Telemetry`]'s fields.
pub struct Fields(Vec<usize>);

impl Columns for Fields {
    type Row = Row;
    const KIND: &'static str = "recording. `teeter monitor --record FILE` makes one.";
    const FORMAT: u32 = FORMAT;

    fn find(header: &Cells) -> Result<Self, &'static str> {
        let places = fields().map(|(field, _)| header.place(field.name));
        places.collect::<Result<_, _>>().map(Self)
    }

    fn last(&self) -> usize {
        self.0.iter().copied().max().unwrap_or(0)
    }

    fn row(&self, time_s: f64, cells: &Cells) -> Result<Row, String> {
        let mut bytes = [0; Telemetry::LEN];
        for ((field, at), &column) in fields().zip(&self.0) {
            let place = &mut bytes[at..at + field.len];
            store(field, cells.number(column, field.name)?, place)
                .ok_or_else(|| cells.wrong(column, field.name))?;
        }
        let telemetry = Telemetry::read(&bytes).unwrap_or_default();
        Ok(Row { time_s, telemetry })
    }
}

/// Writes `number` as the field has it on the wire, unless it does not fit.
fn store(field: &FieldLayout, number: f64, place: &mut [u8]) -> Option<()> {
    const LARGEST_HALF: f64 = 65504.0;
    let single = number as f32;
    match field.ty {
        "f16" => (number.abs() <= LARGEST_HALF).then(|| Half::new(single).write(place)),
        "f32" => single.is_finite().then(|| single.write(place)),
        _ => {
            let whole = number as u64;
            let fits = whole as f64 == number && whole >> (8 * field.len) == 0;
            fits.then(|| place.copy_from_slice(&whole.to_le_bytes()[..field.len]))
        }
    }
}
