//! Motors, their drivers, and what feeds them.

use serde::{Deserialize, Serialize};

use super::{Checked, require, within};

/// Each stepper. The defaults are a 17HS4401's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Motor {
    /// In one turn.
    pub full_steps: u16,
    /// Holding torque / (√2 · rated current).
    pub torque_n_m_a: f64,
    pub resistance_ohm: f64,
    pub inductance_h: f64,
    pub detent_n_m: f64,
    pub friction_n_m: f64,
    pub viscous_n_m_s: f64,
    /// About the commanded speed.
    pub damping_n_m_s: f64,
    pub damping_cap_n_m: f64,
}

impl Default for Motor {
    fn default() -> Self {
        Self {
            full_steps: 200,
            torque_n_m_a: 0.166,
            resistance_ohm: 1.5,
            inductance_h: 2.8e-3,
            detent_n_m: 0.022,
            friction_n_m: 0.005,
            viscous_n_m_s: 2e-4,
            damping_n_m_s: 0.005,
            damping_cap_n_m: 0.1,
        }
    }
}

impl Motor {
    /// The rotor's teeth: electrical turns in one turn.
    pub fn teeth(&self) -> f64 {
        f64::from(self.full_steps) / 4.0
    }

    pub(super) fn validate(&self) -> Checked {
        const UNKNOWN: &str = "Leave it out if you do not know it.";
        require(
            "motor.full_steps",
            matches!(self.full_steps, 200 | 400),
            "must be 200 (1.8° a step) or 400 (0.9°).",
        )?;
        within(
            "motor.torque_n_m_a",
            self.torque_n_m_a,
            0.01..=2.0,
            "Divide the holding torque in N·m by 1.41 times the rated current.",
        )?;
        within(
            "motor.resistance_ohm",
            self.resistance_ohm,
            0.1..=100.0,
            "Measure across one coil.",
        )?;
        within(
            "motor.inductance_h",
            self.inductance_h,
            0.0001..=0.2,
            "Give it in henries: 2.8 mH is 0.0028.",
        )?;
        within("motor.detent_n_m", self.detent_n_m, 0.0..=0.1, UNKNOWN)?;
        within("motor.friction_n_m", self.friction_n_m, 0.0..=0.05, UNKNOWN)?;
        within(
            "motor.viscous_n_m_s",
            self.viscous_n_m_s,
            0.0..=0.01,
            UNKNOWN,
        )?;
        within(
            "motor.damping_n_m_s",
            self.damping_n_m_s,
            0.0..=0.2,
            UNKNOWN,
        )?;
        within(
            "motor.damping_cap_n_m",
            self.damping_cap_n_m,
            0.0..=1.0,
            UNKNOWN,
        )
    }
}

/// The chip on a driver's carrier board.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum DriverKind {
    #[default]
    A4988,
    Drv8825,
    Tmc2208,
    Tmc2209,
}

impl DriverKind {
    /// The lowest motor supply at which it works.
    pub fn lowest_supply_v(self) -> f64 {
        match self {
            Self::A4988 => 8.0,
            Self::Drv8825 => 8.2,
            Self::Tmc2208 | Self::Tmc2209 => 4.75,
        }
    }

    /// TMC modules turn a motor the other way from the rest.
    pub fn reverses(self) -> bool {
        matches!(self, Self::Tmc2208 | Self::Tmc2209)
    }
}

/// Both drivers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Driver {
    pub kind: DriverKind,
    /// The peak coil current that Vref sets.
    pub current_a: f64,
    /// In a full step, as the jumpers set it.
    pub microsteps: u8,
    /// The peak error of the microsteps' angles, in full steps. It repeats in each full step.
    pub microstep_error: f64,
    /// The least current, other than none, that it can hold in a coil at rest.
    pub lowest_current_a: f64,
}

impl Default for Driver {
    fn default() -> Self {
        Self {
            kind: DriverKind::A4988,
            current_a: 1.2,
            microsteps: 8,
            microstep_error: 0.0,
            lowest_current_a: 0.0,
        }
    }
}

impl Driver {
    pub(super) fn validate(&self) -> Checked {
        within(
            "driver.current_a",
            self.current_a,
            0.05..=3.0,
            "On an A4988 it is Vref / (8 · Rs), in amperes.",
        )?;
        within(
            "driver.microstep_error",
            self.microstep_error,
            0.0..=0.15,
            "Give it as a share of a full step: most have about 0.05.",
        )?;
        within(
            "driver.lowest_current_a",
            self.lowest_current_a,
            0.0..=self.current_a,
            "It cannot exceed driver.current_a. An A4988 has 0.35 to 0.6.",
        )?;
        require(
            "driver.microsteps",
            self.microsteps.is_power_of_two() && self.microsteps <= 64,
            "must be 1, 2, 4, 8, 16, 32 or 64. Read it from the jumpers under the driver.",
        )
    }
}

/// What feeds the drivers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Feed {
    #[default]
    Battery,
    /// A buck converter, which cannot take braking energy back.
    Buck,
    /// Nothing: the battery is off, and USB powers the rest.
    Usb,
}

/// The battery and the drivers' supply.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Power {
    /// With no load.
    pub battery_v: f64,
    /// Of the battery and its leads.
    pub resistance_ohm: f64,
    pub feed: Feed,
    /// What the buck converter is set to. It gives at most 1 V less than the battery.
    pub buck_v: f64,
    /// All that is across the drivers' supply.
    pub capacitance_f: f64,
}

impl Default for Power {
    fn default() -> Self {
        Self {
            battery_v: 11.1,
            resistance_ohm: 0.05,
            feed: Feed::Battery,
            buck_v: 11.1,
            capacitance_f: 420e-6,
        }
    }
}

impl Power {
    pub(super) fn validate(&self) -> Checked {
        within(
            "power.battery_v",
            self.battery_v,
            0.0..=45.0,
            "A 3S LiPo gives 11.1.",
        )?;
        within(
            "power.resistance_ohm",
            self.resistance_ohm,
            0.0..=20.0,
            "A LiPo with its leads has about 0.05.",
        )?;
        within(
            "power.buck_v",
            self.buck_v,
            1.0..=40.0,
            "Measure the converter's output, in volts.",
        )?;
        within(
            "power.capacitance_f",
            self.capacitance_f,
            0.00001..=0.1,
            "Give it in farads: 100 µF is 0.0001.",
        )
    }
}
