//! `teeter firmware`: writes out the embedded image, for another tool to flash.

use std::path::PathBuf;

use miette::{IntoDiagnostic, Result, bail};
use text::shown;

use crate::{Outcome, outputs, say, ui};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Where to write it: FILE.hex for Intel HEX, or FILE.elf with symbols
    #[arg(long, short, value_name = "FILE")]
    out: PathBuf,
    /// Replace a file that holds something else
    #[arg(long, short)]
    yes: bool,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<Outcome> {
    let (firmware, name) = (image::firmware(), shown(&args.out));
    let ending = args
        .out
        .extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let content = match ending.as_str() {
        "hex" => firmware.to_hex().into_bytes(),
        "elf" => image::FIRMWARE_ELF.to_vec(),
        _ => bail!("The ending of {name} does not say which format to write. Use .hex or .elf."),
    };
    let same =
        || text::read_bytes(&args.out, image::MAX_FILE_BYTES).is_ok_and(|old| old == content);
    if outputs::is_occupied(&args.out) && !args.yes && !same() {
        bail!("{name} holds something else. Choose another name, or add --yes to replace it.");
    }
    text::write(&args.out, content).into_diagnostic()?;
    let flash_bytes = firmware.flash().len();
    if args.json {
        ui::json(&serde_json::json!({ "file": name, "kind": ending, "flash_bytes": flash_bytes }))?;
    } else {
        say!("Wrote {name}: {flash_bytes} bytes of flash, for the ATmega328P at 16 MHz.");
    }
    Ok(Outcome::Passed)
}
