//! `teeter flash`.

use miette::{IntoDiagnostic, Result};
use protocol::settings::Setting;
use serde_json::json;

use super::status::version;
use crate::connect::Options;
use crate::{Outcome, note, ui};

const WARNING: &str = "Switch the motors' power off first: the drivers' inputs float while the \
    board is flashed, and the wheels may turn. Unplug any Bluetooth module from D0/D1.";

pub fn run(options: &Options) -> Result<Outcome> {
    if options.attended() && !options.sim {
        options.confirm(WARNING)?;
    } else {
        note!("{WARNING}");
    }
    let line = options.open_board()?;
    let image = image::firmware().flash();
    let bar = ui::progress("Writing and verifying", 0);
    let flashed = link::flash::flash(line.port, image, |done, steps| {
        bar.set_length(steps as u64);
        bar.set_position(done as u64);
    });
    bar.finish_and_clear();
    let mut flashed = flashed.into_diagnostic()?;

    let firmware = version(&flashed.session.identity());
    let start_held = flashed.session.get(Setting::StartHeld).into_diagnostic()? != 0.0;
    let json = json!({
        "port": line.name,
        "firmware": firmware,
        "bytes": image.len(),
        "bootloader_baud": flashed.baud,
        "verified": true,
        "kept_settings": flashed.kept_settings,
        "start_held": start_held,
    });
    let settings = if flashed.kept_settings {
        "Its settings are as they were."
    } else {
        "It had none of teeter's settings, so it now has the defaults."
    };
    let next = if start_held {
        "It stays held, across resets, until `teeter doctor` passes or you run `teeter arm`.\n\
         Next: `teeter doctor`."
    } else {
        "It is held until `teeter arm` or a reset."
    };
    options.report(&json, || {
        let (bytes, port) = (image.len(), &line.name);
        format!(
            "Wrote and verified firmware {firmware} ({bytes} bytes) on {port}.\n{settings}\n{next}"
        )
    })?;
    Ok(Outcome::Passed)
}
