//! Why a file could not be read or written, and what to do.

use std::io;
use std::path::PathBuf;

use crate::{MAX_LINE_BYTES, NOT_TEXT, shown};

/// A file that could not be read or written.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("Cannot read {}: {}", shown(.0), explain(.1))]
    Read(PathBuf, io::Error),
    #[error("Cannot write {}: {}", shown(.0), explain(.1))]
    Write(PathBuf, io::Error),
    #[error("{} is larger than {} bytes, the limit for such a file. Is it the right one?", shown(.0), .1)]
    TooLarge(PathBuf, u64),
    #[error("{} {NOT_TEXT}", shown(.0))]
    NotText(PathBuf),
    #[error(
        "{}, line {}: it is longer than {MAX_LINE_BYTES} bytes, the limit for a line. Delete that line, \
         if this is the right file.", shown(.0), .1
    )]
    LongLine(PathBuf, usize),
}

fn explain(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "there is no such file or folder. Check the path.".into(),
        io::ErrorKind::IsADirectory => "it is a folder. Name a file.".into(),
        io::ErrorKind::PermissionDenied => "permission denied. Check who owns it.".into(),
        _ => format!("{error}."),
    }
}
