//! Reads a recording of any length, also after a spreadsheet has saved it.

use std::io::{Cursor, SeekFrom};
use std::iter::Zip;
use std::ops::RangeFrom;
use std::path::{Path, PathBuf};

use csv::StringRecord;
use protocol::messages::Telemetry;
use protocol::wire::{Field, FieldLayout, Half, Message};

use super::{FORMAT, FORMAT_COLUMN, Row, TIME_COLUMN, fields};
use text::{Lines, excerpt, shown};

/// A day at the fastest rate is 1.3 GB.
pub const MAX_BYTES: u64 = 4 << 30;
/// Lines of titles that may stand above the header.
const MAX_BANNER: usize = 100;
const SEPARATORS: [u8; 4] = *b",;\t|";

/// A recording that cannot be read.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    File(#[from] text::Error),
    #[error(
        "{} has no column `{}`, so it is no recording. `teeter monitor --record FILE` makes one.",
        shown(.0), .1
    )]
    NoColumn(PathBuf, &'static str),
    #[error("{}, line {line}: {problem}", shown(path))]
    Line {
        path: PathBuf,
        line: usize,
        problem: String,
    },
}

/// The rows of a recording, one at a time.
pub struct Reader {
    path: PathBuf,
    lines: Zip<RangeFrom<usize>, Lines>,
    cells: Cells,
    columns: Columns,
    cut_line: Option<usize>,
}

/// Splits one line at a time, so that a stray quote cannot swallow the rows below it.
struct Cells(csv::Reader<Cursor<String>>);

/// Where the header has put each column.
struct Columns {
    time: usize,
    fields: Vec<usize>,
    format: Option<usize>,
}

impl Reader {
    /// Opens a recording.
    pub fn open(path: &Path) -> Result<Self, Error> {
        Self::new(Lines::open(path, MAX_BYTES)?)
    }

    /// Finds the columns of a recording by their names.
    pub fn new(lines: Lines) -> Result<Self, Error> {
        let path = lines.path().to_owned();
        let mut lines = (1..).zip(lines);
        let mut missing = TIME_COLUMN;
        for (_, line) in lines.by_ref().take(MAX_BANNER) {
            let line = line?;
            for mut cells in SEPARATORS.map(Cells::new) {
                match Columns::find(&cells.of(line.clone())) {
                    Ok(columns) => {
                        return Ok(Self {
                            path,
                            lines,
                            cells,
                            columns,
                            cut_line: None,
                        });
                    }
                    Err(TIME_COLUMN) => {}
                    Err(name) => missing = name,
                }
            }
        }
        Err(Error::NoColumn(path, missing))
    }

    /// After the rows: the last line, if it was cut short and so left out. A crash or a full disk
    /// ends a recording so.
    pub fn cut_line(&self) -> Option<usize> {
        self.cut_line
    }

    /// The next line that has anything in it.
    fn record(&mut self) -> Result<Option<(usize, StringRecord)>, Error> {
        for (line, text) in &mut self.lines {
            let cells = self.cells.of(text?);
            if cells.iter().any(|cell| !cell.is_empty()) {
                return Ok(Some((line, cells)));
            }
        }
        Ok(None)
    }

    fn row(&mut self) -> Result<Option<Row>, Error> {
        let Some((line, cells)) = self.record()? else {
            return Ok(None);
        };
        if self.columns.ends_early(&cells) && self.record()?.is_none() {
            self.cut_line = Some(line);
            return Ok(None);
        }
        let row = self.columns.row(&cells).map_err(|problem| Error::Line {
            path: self.path.clone(),
            line,
            problem,
        });
        row.map(Some)
    }
}

impl Iterator for Reader {
    type Item = Result<Row, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.row().transpose()
    }
}

impl Cells {
    fn new(separator: u8) -> Self {
        let mut csv = csv::ReaderBuilder::new();
        csv.delimiter(separator).has_headers(false).flexible(true);
        Self(csv.from_reader(Cursor::default()))
    }

    fn of(&mut self, line: String) -> StringRecord {
        let (mut cells, csv) = (StringRecord::new(), &mut self.0);
        *csv.get_mut() = Cursor::new(line);
        csv.seek_raw(SeekFrom::Start(0), csv::Position::new())
            .and_then(|()| csv.read_record(&mut cells))
            .expect("text in memory reads");
        // To CSV, a quote after a space is part of the cell.
        cells
            .iter()
            .map(|cell| cell.trim().trim_matches('"').trim())
            .collect()
    }
}

impl Columns {
    /// The columns of a header, or the name of the first that it lacks.
    fn find(names: &StringRecord) -> Result<Self, &'static str> {
        let place = |name: &'static str| {
            let same = |cell: &str| cell.replace(' ', "_").eq_ignore_ascii_case(name);
            names.iter().position(same).ok_or(name)
        };
        Ok(Self {
            time: place(TIME_COLUMN)?,
            fields: fields()
                .map(|(field, _)| place(field.name))
                .collect::<Result<_, _>>()?,
            format: place(FORMAT_COLUMN).ok(),
        })
    }

    fn ends_early(&self, cells: &StringRecord) -> bool {
        let columns = self.fields.iter().chain(&self.format);
        let last = columns.fold(self.time, |last, &column| last.max(column));
        cells.get(last).is_none_or(str::is_empty)
    }

    fn row(&self, cells: &StringRecord) -> Result<Row, String> {
        let wrong = |column: usize, name: &str| match cells.get(column) {
            Some(cell) => format!(
                "`{name}` cannot be `{}`. Correct or delete that row.",
                excerpt(cell)
            ),
            None => format!("The row ends before `{name}`. Delete it."),
        };
        let number = |column: usize, name: &str| {
            let cell = cells
                .get(column)
                .map(|cell| cell.replace(',', ".").replace('−', "-"));
            let number = cell.and_then(|cell| cell.parse::<f64>().ok());
            number
                .filter(|number| number.is_finite())
                .ok_or_else(|| wrong(column, name))
        };
        if let Some(column) = self.format {
            let format = number(column, FORMAT_COLUMN)?;
            if format != f64::from(FORMAT) {
                return Err(format!(
                    "It has format {format}, and this teeter reads format {FORMAT}. Update teeter."
                ));
            }
        }
        let mut bytes = [0; Telemetry::LEN];
        for ((field, at), &column) in fields().zip(&self.fields) {
            let place = &mut bytes[at..at + field.len];
            store(field, number(column, field.name)?, place)
                .ok_or_else(|| wrong(column, field.name))?;
        }
        Ok(Row {
            time_s: number(self.time, TIME_COLUMN)?,
            telemetry: Telemetry::read(&bytes).unwrap_or_default(),
        })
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
