//! Where a command's files go, so that none of the user's is lost.

use std::path::{Path, PathBuf};

use miette::{Result, bail, miette};
use text::shown;

use crate::connect::Options;

/// For files that the command names itself. The endings are ours alone, so they replace nothing
/// but an earlier run's.
pub fn in_folder<const N: usize>(
    folder: Option<&Path>,
    name: &str,
    endings: [&str; N],
) -> Result<[PathBuf; N]> {
    let folder = folder.unwrap_or(Path::new(""));
    make_folder(folder)?;
    Ok(endings.map(|ending| folder.join(format!("{name}.{ending}"))))
}

/// Makes the folder that `--out` names, if it is missing.
pub fn make_folder(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder).map_err(|error| {
        miette!(
            "Cannot make the folder {}: {error}. Give another with --out.",
            shown(folder)
        )
    })
}

/// For files that the user names. None may replace an input or another output, nor any file
/// without consent. The inputs in `options` need not be listed.
pub fn check(
    options: &Options,
    outputs: &[&Option<PathBuf>],
    inputs: &[&Option<PathBuf>],
) -> Result<()> {
    let whole = |path: &PathBuf| path.canonicalize().or(std::path::absolute(path)).ok();
    let inputs = [inputs, &[&options.eeprom, &options.robot, &options.image]].concat();
    let mut taken: Vec<_> = inputs.into_iter().flatten().map(whole).collect();
    for path in outputs.iter().copied().flatten() {
        if taken.contains(&whole(path)) {
            bail!(
                "{} is named twice. Give each output a file of its own.",
                shown(path)
            );
        }
        taken.push(whole(path));
        if is_occupied(path) && !options.yes {
            options.confirm(&format!("{} exists, and would be replaced.", shown(path)))?;
        }
    }
    Ok(())
}

/// Whether writing there would lose something.
pub fn is_occupied(path: &Path) -> bool {
    path.metadata()
        .is_ok_and(|file| file.is_file() && file.len() > 0)
}
