//! `teeter tune robot`.

use miette::{IntoDiagnostic, Result};
use protocol::settings::Setting;
use serde_json::json;
use tune::live::identify::identify;

use super::trial::{self, Trial};
use crate::connect::Options;
use crate::{Outcome, note, ui};

/// A wheel setting this many times off the one that the motion suggests is worth a ruler.
const SUSPICIOUS: f64 = 1.15;

pub async fn run(options: &Options, keep: bool) -> Result<Outcome> {
    let warning = "The robot will rock to and fro for 25 s. Give it a metre of level floor, and keep its cable slack.";
    let mut robot = trial::connect(options, warning).await?;
    trial::stand(&mut robot).await?;
    let before = robot.session.settings().await.into_diagnostic()?;
    let bar = ui::progress("Shaking", 0);
    let found = identify(&mut robot.session, &before, &|done, total| {
        ui::advance(&bar, done, total)
    })
    .await;
    bar.finish_and_clear();
    let found = found.into_diagnostic()?;
    note!(
        "It moves as pitch″ = {:.1}·pitch − {:.3}·u, within {:.1}%, and rings near {:.0} Hz.",
        found.toppling_per_s2,
        found.righting,
        100.0 * found.misfit,
        found.resonance_hz
    );
    let (likely_m, set_m) = (
        found.equivalent_robot().wheels.radius(),
        f64::from(before[Setting::WheelRadius]),
    );
    if (likely_m / set_m).max(set_m / likely_m) > SUSPICIOUS {
        note!(
            "A robot of the usual shape that moves like this has wheels {:.0} mm across, and its \
             settings say {:.0}. Measure one, and give half of that to `teeter settings set \
             wheel_radius_m`: it catches stalls better then.",
            2e3 * likely_m,
            2e3 * set_m
        );
    }
    let changes = found.design(&before);
    if !options.json {
        ui::line(trial::in_columns(tune::page::changed(&before, &changes)));
    }
    let trial = Trial::run(options, &mut robot, &changes, keep).await?;
    let json = json!({
        "passed": trial.passed(),
        "model": found,
        "settings": records::value::json_by_name(changes),
        "trial": trial,
    });
    options.report(&json, || trial.words().into())?;
    Ok(Outcome::of(trial.passed()))
}
