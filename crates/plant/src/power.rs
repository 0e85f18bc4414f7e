//! The battery, and the capacitors that the drivers draw from.

use crate::params::{Feed, Power};

/// The board, the sensor and the radio.
const LOGIC_A: f64 = 0.12;
const BUCK_DROPOUT_V: f64 = 1.0;
const BUCK_EFFICIENCY: f64 = 0.85;
const REGULATOR_DROPOUT_V: f64 = 2.0;
/// A driver that has cut out needs this much more to start again.
const HYSTERESIS_V: f64 = 0.1;

#[derive(Clone, Debug)]
pub struct Supply {
    pub params: Power,
    /// At the battery's terminals.
    pub battery_v: f64,
    /// At the drivers.
    pub supply_v: f64,
    pub peak_supply_v: f64,
    pub drivers_powered: bool,
    lowest_working_v: f64,
    /// Where the battery's open-circuit voltage is heading, and by how much in each step.
    ramp: (f64, f64),
    dt_s: f64,
    /// The volts that one ampere adds to the capacitors in a step.
    step_ohm: f64,
}

impl Supply {
    pub fn new(params: &Power, lowest_working_v: f64, dt_s: f64) -> Self {
        let (battery_v, supply_v) = match params.feed {
            Feed::Battery => (params.battery_v, params.battery_v),
            Feed::Buck => (
                params.battery_v,
                params
                    .buck_v
                    .min(params.battery_v - BUCK_DROPOUT_V)
                    .max(0.0),
            ),
            Feed::Usb => (0.0, 0.0),
        };
        Self {
            params: params.clone(),
            battery_v,
            supply_v,
            peak_supply_v: supply_v,
            drivers_powered: supply_v >= lowest_working_v,
            lowest_working_v,
            ramp: (params.battery_v, 0.0),
            dt_s,
            step_ohm: dt_s / params.capacitance_f,
        }
    }

    pub fn ramp_to(&mut self, battery_v: f64, over_s: f64) {
        self.ramp = (
            battery_v,
            (battery_v - self.params.battery_v).abs() * self.dt_s / over_s.max(self.dt_s),
        );
    }

    /// The 5 V rail.
    pub fn logic_v(&self) -> f64 {
        if self.params.feed == Feed::Usb {
            5.0
        } else {
            (self.battery_v - REGULATOR_DROPOUT_V).clamp(0.0, 5.0)
        }
    }

    /// One time step, in which the motors take `power_w`.
    #[inline]
    pub fn draw(&mut self, power_w: f64) {
        self.params.battery_v +=
            crate::maths::limit(self.ramp.0 - self.params.battery_v, self.ramp.1);
        let resistance = self.params.resistance_ohm;
        let idle_v = (self.params.battery_v - resistance * LOGIC_A).max(0.0);
        let load_a = power_w * (1.0 / self.supply_v.max(1.0));
        let unfed_v = (self.supply_v - load_a * self.step_ohm).max(0.0);
        (self.battery_v, self.supply_v) = match self.params.feed {
            Feed::Battery => {
                // Backward Euler, since the battery may refill the capacitors within one step.
                let volts =
                    idle_v + (unfed_v - idle_v) * (resistance / (resistance + self.step_ohm));
                (volts, volts)
            }
            Feed::Buck => {
                let output_v = self.params.buck_v.min(self.battery_v - BUCK_DROPOUT_V);
                let input_a = if unfed_v < output_v {
                    power_w.max(0.0) / (BUCK_EFFICIENCY * self.battery_v)
                } else {
                    0.0
                };
                let sagged_v = (idle_v - resistance * input_a).max(0.0);
                // The converter's input capacitor smooths the sag over about a millisecond.
                (
                    self.battery_v + (sagged_v - self.battery_v) * (self.dt_s * 1e3),
                    unfed_v.max(output_v),
                )
            }
            Feed::Usb => (0.0, unfed_v),
        };
        self.peak_supply_v = self.peak_supply_v.max(self.supply_v);
        let margin_v = if self.drivers_powered {
            0.0
        } else {
            HYSTERESIS_V
        };
        self.drivers_powered = self.supply_v >= self.lowest_working_v + margin_v;
    }
}
