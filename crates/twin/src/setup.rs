//! What a run starts from.

use protocol::settings::Settings;

use crate::native::Native;
use crate::{Chip, EEPROM_BYTES};

/// What the chip runs.
#[derive(Clone, Debug, Default)]
pub enum Firmware {
    /// Our image, on the emulator. A build without the emulator runs `Native` instead.
    #[default]
    Image,
    /// Our `robot` crate, compiled for the host.
    Native,
}

impl Firmware {
    /// `Native` if `native`, else `Image`.
    pub fn ours(native: bool) -> Self {
        if native { Self::Native } else { Self::Image }
    }

    /// The tier that will really run it: `image` or `native`.
    pub fn tier(&self) -> &'static str {
        match self {
            Self::Image | Self::Native => "native",
        }
    }

    /// Whether it is ours: it speaks our protocol, and a broken rule fails its run.
    pub fn is_ours(&self) -> bool {
        match self {
            Self::Image | Self::Native => true,
        }
    }

    pub(crate) fn chip(&self, _seed: u64) -> Box<dyn Chip> {
        match self {
            Self::Image | Self::Native => Box::new(Native::<robot::Robot>::new()),
        }
    }
}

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
    /// The same, with these settings in the EEPROM.
    #[must_use]
    pub fn with_settings(mut self, settings: &Settings) -> Self {
        self.eeprom = robot::storage::image(settings);
        self
    }
}
