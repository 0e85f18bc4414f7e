//! `teeter flash`.

use bringup::builder::Task;
use miette::{IntoDiagnostic, Result};
use protocol::settings::Setting;
use serde_json::json;

use super::status::version;
use super::upgrade::Offer;
use crate::connect::{Options, Simulated};
use crate::{Outcome, ui};

const WHY: &str = "The drivers' inputs float while a board is flashed, so the wheels may turn.";

pub async fn run(options: &Options) -> Result<Outcome> {
    let warning = format!("{WHY}\n{}", Task::BEFORE_FLASHING.map(Task::text).join(" "));
    let mut line = options.open_board(&warning)?;
    let image = image::firmware().flash();
    let bar = ui::progress("Writing and verifying", 0);
    let flashed = link::flash::flash(line.port, image, |done, steps| {
        ui::advance(&bar, done as u64, Some(steps as u64));
    })
    .await;
    bar.finish_and_clear();
    let mut flashed = flashed.into_diagnostic()?;

    let firmware = version(&flashed.session.identity());
    let start_held = flashed
        .session
        .get(Setting::StartHeld)
        .await
        .into_diagnostic()?
        != 0.0;
    let offer = Offer::make(options, &mut flashed.session).await?;
    line.twin.as_mut().map_or(Ok(()), Simulated::keep_eeprom)?;
    let json = json!({
        "port": line.name,
        "firmware": firmware,
        "flash_bytes": image.len(),
        "bootloader_baud": flashed.baud,
        "kept_settings": flashed.kept_settings,
        "start_held": start_held,
        "new_defaults": offer.as_ref().map(Offer::json),
    });
    let settings = if offer.as_ref().is_some_and(|offer| offer.taken) {
        "Its other settings are as they were."
    } else if flashed.kept_settings {
        "Its settings are as they were."
    } else {
        "It had none of teeter's settings, so it now has the defaults, and drives no motor pin yet."
    };
    let next = if start_held {
        "It stays held, across resets, until `teeter doctor` passes or you run `teeter arm`.\n\
         Next: `teeter doctor`."
    } else {
        "It is held until `teeter arm` or a reset."
    };
    options.report(&json, || {
        let (bytes, port) = (image.len(), &line.name);
        let offer = offer.as_ref().map(Offer::words).unwrap_or_default();
        format!(
            "Wrote and verified firmware {firmware} ({bytes} bytes) on {port}.\n{settings}\n{next}\n{offer}"
        )
    })?;
    Ok(Outcome::Passed)
}
