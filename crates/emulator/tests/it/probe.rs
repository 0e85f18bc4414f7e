//! A chip with a program, and a logic analyser on its pins.

use emulator::{Chip, Drive, HeldLow, RAM_START, Reset, Violation, Wiring};
use image::Image;

pub const MS: u64 = 16_000;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Analyser {
    pub pins: Vec<(u64, u8, Drive)>,
    pub serial: Vec<(u64, u8, f64)>,
    pub bus: Vec<(u64, String)>,
    /// A device holds SDA low until SCL has been pulled low this many more times.
    pub sda_held_for_clocks: u8,
}

impl Wiring for Analyser {
    fn pin(&mut self, cycle: u64, pin: u8, drive: Drive) {
        self.pins.push((cycle, pin, drive));
        if (pin, drive) == (emulator::SCL_PIN, Drive::Low) {
            self.sda_held_for_clocks = self.sda_held_for_clocks.saturating_sub(1);
        }
    }

    fn serial(&mut self, cycle: u64, byte: u8, baud: f64) {
        self.serial.push((cycle, byte, baud));
    }

    fn i2c_start(&mut self, cycle: u64) {
        self.bus.push((cycle, "start".into()));
    }

    fn i2c_write(&mut self, cycle: u64, byte: u8) -> bool {
        self.bus.push((cycle, format!("{byte:02x}")));
        byte != 0xee
    }

    fn i2c_read(&mut self, cycle: u64, ack: bool) -> u8 {
        self.bus
            .push((cycle, if ack { "read" } else { "last" }.into()));
        0x5a
    }

    fn i2c_stop(&mut self, cycle: u64) {
        self.bus.push((cycle, "stop".into()));
    }

    fn i2c_abandoned(&mut self, cycle: u64) {
        self.bus.push((cycle, "abandoned".into()));
    }

    fn analog_v(&mut self, _: u64, _: u8) -> f64 {
        11.1 * 10.0 / 43.0
    }

    fn i2c_held(&mut self, _: u64) -> HeldLow {
        HeldLow {
            sda: self.sda_held_for_clocks > 0,
            scl: false,
        }
    }
}

#[derive(Clone)]
pub struct Probe {
    pub chip: Chip,
    pub seen: Analyser,
    pub image: Image,
    pub watchdog_resets: Vec<u64>,
}

impl Probe {
    pub fn new(items: &str, main: &str) -> Self {
        let image = Image::parse(&crate::avr_gcc::compile(items, main)).unwrap();
        let mut chip = Chip::new(1);
        chip.flash_mut()[..image.flash().len()].copy_from_slice(image.flash());
        chip.guard_variables(image.variables_end().unwrap());
        Self {
            chip,
            seen: Analyser::default(),
            image,
            watchdog_resets: Vec::new(),
        }
    }

    pub fn run(&mut self, cycles: u64) -> &mut Self {
        let end = self.chip.cycle() + cycles;
        while self.chip.run_until(end, &mut self.seen).is_some() {
            self.watchdog_resets.push(self.chip.cycle());
        }
        self
    }

    pub fn reset(&mut self, cause: Reset) -> &mut Self {
        self.chip.reset(cause, &mut self.seen);
        self
    }

    /// The first words of the program's `OUT`.
    pub fn out<const N: usize>(&self) -> [u16; N] {
        let words = self.chip.ram()[0x600 - usize::from(RAM_START)..]
            .as_chunks()
            .0;
        std::array::from_fn(|index| u16::from_le_bytes(words[index]))
    }

    /// The cycles at which an output changed, after it first went low.
    pub fn edges(&self, pin: u8) -> Vec<u64> {
        let changes = self.seen.pins.iter().filter(|change| change.1 == pin);
        changes.skip(1).map(|change| change.0).collect()
    }

    /// The cycles from each edge to the next.
    pub fn gaps(&self, pin: u8) -> Vec<u64> {
        self.edges(pin)
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .collect()
    }

    pub fn violations(&self) -> Vec<Violation> {
        self.chip
            .violations()
            .iter()
            .map(|(_, violation)| *violation)
            .collect()
    }
}
