//! The wires from the chip's pins to the world.

use emulator::{CLOCK_HZ, Drive, HeldLow, SCL_PIN, Wiring};
use plant::{Level, Plant};

use super::rules::StepTiming;
use super::time_ns;
use super::trace::Trace;
use crate::{Byte, World};

/// What is noted of the signals as they pass.
#[derive(Clone, Default)]
pub struct Watch {
    pub timing: StepTiming,
    pub trace: Trace,
    /// The program itself holds SCL low, as in clearing the bus.
    scl_low: bool,
}

/// The connection for one stretch of a run, during which the inputs stay as they are.
pub struct Wires<'a> {
    world: &'a mut World,
    watch: &'a mut Watch,
    end_ns: u64,
    int_high: bool,
    /// The program has changed an input, or when one next changes.
    disturbed: bool,
}

impl<'a> Wires<'a> {
    pub fn new(world: &'a mut World, watch: &'a mut Watch, end_ns: u64) -> Self {
        Self {
            int_high: world.plant.int_high(),
            world,
            watch,
            end_ns,
            disturbed: false,
        }
    }

    /// The last instruction of a stretch may end after it; the plant must not.
    fn plant_at(&mut self, cycle: u64) -> &mut Plant {
        self.world.plant.advance_to(time_ns(cycle).min(self.end_ns));
        &mut self.world.plant
    }

    fn on_bus<T>(&mut self, cycle: u64, act: impl FnOnce(&mut Plant) -> T) -> T {
        let result = act(self.plant_at(cycle));
        let plant = &self.world.plant;
        self.disturbed |=
            plant.int_high() != self.int_high || plant.next_sensor_change_ns() < self.end_ns;
        result
    }
}

impl Wiring for Wires<'_> {
    fn pin(&mut self, cycle: u64, pin: u8, drive: Drive) {
        if pin == SCL_PIN {
            let was_low = std::mem::replace(&mut self.watch.scl_low, drive == Drive::Low);
            if was_low && drive != Drive::Low {
                self.plant_at(cycle).scl_pulse();
            }
            return;
        }
        let wiring = &self.world.plant.params().wiring;
        let is_step = pin == wiring.a_step_pin || pin == wiring.b_step_pin;
        let level = match drive {
            Drive::Low => Level::Low,
            Drive::High => Level::High,
            // The chip's 35k loses to a pull-down of 10k.
            Drive::PullUp if !(is_step && wiring.step_pull_downs) => Level::High,
            Drive::PullUp | Drive::Floating => Level::Floating,
        };
        self.watch.trace.pin(pin, drive);
        self.watch.timing.edge(cycle, pin, level, self.world);
        if pin == self.world.plant.params().sonar.trigger_pin {
            self.plant_at(cycle);
        }
        self.world.set_pin(time_ns(cycle), pin, level);
        self.disturbed |= self.world.plant.next_echo_change_ns() < self.end_ns;
    }

    fn serial(&mut self, cycle: u64, value: u8, baud: f64) {
        self.watch.trace.serial(value);
        self.world.transmit(Byte {
            end_ns: time_ns(cycle),
            value,
            baud: baud.round() as u32,
        });
    }

    fn i2c_start(&mut self, cycle: u64) {
        self.watch.trace.i2c_start();
        self.on_bus(cycle, Plant::i2c_start);
    }

    fn i2c_write(&mut self, cycle: u64, byte: u8) -> bool {
        let acknowledged = self.on_bus(cycle, |plant| plant.i2c_write(byte));
        self.watch.trace.i2c_write(byte, acknowledged);
        acknowledged
    }

    fn i2c_read(&mut self, cycle: u64, ack: bool) -> u8 {
        let byte = self.on_bus(cycle, |plant| plant.i2c_read(ack));
        self.watch.trace.i2c_read(byte);
        byte
    }

    fn i2c_stop(&mut self, cycle: u64) {
        self.on_bus(cycle, Plant::i2c_stop);
    }

    fn i2c_abandoned(&mut self, cycle: u64) {
        self.on_bus(cycle, Plant::i2c_abandon);
    }

    fn i2c_held(&mut self, cycle: u64) -> HeldLow {
        HeldLow {
            sda: self.plant_at(cycle).sda_low(),
            scl: false,
        }
    }

    fn i2c_stretch_cycles(&mut self) -> u64 {
        /// The address, the register, the address again, and the data.
        const BYTES_OF_A_READ: f64 = 17.0;
        (self.world.plant.params().sensor.slow_read_s * CLOCK_HZ as f64 / BYTES_OF_A_READ).ceil()
            as u64
    }

    fn analog_v(&mut self, cycle: u64, channel: u8) -> f64 {
        self.plant_at(cycle).analog_v(channel)
    }

    fn supply_v(&mut self) -> f64 {
        self.world.plant.logic_v()
    }

    fn wants_turn(&self) -> bool {
        self.disturbed
    }
}
