//! Whole files, read within a limit and written whole or not at all.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use crate::{Error, decode};

/// A limit to suit any file that is written by hand.
pub const MAX_BYTES: u64 = 1 << 20;

/// Reads a file of at most `max_bytes`.
pub fn read_bytes(path: &Path, max_bytes: u64) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| {
            file.take(max_bytes.saturating_add(1))
                .read_to_end(&mut bytes)
        })
        .map_err(|error| Error::Read(path.into(), error))?;
    if bytes.len() as u64 > max_bytes {
        return Err(Error::TooLarge(path.into(), max_bytes));
    }
    Ok(bytes)
}

/// Reads a text file of at most `max_bytes`, as [`decode`] does.
pub fn read(path: &Path, max_bytes: u64) -> Result<String, Error> {
    let text = decode(&read_bytes(path, max_bytes)?);
    if text.contains('\0') {
        return Err(Error::NotText(path.into()));
    }
    Ok(text)
}

/// Writes a whole file. Whatever goes wrong, `path` holds either what it held or all of `content`.
pub fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<(), Error> {
    write_with(path, |out| out.write_all(content.as_ref()))
}

/// The same, for content that may be too long to hold.
pub fn write_with(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let fill = |file: &File| {
        let mut out = io::BufWriter::new(file);
        content(&mut out)?;
        out.flush()
    };
    replace(path, fill).map_err(|error| Error::Write(path.into(), error))
}

fn replace(path: &Path, fill: impl FnOnce(&File) -> io::Result<()>) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    // A device or a pipe, such as /dev/stdout, must be written to and not replaced.
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fill(&File::create(path)?);
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    // Through a symbolic link, not over it.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().ok_or(io::ErrorKind::IsADirectory)?;
    // `make_in`, because tempfile's own files are readable by their owner alone.
    let draft = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    fill(draft.as_file())?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(path).map(drop).map_err(|error| error.error)
}
