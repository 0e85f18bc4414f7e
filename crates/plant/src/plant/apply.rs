//! Hands each event to the part that it concerns.

use super::{PUSH_NS, Plant, Push};
use crate::Event;
use crate::maths::seconds;

impl Plant {
    /// Makes something happen now. `event` must have passed [`Event::validate`].
    pub fn apply(&mut self, event: &Event) {
        let (now_ns, now_s) = (self.now_ns, seconds(self.stepped_ns));
        match *event {
            Event::Push {
                impulse_n_s,
                height_m,
            } => {
                self.pushes.push(Push {
                    start_ns: now_ns,
                    force_n: impulse_n_s / seconds(PUSH_NS),
                    height_m,
                });
            }
            Event::Hold {
                pitch_deg,
                over_s,
                tremor_deg,
                firm,
            } => {
                let pitch_rad = pitch_deg.to_radians() + self.mechanics.vertical_rad();
                self.hand.move_to(now_s, &self.mechanics, pitch_rad, over_s);
                (self.hand.tremor_rad, self.hand.firm) = (tremor_deg.to_radians(), firm);
            }
            Event::Turn { rate_deg_s } => {
                self.hand.catch(now_s, &self.mechanics);
                self.hand.turn_rad_s = rate_deg_s.to_radians();
            }
            Event::Lift { height_m, over_s } => {
                self.hand.catch(now_s, &self.mechanics);
                self.hand.raise_to(now_s, height_m, over_s);
            }
            Event::SetDown => self.hand.raise_to(now_s, 0.0, 0.5),
            Event::Fingers => {
                self.hand.use_fingers(now_s);
                self.loosen_hand(now_s);
            }
            Event::LetGo => {
                self.hand.let_go(now_s);
                self.loosen_hand(now_s);
            }
            Event::Slope { angle_deg } => self.mechanics.body.set_slope(angle_deg.to_radians()),
            Event::Floor { friction } => self.mechanics.tyres.friction = friction,
            Event::Sill {
                height_m,
                ahead_m,
                width_m,
            } => self.mechanics.lay_sill(ahead_m, height_m, width_m),

            Event::Motor { motor, condition } => motor
                .drivers()
                .for_each(|n| self.drivers[n].condition = condition),
            Event::Reverse { motor } => motor
                .drivers()
                .for_each(|n| self.drivers[n].reversed ^= true),
            Event::Torque { motor, share } => motor
                .drivers()
                .for_each(|n| self.motors[n].current_a = self.params.driver.current_a * share),
            Event::Stall { motor, for_s } => motor.drivers().for_each(|n| {
                self.jams[n] = (self.until_ns(for_s), self.mechanics.wheel(self.side(n)).0)
            }),
            Event::DriverOff { motor, for_s } => motor
                .drivers()
                .for_each(|n| self.drivers[n].off_until_ns = self.until_ns(for_s)),

            Event::Battery { voltage_v, over_s } => self.supply.ramp_to(voltage_v, over_s),
            Event::BatteryResistance { resistance_ohm } => {
                self.supply.params.resistance_ohm = resistance_ohm
            }
            Event::Power { feed } => self.supply.params.feed = feed,

            Event::BusStuck => self.sensor.faults.stuck_clocks = 9,
            Event::BusShorted { for_s } => prolong(
                self.until_ns(for_s),
                &mut self.sensor.faults.shorted_until_ns,
            ),
            Event::SensorSilent { for_s } => prolong(
                self.until_ns(for_s),
                &mut self.sensor.faults.silent_until_ns,
            ),
            Event::SensorFrozen { for_s } => prolong(
                self.until_ns(for_s),
                &mut self.sensor.faults.frozen_until_ns,
            ),
            Event::SensorDeaf { for_s } => {
                prolong(self.until_ns(for_s), &mut self.sensor.faults.deaf_until_ns)
            }
            Event::CorruptSample => self.sensor.faults.corrupt_next = true,
            Event::SensorReset => self.sensor.lose_power(now_ns),
            Event::DeadAxis { axis, counts } => {
                self.sensor.faults.dead[axis as usize] = Some(counts)
            }
            Event::SensorMended => self.sensor.faults = Default::default(),
            Event::GyroBias { deg_s } => self.sensor.element.bias[3..].copy_from_slice(&deg_s),
            Event::AccelBias { g } => self.sensor.element.bias[..3].copy_from_slice(&g),
            Event::SensorLoose => self.vibration.loose = true,
            Event::Vibration { g } => self.vibration.step_g = g,
            Event::Resonance { g, frequency_hz } => {
                (self.vibration.resonance_g, self.vibration.resonance_hz) = (g, frequency_hz)
            }

            Event::Input { pin, voltage_v } => {
                self.inputs.retain(|input| input.0 != pin);
                self.inputs.push((pin, voltage_v));
            }

            Event::RadioReset => self.radio.restart(now_ns),
            Event::RadioPlugged(plugged_in) => self.radio.plug(now_ns, plugged_in),
            Event::RadioConnected(connected) => self.radio.meet_phone(now_ns, connected),
            Event::RadioStall { for_s } => {
                let until_ns = self.until_ns(Some(for_s));
                self.radio.stall_until(until_ns);
            }
            Event::RadioLoss { share } => self.radio.set_loss(share),
        }
    }
}

/// A brief fault does not end a longer one of its kind.
fn prolong(until_ns: u64, fault_until_ns: &mut u64) {
    *fault_until_ns = until_ns.max(*fault_until_ns);
}
