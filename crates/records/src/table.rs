//! Reads a CSV of numbers of any length, also after a spreadsheet has saved it.

use std::io::{Cursor, SeekFrom};
use std::iter::Zip;
use std::ops::RangeFrom;
use std::path::{Path, PathBuf};

use csv::StringRecord;
use text::{Lines, excerpt, shown};

/// A day's recording at the fastest rate is 1.3 GB.
pub const MAX_BYTES: u64 = 4 << 30;
pub(crate) const TIME_COLUMN: &str = "time_s";
pub(crate) const FORMAT_COLUMN: &str = "format";
/// Lines of titles that may stand above the header.
const MAX_BANNER: usize = 100;
const SEPARATORS: [u8; 4] = *b",;\t|";

/// A file that cannot be read.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    File(#[from] text::Error),
    #[error("{} has no column `{column}`, so it is no {kind}", shown(path))]
    NoColumn {
        path: PathBuf,
        column: &'static str,
        kind: &'static str,
    },
    #[error("{}, line {line}: {problem}", shown(path))]
    Line {
        path: PathBuf,
        line: usize,
        problem: String,
    },
}

/// A kind of file: where its header has put each column but the time's and the format's.
pub trait Columns: Sized {
    type Row;
    /// What such a file is called, and then a sentence on what makes one.
    const KIND: &'static str;
    const FORMAT: u32;

    /// Fails with the name of the first column that the header lacks.
    fn find(header: &Cells) -> Result<Self, &'static str>;
    /// The one that is furthest to the right.
    fn last(&self) -> usize;
    fn row(&self, time_s: f64, cells: &Cells) -> Result<Self::Row, String>;
}

/// One line.
pub struct Cells(StringRecord);

impl Cells {
    /// In a header: the column of this name.
    pub fn place(&self, name: &'static str) -> Result<usize, &'static str> {
        let same = |cell: &str| cell.replace(' ', "_").eq_ignore_ascii_case(name);
        self.0.iter().position(same).ok_or(name)
    }

    /// The number in the column that is called `name`.
    pub fn number(&self, column: usize, name: &str) -> Result<f64, String> {
        let cell = self
            .0
            .get(column)
            .map(|cell| cell.replace(',', ".").replace('−', "-"));
        let number = cell.and_then(|cell| cell.parse::<f64>().ok());
        number
            .filter(|number| number.is_finite())
            .ok_or_else(|| self.wrong(column, name))
    }

    /// Says that a cell will not do.
    pub fn wrong(&self, column: usize, name: &str) -> String {
        match self.0.get(column) {
            Some(cell) => format!(
                "`{name}` cannot be `{}`. Correct or delete that row.",
                excerpt(cell)
            ),
            None => format!("The row ends before `{name}`. Delete it."),
        }
    }
}

/// Splits one line at a time, so that a stray quote cannot swallow the rows below it.
struct Splitter(csv::Reader<Cursor<String>>);

impl Splitter {
    fn new(separator: u8) -> Self {
        let mut csv = csv::ReaderBuilder::new();
        csv.delimiter(separator).has_headers(false).flexible(true);
        Self(csv.from_reader(Cursor::default()))
    }

    fn split(&mut self, line: String) -> Cells {
        let (mut cells, csv) = (StringRecord::new(), &mut self.0);
        *csv.get_mut() = Cursor::new(line);
        csv.seek_raw(SeekFrom::Start(0), csv::Position::new())
            .and_then(|()| csv.read_record(&mut cells))
            .expect("text in memory reads");
        // To CSV, a quote after a space is part of the cell.
        Cells(
            cells
                .iter()
                .map(|cell| cell.trim().trim_matches('"').trim())
                .collect(),
        )
    }
}

/// The rows of a file, one at a time.
pub struct Reader<C> {
    path: PathBuf,
    lines: Zip<RangeFrom<usize>, Lines>,
    splitter: Splitter,
    time: usize,
    format: Option<usize>,
    columns: C,
    cut_line: Option<usize>,
}

impl<C: Columns> Reader<C> {
    pub fn open(path: &Path) -> Result<Self, Error> {
        Self::new(Lines::open(path, MAX_BYTES)?)
    }

    /// Finds the columns by their names.
    pub fn new(lines: Lines) -> Result<Self, Error> {
        let path = lines.path().to_owned();
        let mut lines = (1..).zip(lines);
        let mut column = TIME_COLUMN;
        for (_, line) in lines.by_ref().take(MAX_BANNER) {
            let line = line?;
            for mut splitter in SEPARATORS.map(Splitter::new) {
                let header = splitter.split(line.clone());
                let Ok(time) = header.place(TIME_COLUMN) else {
                    continue;
                };
                match C::find(&header) {
                    Ok(columns) => {
                        let format = header.place(FORMAT_COLUMN).ok();
                        return Ok(Self {
                            path,
                            lines,
                            splitter,
                            time,
                            format,
                            columns,
                            cut_line: None,
                        });
                    }
                    Err(name) => column = name,
                }
            }
        }
        let kind = C::KIND;
        Err(Error::NoColumn { path, column, kind })
    }

    /// After the rows: the last line, if it was cut short and so left out. A crash or a full disk
    /// ends a file so.
    pub fn cut_line(&self) -> Option<usize> {
        self.cut_line
    }

    /// The next line that has anything in it.
    fn record(&mut self) -> Result<Option<(usize, Cells)>, Error> {
        for (line, text) in &mut self.lines {
            let cells = self.splitter.split(text?);
            if cells.0.iter().any(|cell| !cell.is_empty()) {
                return Ok(Some((line, cells)));
            }
        }
        Ok(None)
    }

    fn row(&mut self) -> Result<Option<C::Row>, Error> {
        let Some((line, cells)) = self.record()? else {
            return Ok(None);
        };
        let last = self
            .columns
            .last()
            .max(self.time)
            .max(self.format.unwrap_or(0));
        if cells.0.get(last).is_none_or(str::is_empty) && self.record()?.is_none() {
            self.cut_line = Some(line);
            return Ok(None);
        }
        let row = self.parse(&cells).map_err(|problem| Error::Line {
            path: self.path.clone(),
            line,
            problem,
        });
        row.map(Some)
    }

    fn parse(&self, cells: &Cells) -> Result<C::Row, String> {
        if let Some(column) = self.format {
            let (format, known) = (cells.number(column, FORMAT_COLUMN)?, C::FORMAT);
            if format != f64::from(known) {
                return Err(format!(
                    "It has format {format}, and this teeter reads format {known}. Update teeter."
                ));
            }
        }
        self.columns
            .row(cells.number(self.time, TIME_COLUMN)?, cells)
    }
}

impl<C: Columns> Iterator for Reader<C> {
    type Item = Result<C::Row, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.row().transpose()
    }
}
