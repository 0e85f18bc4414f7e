//! Scenarios: a robot, what is done to it and when, and what is expected of it.
//!
//! [`files`](crate::files) reads and writes them, and a [`Run`] performs one.

mod action;
mod expect;
mod measure;
mod outcome;
mod request;
mod run;
mod window;

use std::collections::BTreeMap;

use plant::params::within;
use plant::{Invalid, Params};
use plant::{Rng, Stream};
use protocol::settings::{Setting, Settings};
use serde::{Deserialize, Serialize};

use crate::{Firmware, Link, Release, Setup};
pub use action::{Action, Timed};
pub use expect::{Bound, Expect};
pub use measure::{MEASURES, Measure, Source, UPRIGHT_DEG};
pub use outcome::{Check, Finding, Outcome, Reading, Verdict};
pub use run::Run;

/// Ten hours.
pub const MAX_DURATION_S: f64 = 36_000.0;
/// The most `[[event]]` tables in a file. One that repeats counts once.
pub const MAX_EVENTS: usize = 10_000;
/// The most `[[expect]]` tables in a file.
pub const MAX_EXPECTATIONS: usize = 1_000;

/// What the EEPROM holds when no settings are preloaded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Eeprom {
    #[default]
    Blank,
    /// As the Arduino IDE's `eeprom_clear` example leaves it.
    Zeros,
    /// Another sketch's bytes.
    Random,
}

/// How the builder holds the robot from power-up.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Hand {
    pub pitch_deg: f64,
    /// Whether it lets go by itself: at `let_go_s`, or else when the wheels first step.
    pub lets_go: bool,
    pub let_go_s: Option<f64>,
}

impl Default for Hand {
    fn default() -> Self {
        Self {
            pitch_deg: 0.0,
            lets_go: true,
            let_go_s: None,
        }
    }
}

/// One experiment. Times count from the first power-up. Serde sees only the plain keys of a file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Scenario {
    /// The file's name, without its ending.
    #[serde(skip)]
    pub name: String,
    pub title: String,
    pub about: String,
    pub duration_s: f64,
    pub seed: u64,
    /// Which way bytes are sent. With USB, the module is unplugged.
    pub link: Link,
    /// Whether the firmware is asked to stream its telemetry, for the CSV.
    pub telemetry: bool,
    /// From one row of the CSV to the next.
    pub row_s: f64,
    pub eeprom: Eeprom,
    pub slope_deg: f64,
    pub hand: Hand,
    #[serde(skip)]
    pub robot_name: String,
    #[serde(skip)]
    pub robot: Params,
    /// Changes to the defaults, preloaded in the EEPROM.
    #[serde(skip)]
    pub settings: BTreeMap<Setting, f32>,
    #[serde(skip)]
    pub events: Vec<Timed>,
    #[serde(skip)]
    pub expectations: Vec<Expect>,
}

impl Default for Scenario {
    fn default() -> Self {
        Self {
            name: "scenario".into(),
            title: String::new(),
            about: String::new(),
            duration_s: 10.0,
            seed: 1,
            link: Link::default(),
            telemetry: false,
            row_s: 0.01,
            eeprom: Eeprom::default(),
            slope_deg: 0.0,
            hand: Hand::default(),
            robot_name: "reference".into(),
            robot: Params::default(),
            settings: BTreeMap::new(),
            events: Vec::new(),
            expectations: Vec::new(),
        }
    }
}

impl Scenario {
    /// Performs it from start to end.
    pub fn run(&self, firmware: Firmware) -> Outcome {
        Run::new(self, &self.setup(firmware)).finish()
    }

    /// The twin that it starts from.
    pub fn setup(&self, firmware: Firmware) -> Setup {
        let mut setup = Setup {
            robot: self.robot.clone(),
            firmware,
            seed: self.seed,
            pitch_deg: self.hand.pitch_deg,
            slope_deg: self.slope_deg,
            release: match self.hand {
                Hand { lets_go: false, .. } => Release::Never,
                Hand { let_go_s, .. } => let_go_s.map_or(Release::FirstStep, Release::At),
            },
            ..Setup::default()
        };
        setup.robot.radio.plugged_in &= self.link == Link::Bluetooth;
        match self.eeprom {
            Eeprom::Blank => {}
            Eeprom::Zeros => setup.eeprom.fill(0),
            Eeprom::Random => {
                let mut rng = Rng::on_stream(self.seed, Stream::Scenario);
                setup.eeprom.fill_with(|| rng.byte());
            }
        }
        if self.settings.is_empty() {
            return setup;
        }
        let changes: Vec<_> = self.settings.clone().into_iter().collect();
        setup.with_settings(&Settings::default().with(&changes))
    }

    /// Checks the plain keys.
    pub(crate) fn check(&self) -> Result<(), Invalid> {
        within(
            "duration_s",
            self.duration_s,
            0.01..=MAX_DURATION_S,
            "Give it in seconds: ten hours at most.",
        )?;
        within(
            "row_s",
            self.row_s,
            0.001..=60.0,
            "Give it in seconds: 100 rows a second is 0.01.",
        )?;
        within(
            "slope_deg",
            self.slope_deg,
            -30.0..=30.0,
            "A steep ramp has about 5.",
        )?;
        within(
            "hand.pitch_deg",
            self.hand.pitch_deg,
            -180.0..=180.0,
            "0 is upright, and 90 lies on its front.",
        )?;
        within(
            "hand.let_go_s",
            self.hand.let_go_s.unwrap_or(0.0),
            0.0..=self.duration_s,
            IN_THE_RUN,
        )
    }
}

const IN_THE_RUN: &str = "Times count from power-up, and the run ends at `duration_s`.";

fn require(
    key: &'static str,
    holds: bool,
    message: impl FnOnce() -> String,
) -> Result<(), Invalid> {
    if holds {
        Ok(())
    } else {
        Err(Invalid {
            key,
            message: message(),
        })
    }
}
