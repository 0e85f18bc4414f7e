//! The ranges of events' values.

use super::Event;
use crate::params::{Checked, each_within, within};

impl Event {
    /// Finds the first value that cannot be simulated.
    pub fn validate(&self) -> Checked {
        const SECONDS: &str = "Give it in seconds: 20 ms is 0.02.";
        const METRES: &str = "Give it in metres: 170 mm is 0.17.";
        const SHARE: &str = "Give it as a share: half is 0.5.";
        const G: &str = "Give it in g: 200 mg is 0.2.";
        let lasting = |key, for_s: Option<f64>| each_within(key, for_s, 0.0..=1e6, SECONDS);
        match *self {
            Self::Push {
                impulse_n_s,
                height_m,
            } => {
                within(
                    "push.impulse_n_s",
                    impulse_n_s,
                    -20.0..=20.0,
                    "2 N·s knocks the reference robot over.",
                )?;
                within("push.height_m", height_m, 0.0..=2.0, METRES)
            }
            Self::Hold {
                pitch_deg,
                over_s,
                tremor_deg,
                ..
            } => {
                within(
                    "hold.pitch_deg",
                    pitch_deg,
                    -180.0..=180.0,
                    "0 is upright, and 90 lies on its front.",
                )?;
                within("hold.over_s", over_s, 0.05..=600.0, SECONDS)?;
                within(
                    "hold.tremor_deg",
                    tremor_deg,
                    0.0..=20.0,
                    "A careful hand has about 0.5.",
                )
            }
            Self::Turn { rate_deg_s } => within(
                "turn.rate_deg_s",
                rate_deg_s,
                -720.0..=720.0,
                "A slow turn is about 3.",
            ),
            Self::Lift { height_m, over_s } => {
                within("lift.height_m", height_m, 0.001..=2.0, METRES)?;
                within("lift.over_s", over_s, 0.05..=600.0, SECONDS)
            }
            Self::Slope { angle_deg } => within(
                "slope.angle_deg",
                angle_deg,
                -30.0..=30.0,
                "A steep ramp has about 5.",
            ),
            Self::Floor { friction } => within(
                "floor.friction",
                friction,
                0.0..=2.0,
                "Rubber on wood is about 0.8.",
            ),
            Self::Sill {
                height_m,
                ahead_m,
                width_m,
            } => {
                within(
                    "sill.height_m",
                    height_m,
                    0.0005..=0.012,
                    "Give it in metres: 5 mm is 0.005.",
                )?;
                within("sill.ahead_m", ahead_m, -100.0..=100.0, METRES)?;
                within("sill.width_m", width_m, 0.005..=100.0, METRES)
            }
            Self::Torque { share, .. } => within("torque.share", share, 0.0..=2.0, SHARE),
            Self::Stall { for_s, .. } => lasting("stall.for_s", for_s),
            Self::DriverOff { for_s, .. } => lasting("driver_off.for_s", for_s),
            Self::Battery { voltage_v, over_s } => {
                within(
                    "battery.voltage_v",
                    voltage_v,
                    0.0..=45.0,
                    "A 3S LiPo gives 9 to 12.6.",
                )?;
                lasting("battery.over_s", Some(over_s))
            }
            Self::BatteryResistance { resistance_ohm } => within(
                "battery_resistance.resistance_ohm",
                resistance_ohm,
                0.0..=20.0,
                "A 9 V block has about 2.",
            ),
            Self::BusShorted { for_s } => lasting("bus_shorted.for_s", for_s),
            Self::SensorSilent { for_s } => lasting("sensor_silent.for_s", for_s),
            Self::SensorFrozen { for_s } => lasting("sensor_frozen.for_s", for_s),
            Self::SensorDeaf { for_s } => lasting("sensor_deaf.for_s", for_s),
            Self::GyroBias { deg_s } => each_within(
                "gyro_bias.deg_s",
                deg_s,
                -100.0..=100.0,
                "The datasheet allows 20.",
            ),
            Self::AccelBias { g } => each_within("accel_bias.g", g, -2.0..=2.0, G),
            Self::Vibration { g } => within("vibration.g", g, 0.0..=20.0, G),
            Self::Resonance { g, frequency_hz } => {
                within("resonance.g", g, 0.0..=20.0, G)?;
                within(
                    "resonance.frequency_hz",
                    frequency_hz,
                    5.0..=400.0,
                    "Frames ring at 30 to 80 Hz.",
                )
            }
            Self::Input { pin, voltage_v } => {
                within("input.pin", pin, 2.0..=17.0, "D9 is 9, and A0 is 14.")?;
                within(
                    "input.voltage_v",
                    voltage_v,
                    0.0..=5.0,
                    "More would harm the chip.",
                )
            }
            Self::RadioStall { for_s } => lasting("radio_stall.for_s", Some(for_s)),
            Self::RadioLoss { share } => within("radio_loss.share", share, 0.0..=1.0, SHARE),
            _ => Ok(()),
        }
    }
}
