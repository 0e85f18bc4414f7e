//! What is connected to what. Pins have their Arduino numbers.

use serde::{Deserialize, Serialize};

use super::{Checked, require, within};

/// What is wrong with a motor or its leads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Condition {
    #[default]
    Sound,
    /// No current in either coil.
    Dead,
    /// DIR does not reach the driver, which reads it as low.
    OneWay,
    /// Its coil pairs are crossed, or one is open: it buzzes on the spot.
    Buzzing,
}

/// The defaults: A is the left motor, and DIR high rolls either wheel forward.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Wiring {
    pub a_step_pin: u8,
    pub a_dir_pin: u8,
    pub b_step_pin: u8,
    pub b_dir_pin: u8,
    /// DIR high rolls this motor's wheel backward.
    pub a_reversed: bool,
    pub b_reversed: bool,
    /// A is the right motor.
    pub swapped: bool,
    pub a_motor: Condition,
    pub b_motor: Condition,
    /// Without the wire the drivers are always on.
    pub enable_wired: bool,
    pub enable_pin: u8,
    /// Without them a floating STEP line picks up steps.
    pub step_pull_downs: bool,
    /// The battery reaches an analog pin through 33k over 10k.
    pub divider_wired: bool,
    /// 0 is A0.
    pub divider_pin: u8,
    /// The sensor's INT.
    pub int_pin: u8,
}

impl Default for Wiring {
    fn default() -> Self {
        Self {
            a_step_pin: 9,
            a_dir_pin: 8,
            b_step_pin: 7,
            b_dir_pin: 6,
            a_reversed: false,
            b_reversed: false,
            swapped: false,
            a_motor: Condition::Sound,
            b_motor: Condition::Sound,
            enable_wired: true,
            enable_pin: 5,
            step_pull_downs: true,
            divider_wired: false,
            divider_pin: 0,
            int_pin: 2,
        }
    }
}

impl Wiring {
    pub(super) fn validate(&self) -> Checked {
        within(
            "wiring.divider_pin",
            self.divider_pin,
            0.0..=3.0,
            "0 is A0; A4 and A5 carry the sensor's bus.",
        )?;
        let pins = [
            ("wiring.int_pin", Some(self.int_pin)),
            (
                "wiring.enable_pin",
                self.enable_wired.then_some(self.enable_pin),
            ),
            (
                "wiring.divider_pin",
                self.divider_wired.then_some(14 + self.divider_pin),
            ),
            ("wiring.a_step_pin", Some(self.a_step_pin)),
            ("wiring.a_dir_pin", Some(self.a_dir_pin)),
            ("wiring.b_step_pin", Some(self.b_step_pin)),
            ("wiring.b_dir_pin", Some(self.b_dir_pin)),
        ];
        for (index, &(key, pin)) in pins.iter().enumerate() {
            let Some(number) = pin else { continue };
            within(
                key,
                number,
                2.0..=17.0,
                "Give the Arduino number: D9 is 9, A0 is 14.",
            )?;
            if let Some((other, _)) = pins[..index].iter().find(|earlier| earlier.1 == pin) {
                require(
                    key,
                    false,
                    &format!("is the same pin as {other}. Give each wire its own pin."),
                )?;
            }
        }
        Ok(())
    }
}
