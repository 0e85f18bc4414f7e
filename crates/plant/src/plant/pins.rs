//! Where the board meets the plant. The bus and the inputs act at [`Plant::now_ns`], so call
//! [`Plant::advance_to`] first.

use super::Plant;
use crate::driver::Edge;
use crate::{EarlyUse, Level, sonar};

/// The least that the ATmega328P is sure to read as high, at 5 V.
const HIGH_V: f64 = 3.0;
const A0: u8 = 14;

impl Plant {
    /// The board sets a digital pin, at a time that may lie ahead. Pins that lead nowhere are
    /// ignored, and an edge in the past counts from the next time step.
    pub fn set_pin(&mut self, time_ns: u64, pin: u8, level: Level) {
        let wiring = &self.params.wiring;
        let pins = [
            (wiring.a_step_pin, wiring.a_dir_pin),
            (wiring.b_step_pin, wiring.b_dir_pin),
        ];
        let drivers = self.drivers.iter_mut().zip(pins).zip(wiring.enable_pins());
        for ((driver, (step_pin, dir_pin)), enable_pin) in drivers {
            if pin == step_pin {
                driver.queue(time_ns, Edge::Step(level));
            } else if pin == dir_pin {
                driver.queue(time_ns, Edge::Dir(level));
            } else if Some(pin) == enable_pin {
                driver.queue(time_ns, Edge::Enable(level));
            }
        }
        let wires = &self.params.sonar;
        if wires.wired
            && pin == wires.trigger_pin
            && self.sonar.trigger(time_ns, level == Level::High)
        {
            let (range_m, closing_m_s) = (self.sonar_range_m(), self.mechanics.rate.travel);
            self.sonar
                .send(time_ns, range_m, closing_m_s, wires.no_echo_s);
        }
    }

    /// How far from the sonar the thing is that it would hear, if there are both.
    pub fn sonar_range_m(&self) -> Option<f64> {
        self.mechanics
            .placed(|at| sonar::range_m(&self.params, at, self.now_ns))
            .filter(|_| self.params.sonar.wired)
    }

    /// When this pin last rose and fell, or will, if the sonar's ECHO is on it.
    pub fn echo_ns(&self, pin: u8) -> Option<[u64; 2]> {
        let wires = &self.params.sonar;
        (wires.wired && pin == wires.echo_pin).then_some(self.sonar.echo_ns)
    }

    /// The next time at which ECHO changes; `u64::MAX` for never.
    pub fn next_echo_change_ns(&self) -> u64 {
        let coming = self.sonar.echo_ns.into_iter().find(|&ns| ns > self.now_ns);
        coming.unwrap_or(u64::MAX)
    }

    /// The pins that something drives from outside, INT apart, and whether each is high.
    pub fn driven_pins(&self) -> impl Iterator<Item = (u8, bool)> {
        let (wires, [rise_ns, fall_ns]) = (&self.params.sonar, self.sonar.echo_ns);
        let echo = (wires.echo_pin, (rise_ns..fall_ns).contains(&self.now_ns));
        let inputs = self
            .inputs
            .iter()
            .map(|&(pin, volts)| (pin, volts >= HIGH_V));
        inputs.chain(wires.wired.then_some(echo))
    }

    /// A whole pulse on a STEP pin that rests low: half the work of its two edges.
    pub fn pulse(&mut self, time_ns: u64, pin: u8) {
        if pin == self.params.wiring.a_step_pin {
            self.drivers[0].queue(time_ns, Edge::Pulse);
        } else if pin == self.params.wiring.b_step_pin {
            self.drivers[1].queue(time_ns, Edge::Pulse);
        }
    }

    /// The board resets: edges that lie ahead never happen, every pin floats, and a transfer on the
    /// bus is abandoned.
    pub fn release_pins(&mut self) {
        for driver in &mut self.drivers {
            driver.cancel_after(self.now_ns);
            for edge in [Edge::Step, Edge::Dir, Edge::Enable] {
                driver.queue(self.now_ns, edge(Level::Floating));
            }
        }
        self.i2c_abandon();
    }

    /// A START, or a repeated one. The next byte written is the address.
    pub fn i2c_start(&mut self) {
        self.sensor.start();
    }

    /// The master sends a byte. Returns whether it is acknowledged.
    pub fn i2c_write(&mut self, byte: u8) -> bool {
        self.sensor.write(self.now_ns, byte)
    }

    /// The master reads a byte, and acknowledges it if it wants another.
    pub fn i2c_read(&mut self, ack: bool) -> u8 {
        self.sensor.read(self.now_ns, ack)
    }

    pub fn i2c_stop(&mut self) {
        self.sensor.stop();
    }

    /// The master vanishes. In the middle of a read, that leaves the sensor holding SDA low.
    pub fn i2c_abandon(&mut self) {
        self.sensor.abandon();
    }

    /// Whether something holds SDA low, so that no transfer can work.
    pub fn sda_low(&self) -> bool {
        self.sensor.sda_low(self.now_ns)
    }

    /// One pulse of SCL outside a transfer, as in clearing the bus.
    pub fn scl_pulse(&mut self) {
        self.sensor.faults.stuck_clocks = self.sensor.faults.stuck_clocks.saturating_sub(1);
    }

    /// The level of the sensor's INT pin.
    pub fn int_high(&self) -> bool {
        self.sensor.int_high(self.now_ns)
    }

    /// The next time at which INT may change without a transfer; `u64::MAX` for never.
    pub fn next_sensor_change_ns(&self) -> u64 {
        self.sensor.next_int_change_ns(self.now_ns)
    }

    /// How the sensor was first used before it was ready, since the last call.
    pub fn take_early_use(&mut self) -> Option<EarlyUse> {
        self.sensor.early_use.take()
    }

    /// The voltage on pin A`channel`. One that leads nowhere floats.
    pub fn analog_v(&mut self, channel: u8) -> f64 {
        let wiring = &self.params.wiring;
        let divider_v = (wiring.divider_wired && channel == wiring.divider_pin)
            .then(|| (self.supply.battery_v - wiring.divider_drop_v) / wiring.divider_ratio);
        let input = self.inputs.iter().find(|input| input.0 == A0 + channel);
        match divider_v.or(input.map(|input| input.1)) {
            Some(volts) => (volts + self.analog_noise.between([-0.005, 0.005])).clamp(0.0, 5.0),
            None => self.analog_noise.between([1.0, 2.6]),
        }
    }

    /// The 5 V rail, which is also the ADC's reference. It sags with a battery below 7 V, and the
    /// board browns out below 2.7 V.
    pub fn logic_v(&self) -> f64 {
        self.supply.logic_v()
    }
}
