//! What a run starts from.

use std::fmt;
use std::sync::Arc;

use image::Image;
use protocol::EEPROM_BYTES;
use protocol::settings::Settings;

use crate::native::{Native, Program};
use crate::{Bootloader, Chip};

/// What the chip runs.
#[derive(Clone, Debug, Default)]
pub enum Firmware {
    /// Our image, on the emulator. A build without the emulator runs `Native` instead.
    #[default]
    Image,
    /// Our `robot` crate, compiled for the host.
    Native,
    /// Someone else's image, on the emulator.
    #[cfg(feature = "emulator")]
    Foreign(Arc<Image>),
    /// Another program on the native tier, such as the baseline or a student's.
    Hosted(Hosted),
}

/// A [`Program`] that is not our firmware.
#[derive(Clone)]
pub struct Hosted {
    /// What it is, in a few words.
    pub about: &'static str,
    has_gains: bool,
    chip: Arc<dyn Fn() -> Box<dyn Chip> + Send + Sync>,
}

impl fmt::Debug for Hosted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.about)
    }
}

impl Firmware {
    /// `Native` if `native`, else `Image`.
    pub fn ours(native: bool) -> Self {
        if native { Self::Native } else { Self::Image }
    }

    /// Each reset starts a fresh copy of `program`.
    pub fn hosted<P: Program + Sync>(about: &'static str, program: P) -> Self {
        Self::Hosted(Hosted {
            about,
            has_gains: P::HAS_GAINS,
            chip: Arc::new(move || Box::new(Native::new(program.clone()))),
        })
    }

    /// The program in an ELF or HEX file. A copy of our own counts as ours.
    pub fn from_image(image: Image) -> Result<Self, NoEmulator> {
        if image.flash() == image::firmware().flash() {
            return Ok(Self::Image);
        }
        #[cfg(feature = "emulator")]
        return Ok(Self::Foreign(Arc::new(image)));
        #[cfg(not(feature = "emulator"))]
        Err(NoEmulator)
    }

    /// The tier that will really run it: `image` or `native`.
    pub fn tier(&self) -> &'static str {
        let emulated =
            cfg!(feature = "emulator") && !matches!(self, Self::Native | Self::Hosted(_));
        if emulated { "image" } else { "native" }
    }

    /// Whether it is ours: it speaks our protocol, and a broken rule fails its run.
    pub fn is_ours(&self) -> bool {
        matches!(self, Self::Image | Self::Native)
    }

    /// Whether it takes its gains from the settings.
    pub fn has_gains(&self) -> bool {
        self.is_ours() || matches!(self, Self::Hosted(hosted) if hosted.has_gains)
    }

    /// What is in flash.
    pub fn image(&self) -> &Image {
        match self {
            Self::Image | Self::Native | Self::Hosted(_) => image::firmware(),
            #[cfg(feature = "emulator")]
            Self::Foreign(image) => image,
        }
    }
}

/// This build runs only our own firmware.
#[derive(Debug, thiserror::Error)]
#[error(
    "This build of teeter has no emulator, so it cannot run other firmware. Use a build for Linux, or WSL on Windows."
)]
pub struct NoEmulator;

/// When the hand lets go.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Release {
    /// As soon as the chip steps a wheel.
    #[default]
    FirstStep,
    /// This many seconds after the run began.
    At(f64),
    Never,
}

/// All that decides a run, apart from what is done to it. The default is the reference robot with
/// our image and a blank EEPROM, held upright until its wheels first step.
#[derive(Clone, Debug)]
pub struct Setup {
    /// It must have passed [`plant::Params::validate`].
    pub robot: plant::Params,
    pub firmware: Firmware,
    pub bootloader: Bootloader,
    /// The flash holds only the bootloader. The firmware's tier runs what is then written.
    pub blank_flash: bool,
    pub eeprom: [u8; EEPROM_BYTES],
    pub seed: u64,
    /// The pitch at which the hand holds the robot from power-up. At ±90 it lies on the floor.
    pub pitch_deg: f64,
    /// Uphill along the first heading.
    pub slope_deg: f64,
    pub release: Release,
    /// The physics' time step.
    pub step_ns: u64,
}

impl Default for Setup {
    fn default() -> Self {
        Self {
            robot: plant::Params::default(),
            firmware: Firmware::default(),
            bootloader: Bootloader::default(),
            blank_flash: false,
            eeprom: [0xFF; EEPROM_BYTES],
            seed: 1,
            pitch_deg: 0.0,
            slope_deg: 0.0,
            release: Release::default(),
            step_ns: plant::DEFAULT_STEP_NS,
        }
    }
}

impl Setup {
    pub(crate) fn chip(&self) -> Box<dyn Chip> {
        if let Firmware::Hosted(hosted) = &self.firmware {
            return (hosted.chip)();
        }
        #[cfg(feature = "emulator")]
        if !matches!(self.firmware, Firmware::Native) {
            let image = Arc::new(self.firmware.image().clone());
            return Box::new(crate::emulated::Emulated::new(
                image,
                self.bootloader,
                self.seed,
            ));
        }
        Box::new(Native::new(robot::Robot::new()))
    }

    /// Leaves a robot that has a skid resting on it, with no hand.
    pub fn park(&mut self) {
        if self.robot.skid.is_fitted() {
            self.pitch_deg = 90f64.copysign(self.robot.skid.angle_deg);
            self.release = Release::At(0.0);
        }
    }

    /// The same, with these settings in the EEPROM.
    #[must_use]
    pub fn with_settings(mut self, settings: &Settings) -> Self {
        self.eeprom = robot::storage::image(settings);
        self
    }
}
