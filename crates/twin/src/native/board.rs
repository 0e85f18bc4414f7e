//! The native tier's `Board`.

use plant::Level;
use protocol::codes::PinMode;
use protocol::pins::ECHO_US_PER_COUNT;
use robot::board::{Board, Burst, BusError, Lane, MAX_TRANSFER, Restart, STEP_CLOCK_HZ, Transfer};

use super::bus::Bus;
use super::eeprom::Eeprom;
use super::uart::Uart;
use crate::World;

const COUNT_NS: u64 = 1_000_000_000 / STEP_CLOCK_HZ as u64;

const FIRST_ENABLE: usize = 4;

/// The chip's state outside the program.
#[derive(Clone, Default)]
pub struct Peripherals {
    pub bus: Bus,
    pub uart: Uart,
    pub eeprom: Eeprom,
    pub restart: Restart,
    pub has_run: bool,
    noinit: u8,
    bursts: [Burst; 2],
    /// How many more handovers may use `bursts`: 2 when they are new.
    uses_left: u8,
    given_any: bool,
    missed_ticks: u8,
    dir_high: [bool; 2],
    /// STEP and DIR of motors A and B, then the two ENABLE pins.
    pins: [u8; 6],
    enabled: bool,
    conversion: u16,
    /// The spare pins that are outputs, a bit each.
    outputs: u32,
    /// The pin whose pulse is being timed, and since when.
    timed: (u8, u64),
}

impl Peripherals {
    pub fn reset(&mut self, restart: Restart, world: &mut World) {
        let power_on = restart == Restart::PowerOn;
        self.bus.abandon(&mut world.plant);
        if power_on {
            self.eeprom.lose_power(world.now_ns());
        }
        let (eeprom, noinit) = (self.eeprom.clone(), if power_on { 0 } else { self.noinit });
        *self = Self {
            eeprom,
            noinit,
            restart,
            ..Self::default()
        };
    }

    /// Puts a period's pulses on the pins, each at its own time.
    pub fn hand_over(&mut self, world: &mut World) {
        if self.given_any && self.uses_left < 2 {
            self.missed_ticks = self.missed_ticks.saturating_add(1);
        }
        let Some(uses_left) = self.uses_left.checked_sub(1) else {
            return;
        };
        self.uses_left = uses_left;
        let now_ns = world.now_ns();
        let motors = self.bursts.iter().zip(self.pins.as_chunks().0);
        for ((burst, &[step_pin, dir_pin]), dir_high) in motors.zip(&mut self.dir_high) {
            if burst.steps > 0 && *dir_high != burst.dir_high {
                *dir_high = burst.dir_high;
                world.set_pin(now_ns, dir_pin, level(burst.dir_high));
            }
            if burst.steps >= Burst::STEPS_LIMIT {
                let text = || format!("{burst:?} has more steps than the chip can time.");
                world.violate(now_ns, "burst_too_long", text);
            }
            let interval_ns = u64::from(Burst::interval(burst.steps)) * COUNT_NS;
            for step in 0..u64::from(burst.steps) {
                world.pulse(now_ns + step * interval_ns, step_pin);
            }
        }
    }
}

fn level(high: bool) -> Level {
    if high { Level::High } else { Level::Low }
}

pub struct NativeBoard<'a> {
    pub peripherals: &'a mut Peripherals,
    pub world: &'a mut World,
}

impl NativeBoard<'_> {
    /// The chip ignores the EEPROM's user while it writes.
    fn eeprom(&mut self) -> Option<&mut Eeprom> {
        if !self.eeprom_ready() {
            let text = || "The EEPROM was used while it was writing.".to_owned();
            self.world.violate(self.world.now_ns(), "eeprom_busy", text);
            return None;
        }
        Some(&mut self.peripherals.eeprom)
    }
}

