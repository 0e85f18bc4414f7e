//! Where a fall comes from: a robot's record, a saved one, or a recording.

use records::fall::{self, Record, Saved};
use records::recording::{self, Reader};
use text::{Lines, shown};

use crate::{Fall, Finder};

/// A saved record's line is its second. This leaves room for a title or notes above it.
const LINES_SEARCHED: usize = 200;

pub struct Source {
    pub name: String,
    /// The fall, or why there is none.
    pub fall: Result<Fall, String>,
    pub saved: Option<Saved>,
    /// In a recording: how many falls there are, and when the last was.
    pub falls: Option<(u64, f64)>,
    pub warning: Option<String>,
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Text(#[from] text::Error),
    #[error(transparent)]
    Recording(#[from] recording::Error),
    #[error("{0}: {1}")]
    Record(String, fall::Error),
    #[error("{0}: its `fall_record` has been changed. Copy the file again, or ask the robot.")]
    Changed(String),
}

impl Source {
    /// A saved record or a recording, whichever it is.
    pub fn from_file(mut lines: Lines) -> Result<Self, Error> {
        let name = shown(lines.path());
        if !lines.peek(LINES_SEARCHED).any(Saved::is_record_line) {
            return Self::from_recording(name, lines);
        }
        let saved = Saved::parse(&lines.rest(text::MAX_BYTES)?)
            .map_err(|error| Error::Record(name.clone(), error))?;
        // Only whole records are saved, so this one was damaged in its file.
        if let Err(fall::Error::Blank | fall::Error::Damaged) = Record::parse(&saved.bytes) {
            return Err(Error::Changed(name));
        }
        Self::from_saved(name, saved)
    }

    pub fn from_saved(name: String, saved: Saved) -> Result<Self, Error> {
        let fall = match Fall::from_record(&saved) {
            Ok(fall) => Ok(fall),
            Err(none @ (fall::Error::Blank | fall::Error::Damaged)) => Err(none.to_string()),
            Err(error) => return Err(Error::Record(name, error)),
        };
        Ok(Self {
            name,
            fall,
            saved: Some(saved),
            falls: None,
            warning: None,
        })
    }

    fn from_recording(name: String, lines: Lines) -> Result<Self, Error> {
        let mut finder = Finder::default();
        let mut rows = Reader::new(lines)?;
        for row in &mut rows {
            finder.push(row?);
        }
        let warning = rows.cut_line().map(|line| {
            format!("{name} ends in the middle of line {line}, so that row is left out.")
        });
        let none = "There is no fall in this recording. If the robot fell after it ended, connect \
                    the robot and run `teeter diagnose`.";
        Ok(Self {
            name,
            falls: finder.last.as_ref().map(|(at_s, _)| (finder.falls, *at_s)),
            fall: finder.last.map(|(_, fall)| fall).ok_or(none.into()),
            saved: None,
            warning,
        })
    }
}
