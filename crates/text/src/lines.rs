//! Text that may be too long to hold, a line at a time.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{BufRead, BufReader, Read, Take};
use std::path::{Path, PathBuf};

use crate::Error;
use crate::decode::{Decoder, decoder, plain};

/// The longest line that [`Lines`] takes.
pub const MAX_LINE_BYTES: usize = 1 << 16;

/// The lines of a file, each as [`decode`](crate::decode) would give it. It is read once, so it may
/// be a pipe.
pub struct Lines {
    path: PathBuf,
    /// It gives one byte more than `max_bytes`, which shows a pipe to be too long.
    text: Take<BufReader<Decoder<Box<dyn Read>>>>,
    max_bytes: u64,
    after_cr: bool,
    count: usize,
    /// What [`Self::peek`] has read.
    ahead: VecDeque<Result<String, Error>>,
}

impl Lines {
    /// Opens a file of at most `max_bytes`.
    pub fn open(path: &Path, max_bytes: u64) -> Result<Self, Error> {
        let failed = |error| Error::Read(path.into(), error);
        let file = File::open(path).map_err(failed)?;
        if file.metadata().map_err(failed)?.len() > max_bytes {
            return Err(Error::TooLarge(path.into(), max_bytes));
        }
        Ok(Self::new(path, file, max_bytes))
    }

    /// The same for any source of bytes. `path` names it in errors.
    pub fn new(path: &Path, bytes: impl Read + 'static, max_bytes: u64) -> Self {
        let bytes: Box<dyn Read> = Box::new(bytes);
        Self {
            path: path.into(),
            text: BufReader::new(decoder(bytes)).take(max_bytes.saturating_add(1)),
            max_bytes,
            after_cr: false,
            count: 0,
            ahead: VecDeque::new(),
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The next `count` lines, or those before the end or an error. They are still to come.
    pub fn peek(&mut self, count: usize) -> impl Iterator<Item = &str> {
        while self.ahead.len() < count && self.ahead.back().is_none_or(Result::is_ok) {
            let Some(line) = self.line().transpose() else {
                break;
            };
            self.ahead.push_back(line);
        }
        let ahead = self.ahead.iter().take(count);
        ahead.map_while(|line| line.as_deref().ok())
    }

    /// All that is still to come, which must be no more than `max_bytes`.
    pub fn rest(mut self, max_bytes: u64) -> Result<String, Error> {
        let mut text = String::new();
        while let Some(line) = self.next() {
            text += &line?;
            text.push('\n');
            if text.len() as u64 > max_bytes {
                return Err(Error::TooLarge(self.path, max_bytes));
            }
        }
        Ok(text)
    }

    fn line(&mut self) -> Result<Option<String>, Error> {
        let path = || self.path.clone();
        let mut line = Vec::new();
        self.count += 1;
        loop {
            let buffer = self.text.fill_buf();
            let Some(&byte) = buffer.map_err(|error| Error::Read(path(), error))?.first() else {
                if self.text.limit() == 0 {
                    return Err(Error::TooLarge(path(), self.max_bytes));
                } else if line.is_empty() {
                    return Ok(None);
                }
                break;
            };
            self.text.consume(1);
            let after_cr = std::mem::replace(&mut self.after_cr, byte == b'\r');
            match byte {
                b'\n' if after_cr => {}
                b'\n' | b'\r' => break,
                _ if line.len() < MAX_LINE_BYTES => line.push(byte),
                _ if line.contains(&0) => return Err(Error::NotText(path())),
                _ => return Err(Error::LongLine(path(), self.count)),
            }
        }
        let line = plain(&String::from_utf8_lossy(&line));
        if line.contains('\0') {
            return Err(Error::NotText(path()));
        }
        Ok(Some(line))
    }
}

impl Iterator for Lines {
    type Item = Result<String, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.ahead.pop_front().or_else(|| self.line().transpose())
    }
}
