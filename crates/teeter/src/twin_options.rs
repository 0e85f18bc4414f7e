//! The flags of the commands that experiment on the twin: which robot, firmware and settings.

use std::path::{Path, PathBuf};

use miette::{IntoDiagnostic, Result, ensure, miette};
use records::value;
use text::shown;
use twin::Firmware;
use twin::files::{self, RobotFile};
use twin::scenario::{MAX_DURATION_S, Scenario};

use crate::note;

const HEADING: &str = "Twin";

#[derive(Clone, Debug, Default, clap::Args)]
#[group(id = "twin")]
pub struct Options {
    /// A robot file, or a shipped robot's name [default: reference]
    #[arg(long, global = true, value_name = "FILE", help_heading = HEADING)]
    pub robot: Option<PathBuf>,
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
