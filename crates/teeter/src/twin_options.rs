//! The flags of the commands that experiment on the twin: which robot, firmware and settings.

use std::path::{Path, PathBuf};

use bringup::Supply;
use miette::{IntoDiagnostic, Result, bail, ensure, miette};
use plant::Params;
use plant::params::Feed;
use protocol::pins::Clash;
use protocol::settings::{Group, Setting, Settings};
use records::value;
use text::shown;
use twin::files::{self, RobotFile};
use twin::scenario::{MAX_DURATION_S, Scenario};
use twin::{Firmware, as_built};

use crate::note;
use crate::ui::wrapped;

const HEADING: &str = "Twin";

#[derive(Clone, Debug, Default, clap::Args)]
#[group(id = "twin")]
pub struct Options {
    /// A robot file, or a shipped robot's name [default: reference]
    #[arg(long, global = true, value_name = "FILE", help_heading = HEADING)]
    pub robot: Option<PathBuf>,
    /// Give the robot the settings that `teeter doctor` would store: pins, directions, microsteps,
    /// mounting, sizes and limits
    #[arg(long, global = true, help_heading = HEADING)]
    pub doctor: bool,
    /// Start from a named group of settings, such as `paper`
    #[arg(long, global = true, value_name = "NAME", help_heading = HEADING)]
    pub preset: Option<String>,
    /// Change a setting; may be given many times
    #[arg(long, global = true, value_name = "NAME=VALUE", help_heading = HEADING)]
    pub set: Vec<String>,
    /// The seed of all noise: the same seed gives the same run [default: 1]
    #[arg(long, global = true, help_heading = HEADING)]
    pub seed: Option<u32>,
    /// Let go of the robot this long after power-up [default: when its wheels first step]
    #[arg(long, global = true, value_name = "SECONDS", help_heading = HEADING)]
    pub let_go: Option<f64>,
    /// Run the firmware's code on this computer, not on an emulated chip: much faster
    #[arg(long, global = true, help_heading = HEADING)]
    pub native: bool,
    /// Run this ELF or Intel HEX file in place of teeter's firmware
    #[arg(long, global = true, value_name = "FILE", conflicts_with = "native", help_heading = HEADING)]
    pub image: Option<PathBuf>,
}

impl Options {
    /// The robot that `--robot` names, if it was given.
    pub fn robot(&self) -> Result<Option<RobotFile>> {
        Ok(self.robot.as_ref().map(files::robot).transpose()?)
    }

    pub fn firmware(&self) -> Result<Firmware> {
        firmware(self.image.as_deref(), self.native)
    }

    /// Lays the flags over what a scenario says, all but `--robot`.
    pub fn change(&self, scenario: &mut Scenario) -> Result<()> {
        if self.doctor {
            scenario.settings.extend(doctored(&scenario.robot)?);
        }
        if let Some(name) = &self.preset {
            scenario.settings.extend(
                value::preset(name)
                    .into_diagnostic()?
                    .changes
                    .iter()
                    .copied(),
            );
        }
        for text in &self.set {
            scenario
                .settings
                .extend([value::assignment(text).into_diagnostic()?]);
        }
        scenario.seed = self.seed.map_or(scenario.seed, u64::from);
        if let Some(at_s) = self.let_go {
            ensure!(
                (0.0..=MAX_DURATION_S).contains(&at_s),
                "--let-go takes 0 to {MAX_DURATION_S} seconds."
            );
            (scenario.hand.lets_go, scenario.hand.let_go_s) = (true, Some(at_s));
        }
        let settings = Settings::default().with(&Vec::from_iter(scenario.settings.clone()));
        // Another's sketch knows nothing of the settings.
        if self.image.is_none() {
            // A scenario may have a clash on purpose.
            if let Some(clash) = Clash::find(&settings).filter(|_| !self.set.is_empty()) {
                bail!("{clash}");
            }
            warn_of_disagreements(
                &scenario.robot,
                &settings,
                "Add --doctor to run it with what `teeter doctor` would store.",
            );
        }
        Ok(())
    }

    /// A scenario in which nothing is done to the robot that the flags describe.
    pub fn scenario(&self) -> Result<Scenario> {
        let robot = self.robot()?.unwrap_or_default();
        let mut scenario = Scenario {
            robot_name: robot.name,
            robot: robot.params,
            settings: robot.settings.into_iter().collect(),
            ..Scenario::default()
        };
        self.change(&mut scenario)?;
        Ok(scenario)
    }
}

/// What `teeter doctor` would store on this robot.
fn doctored(robot: &Params) -> Result<Vec<(Setting, f32)>> {
    let mut found = as_built::all(robot).into_diagnostic()?;
    let supply = if robot.power.feed == Feed::Buck {
        Supply::Buck
    } else {
        Supply::Battery
    };
    let microsteps = as_built::microsteps(robot);
    found.extend(bringup::limits(
        supply,
        microsteps,
        robot.wheels.radius() as f32,
    ));
    found.push((
        Setting::StallSlip,
        bringup::stall_rad_s(Setting::StallSlip.definition().range.default, microsteps),
    ));
    // What it would leave as it is stays as the files have it.
    let is_limit = |setting: Setting| setting.definition().group == Group::Limits;
    found.retain(|&(setting, value)| {
        !is_limit(setting) || value != setting.definition().range.default
    });
    Ok(found)
}

/// Says where the settings are not those of the robot as it is described, and then the `remedy`.
pub fn warn_of_disagreements(robot: &Params, settings: &Settings, remedy: &str) {
    let words = match as_built::disagreements(robot, settings) {
        Ok(wrong) if wrong.is_empty() => return,
        Ok(wrong) => {
            let each = |&(setting, right): &(Setting, f32)| {
                let [set, right] =
                    [settings[setting], right].map(|number| value::show(setting, number));
                format!("`{}` is {set}, not {right}", setting.definition().name)
            };
            let list = Vec::from_iter(wrong.iter().map(each)).join("; ");
            format!("The settings disagree with the robot as it is described: {list}. {remedy}")
        }
        Err(error) => error.to_string(),
    };
    note!("{}", wrapped(&format!("Warning: {words}"), 2));
}

/// The firmware that `--image` and `--native` ask for.
pub fn firmware(image: Option<&Path>, native: bool) -> Result<Firmware> {
    let firmware = match image {
        Some(path) => {
            let image = image::Image::read(path)
                .map_err(|error| miette!("{} {}", shown(path), error.problem))?;
            Firmware::from_image(image).into_diagnostic()?
        }
        None => Firmware::ours(native),
    };
    if !native && firmware.tier() == "native" {
        note!("This build has no emulator, so the twin runs on its native tier.");
    }
    Ok(firmware)
}

/// What runs, and on what, in words.
pub fn describe(firmware: &Firmware) -> &'static str {
    if let Firmware::Hosted(hosted) = firmware {
        return hosted.about;
    }
    match (firmware.tier(), firmware.is_ours()) {
        ("native", _) => "the firmware's code on the native tier",
        (_, true) => "the firmware image on an emulated ATmega328P",
        (_, false) => "the given image on an emulated ATmega328P",
    }
}
