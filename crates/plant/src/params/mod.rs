//! The sections of a robot file. Every key defaults to the reference robot.

mod drive;
mod extras;
mod floor;
mod frame;
mod radio;
mod sensor;
mod wiring;

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

pub use drive::{Driver, DriverKind, Feed, Motor, Power};
pub use extras::{Room, Skid, Sonar};
pub use floor::Floor;
pub(crate) use frame::ROTOR_INERTIA_KG_M2;
pub use frame::{Body, Wheels};
pub use radio::{BAUD_RATES, Module, Radio};
pub use sensor::{Axis, Channel, Chip, NoiseProfile, Sensor};
pub use wiring::{Condition, Wiring};

/// A whole robot.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Params {
    pub body: Body,
    pub wheels: Wheels,
    pub floor: Floor,
    pub motor: Motor,
    pub driver: Driver,
    pub power: Power,
    pub sensor: Sensor,
    pub wiring: Wiring,
    pub radio: Radio,
    pub skid: Skid,
    pub sonar: Sonar,
    pub room: Room,
}

impl Params {
    /// The upright stiffness at which the robot's weight flattens a tyre by a fifth of its radius.
    /// A softer one would be no wheel.
    pub fn softest_tyre_n_m(&self) -> f64 {
        let load_n = (0.5 * self.body.mass_kg + self.wheels.mass_kg) * crate::GRAVITY_M_S2;
        (load_n / (0.2 * self.wheels.radius())).ceil()
    }

    /// A tyre's upright stiffness, given or estimated.
    pub fn upright_stiffness(&self) -> f64 {
        let estimate = (2.0 * self.wheels.stiffness_n_m).max(self.softest_tyre_n_m());
        self.wheels.upright_stiffness_n_m.unwrap_or(estimate)
    }

    /// Finds the first value that cannot be simulated.
    pub fn validate(&self) -> Result<(), Invalid> {
        self.wheels.validate()?;
        self.body.validate(&self.wheels)?;
        each_within(
            "wheels.upright_stiffness_n_m",
            self.wheels.upright_stiffness_n_m,
            self.softest_tyre_n_m()..=4e5,
            "The tyre must carry the robot. Rubber has about twice its wheels.stiffness_n_m.",
        )?;
        self.floor.validate()?;
        self.motor.validate()?;
        self.driver.validate()?;
        self.power.validate()?;
        self.sensor.validate()?;
        self.wiring.validate()?;
        self.radio.validate()?;
        self.skid.validate(self)?;
        self.sonar.validate(self)?;
        self.room.validate()
    }
}

/// A value that cannot be simulated.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{key} {message}")]
pub struct Invalid {
    /// The section or event, and the key: `body.mass_kg`.
    pub key: &'static str,
    /// The rest of a sentence that starts with the key, then the remedy.
    pub message: String,
}

pub(crate) type Checked = Result<(), Invalid>;

/// Refuses a value outside `range`, and NaN.
pub fn within(
    key: &'static str,
    value: impl Into<f64>,
    range: RangeInclusive<f64>,
    remedy: &str,
) -> Checked {
    let value = value.into();
    if range.contains(&value) {
        return Ok(());
    }
    let shown = if value.abs() < 1e9 && value.abs() > 1e-9 || value == 0.0 {
        value.to_string()
    } else {
        format!("{value:e}")
    };
    let message = format!(
        "is {shown}, but must be from {} to {}. {remedy}",
        range.start(),
        range.end()
    );
    Err(Invalid { key, message })
}

/// [`within`] for a list, or for a key that may be absent.
pub(crate) fn each_within(
    key: &'static str,
    values: impl IntoIterator<Item = f64>,
    range: RangeInclusive<f64>,
    remedy: &str,
) -> Checked {
    values
        .into_iter()
        .try_for_each(|value| within(key, value, range.clone(), remedy))
}

pub(crate) fn require(key: &'static str, holds: bool, message: &str) -> Checked {
    if holds {
        Ok(())
    } else {
        Err(Invalid {
            key,
            message: message.to_owned(),
        })
    }
}
