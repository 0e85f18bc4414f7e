//! What is connected to what. Pins have their Arduino numbers.

use serde::{Deserialize, Serialize};

use super::{Checked, require, within};

const NUMBER: &str = "Give the Arduino number: D9 is 9, A0 is 14.";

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
    /// Driver B's ENABLE, if it has a pin of its own.
    pub b_enable_pin: Option<u8>,
    /// The drivers are off until ENABLE is driven low, as on a CNC shield.
    pub enable_pulled_up: bool,
    /// Without them a floating STEP line picks up steps.
    pub step_pull_downs: bool,
    /// The battery reaches an analog pin through a divider.
    pub divider_wired: bool,
    /// 0 is A0.
    pub divider_pin: u8,
    /// Its input over its output: 4.3 for 33k over 10k.
    pub divider_ratio: f64,
    /// What a diode before it drops.
    pub divider_drop_v: f64,
    /// The sensor's INT. It is not wired if another wire has this pin.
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
            b_enable_pin: None,
            enable_pulled_up: false,
            step_pull_downs: true,
            divider_wired: false,
            divider_pin: 0,
            divider_ratio: 4.3,
            divider_drop_v: 0.0,
            int_pin: 2,
        }
    }
}

impl Wiring {
    /// The pins wired to the ENABLE of drivers A and B.
    pub fn enable_pins(&self) -> [Option<u8>; 2] {
        [
            self.enable_pin,
            self.b_enable_pin.unwrap_or(self.enable_pin),
        ]
        .map(|pin| self.enable_wired.then_some(pin))
    }

    /// The pin that the sensor's INT reaches.
    pub fn int(&self) -> Option<u8> {
        Some(self.int_pin).filter(|&pin| self.wires().iter().all(|wire| wire.1 != Some(pin)))
    }

    /// Each wire's key and pin.
    pub(super) fn wires(&self) -> [(&'static str, Option<u8>); 7] {
        [
            ("wiring.enable_pin", self.enable_pins()[0]),
            (
                "wiring.b_enable_pin",
                self.b_enable_pin.filter(|_| self.enable_wired),
            ),
            (
                "wiring.divider_pin",
                self.divider_wired.then_some(14 + self.divider_pin),
            ),
            ("wiring.a_step_pin", Some(self.a_step_pin)),
            ("wiring.a_dir_pin", Some(self.a_dir_pin)),
            ("wiring.b_step_pin", Some(self.b_step_pin)),
            ("wiring.b_dir_pin", Some(self.b_dir_pin)),
        ]
    }

    pub(super) fn validate(&self) -> Checked {
        within(
            "wiring.divider_pin",
            self.divider_pin,
            0.0..=3.0,
            "0 is A0; A4 and A5 carry the sensor's bus.",
        )?;
        within(
            "wiring.divider_ratio",
            self.divider_ratio,
            1.0..=20.0,
            "Divide the sum of both resistors by the lower one.",
        )?;
        within(
            "wiring.divider_drop_v",
            self.divider_drop_v,
            0.0..=2.0,
            "A silicon diode drops about 0.8.",
        )?;
        within("wiring.int_pin", self.int_pin, 2.0..=17.0, NUMBER)?;
        check_pins(&self.wires())
    }
}

/// Each of these wires, by its key, must have a pin of its own.
pub(super) fn check_pins(pins: &[(&'static str, Option<u8>)]) -> Checked {
    for (index, &(key, pin)) in pins.iter().enumerate() {
        let Some(number) = pin else { continue };
        within(key, number, 2.0..=17.0, NUMBER)?;
        if let Some((other, _)) = pins[..index].iter().find(|earlier| earlier.1 == pin) {
            require(
                key,
                false,
                &format!(
                    "is the same pin as {other}. Give each wire its own pin. With no ENABLE wire, write `enable_wired = false`."
                ),
            )?;
        }
    }
    Ok(())
}
