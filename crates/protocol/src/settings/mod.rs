//! Settings: their table, and a set of values for it.
//!
//! Every value is an `f32`, on the wire, in the EEPROM and in RAM; a switch is 0 or 1 and a choice
//! is a whole number.

mod table;

use crate::float::{Operand, is_zero, rank, round, whole};
pub use table::{COUNT, DEFINITIONS, RANGES, Setting};

/// The value of a sensor offset that is left as the factory set it.
pub const UNSET: f32 = -32768.0;

/// What the chip knows of a setting.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
pub struct Range {
    pub min: f32,
    pub max: f32,
    pub default: f32,
    /// Whether only whole numbers are allowed.
    pub whole: bool,
    /// Whether it may change while the robot balances.
    pub live: bool,
    /// For a choice, a bit for each value below 16 that is not allowed. Higher ones have no gaps.
    pub gaps: u16,
}

impl Range {
    /// Whether `value` is allowed. NaN never is.
    #[inline(always)]
    pub fn allows(&self, value: f32) -> bool {
        if !is_in_order(self.min, value) || !is_in_order(value, self.max) {
            return false;
        }
        if !self.whole {
            return true;
        }
        let nearest = round(value);
        let low_byte = nearest as u8;
        (low_byte >= 16 || (self.gaps >> low_byte) & 1 == 0) && is_zero(nearest as f32 - value)
    }
}

#[inline(never)]
fn is_in_order(low: f32, high: f32) -> bool {
    rank(low) <= rank(high)
}

/// How a setting's value is written for people.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Real,
    Whole,
    /// `off` or `on`.
    Switch,
    /// One of these values, by name.
    Choice(&'static [(u8, &'static str)]),
    /// The content of one of the sensor's offset registers, or [`UNSET`].
    Offset,
}

/// Where a setting is listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Gains,
    Limits,
    Model,
    Wheels,
    Sensor,
    Power,
    Link,
}

impl Group {
    pub const ALL: [Self; 7] = [
        Self::Gains,
        Self::Limits,
        Self::Model,
        Self::Wheels,
        Self::Sensor,
        Self::Power,
        Self::Link,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Gains => "gains",
            Self::Limits => "limits",
            Self::Model => "model",
            Self::Wheels => "wheels",
            Self::Sensor => "sensor",
            Self::Power => "power",
            Self::Link => "link",
        }
    }
}

/// One row of the table.
#[derive(Clone, Copy, Debug)]
pub struct Definition {
    pub setting: Setting,
    pub name: &'static str,
    pub unit: &'static str,
    pub group: Group,
    pub kind: Kind,
    pub range: Range,
    /// What it does, in a sentence or two.
    pub help: &'static str,
}

impl Setting {
    /// Its number on the wire and in the EEPROM.
    pub const fn id(self) -> u8 {
        self as u8
    }

    pub fn from_id(id: u8) -> Option<Self> {
        DEFINITIONS.get(usize::from(id)).map(|row| row.setting)
    }

    /// Letter case does not matter.
    pub fn from_name(name: &str) -> Option<Self> {
        DEFINITIONS
            .iter()
            .find(|row| row.name.eq_ignore_ascii_case(name))
            .map(|row| row.setting)
    }

    pub fn definition(self) -> &'static Definition {
        &DEFINITIONS[self as usize]
    }
}

/// A value for every setting.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings(pub [f32; COUNT]);

impl Settings {
    /// Whether a switch is on, or any other setting is not zero.
    #[inline(always)]
    pub fn is_on(&self, setting: Setting) -> bool {
        !is_zero(self[setting])
    }

    /// `value` times a setting. On the chip this is 12 bytes shorter than the operator.
    #[inline(always)]
    pub fn times(&self, value: f32, setting: Setting) -> f32 {
        value.times(&self[setting])
    }

    /// A choice's value.
    #[inline(always)]
    pub fn choice(&self, setting: Setting) -> u8 {
        whole(&self[setting]) as u8
    }

    /// These settings with some changed.
    #[must_use]
    pub fn with(mut self, changes: &[(Setting, f32)]) -> Self {
        for &(setting, value) in changes {
            self[setting] = value;
        }
        self
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self(RANGES.map(|range| range.default))
    }
}

impl core::ops::Index<Setting> for Settings {
    type Output = f32;
    #[inline(always)]
    fn index(&self, setting: Setting) -> &f32 {
        &self.0[setting as usize]
    }
}

impl core::ops::IndexMut<Setting> for Settings {
    #[inline(always)]
    fn index_mut(&mut self, setting: Setting) -> &mut f32 {
        &mut self.0[setting as usize]
    }
}

/// The values of [`Setting::Dialect`].
pub mod dialect {
    pub const MOV: u8 = 0;
    pub const LETTERS: u8 = 1;
    pub const DABBLE: u8 = 2;
    pub const TERMINAL: u8 = 3;
    pub const YABR: u8 = 4;
}