impl Board for NativeBoard<'_> {
    fn queue(&mut self, lane: Lane, transfer: &Transfer) {
        self.peripherals.bus.queue(lane, transfer);
    }

    fn collect(&mut self, lane: Lane) -> Result<&[u8; MAX_TRANSFER], BusError> {
        self.peripherals.bus.collect(lane)
    }

    fn clear_bus(&mut self) {
        self.peripherals.bus.clear(&mut self.world.plant);
    }

    fn step(&mut self, bursts: &[Burst; 2]) {
        let peripherals = &mut *self.peripherals;
        (
            peripherals.bursts,
            peripherals.uses_left,
            peripherals.given_any,
        ) = (*bursts, 2, true);
    }

    fn set_motor_pins(&mut self, pins: &[u8; 6]) {
        let (now_ns, peripherals) = (self.world.now_ns(), &mut *self.peripherals);
        for (index, &old) in peripherals.pins.iter().enumerate() {
            // As on the chip, an ENABLE that was high keeps its pull-up.
            if index < FIRST_ENABLE || peripherals.enabled {
                self.world.set_pin(now_ns, old, Level::Floating);
            }
        }
        for (index, &new) in pins.iter().enumerate() {
            self.world
                .set_pin(now_ns, new, level(index >= FIRST_ENABLE));
        }
        (peripherals.pins, peripherals.enabled) = (*pins, false);
        (peripherals.bursts, peripherals.dir_high) = Default::default();
    }

    fn enable_drivers(&mut self, on: bool) {
        if std::mem::replace(&mut self.peripherals.enabled, on) != on {
            for &pin in &self.peripherals.pins[FIRST_ENABLE..] {
                self.world.set_pin(self.world.now_ns(), pin, level(!on));
            }
        }
    }

    fn led(&mut self, on: bool) {
        self.world.led = on;
    }

    fn analog(&mut self, channel: u8) -> u16 {
        let plant = &mut self.world.plant;
        let counts = (1024.0 * plant.analog_v(channel) / plant.logic_v()).min(1023.0) as u16;
        std::mem::replace(&mut self.peripherals.conversion, counts)
    }

    fn set_pin(&mut self, pin: u8, mode: PinMode) {
        let level = match mode {
            PinMode::Low => Level::Low,
            PinMode::High | PinMode::PullUp => Level::High,
            PinMode::Input | PinMode::Unknown => Level::Floating,
        };
        let is_output = matches!(mode, PinMode::Low | PinMode::High);
        let outputs = &mut self.peripherals.outputs;
        *outputs = *outputs & !(1 << pin) | u32::from(is_output) << pin;
        self.world.set_pin(self.world.now_ns(), pin, level);
    }

    fn is_high(&self, pin: u8) -> bool {
        let is_input = self.peripherals.outputs & 1 << pin == 0;
        let mut driven = self.world.plant.driven_pins();
        match driven.find(|input| is_input && input.0 == pin) {
            Some((_, high)) => high,
            None => self.world.probes[usize::from(pin)].high_since_ns.is_some(),
        }
    }

    fn send_pulse(&mut self, pin: u8, width_us: u16) {
        self.set_pin(pin, PinMode::High);
        let end_ns = self.world.now_ns() + 1000 * u64::from(width_us);
        self.world.set_pin(end_ns, pin, Level::Low);
    }

    fn time_pulse(&mut self, pin: u8) {
        self.peripherals.timed = (pin, self.world.now_ns());
    }

    fn timed_pulse(&self) -> u16 {
        let (pin, since_ns) = self.peripherals.timed;
        let count = |time_ns: u64| time_ns / (1000 * u64::from(ECHO_US_PER_COUNT));
        match self.world.plant.echo_ns(pin) {
            Some([rise_ns, fall_ns]) if rise_ns >= since_ns && fall_ns <= self.world.now_ns() => {
                (count(fall_ns) - count(rise_ns)) as u16
            }
            _ => 0,
        }
    }

    fn receive(&mut self) -> Option<u8> {
        self.peripherals.uart.receive()
    }

    fn send_room(&self) -> u8 {
        self.peripherals.uart.send_room()
    }

    fn send(&mut self, byte: u8) {
        self.peripherals.uart.send(self.world.now_ns(), byte);
    }

    fn set_baud_divisor(&mut self, divisor: u16) {
        self.peripherals.uart.set_divisor(divisor);
    }

    fn eeprom_ready(&self) -> bool {
        self.peripherals.eeprom.ready(self.world.now_ns())
    }

    fn eeprom_read(&mut self, address: u16) -> u8 {
        self.eeprom().map_or(0xFF, |eeprom| eeprom.read(address))
    }

    fn eeprom_write(&mut self, address: u16, byte: u8) {
        let now_ns = self.world.now_ns();
        if let Some(eeprom) = self.eeprom() {
            eeprom.write(now_ns, address, byte);
        }
    }

    fn restart(&self) -> Restart {
        self.peripherals.restart
    }

    fn noinit(&self) -> u8 {
        self.peripherals.noinit
    }

    fn set_noinit(&mut self, noinit: u8) {
        self.peripherals.noinit = noinit;
    }

    fn missed_ticks(&mut self) -> u8 {
        std::mem::take(&mut self.peripherals.missed_ticks)
    }
}
