//! The image tier: a flash image on the emulated ATmega328P, wired pin by pin to the world.

mod rules;
mod trace;
mod waiting;
mod wires;

use std::sync::Arc;

use emulator::CLOCK_HZ;
use image::Image;
use protocol::EEPROM_BYTES;

use crate::{Bootloader, Chip, Crash, Measurements, Reset, World};
pub use emulator::{Profile, Usage, VECTOR_NAMES};
use wires::{Watch, Wires};

/// `rjmp .-2`, and a word of the bootloader's flash in which to put it.
const SPIN: [u8; 2] = [0xff, 0xcf];
const SPIN_ADDRESS: u16 = 0x7ffc;
/// Parts of the names of Rust's panic handler and, for a program in which nothing can panic, of its
/// handler for an interrupt that nothing enabled.
const PANIC_HANDLERS: [&str; 2] = ["rust_begin_unwind", "__vector_default"];
/// Beyond the few cycles by which an instruction overruns a slice.
const RECEIVE_MARGIN_CYCLES: u64 = 16;

fn cycle_at(time_ns: u64) -> u64 {
    (time_ns * 2).div_ceil(125)
}

fn time_ns(cycle: u64) -> u64 {
    cycle * 125 / 2
}

/// A [`Chip`] that runs an image.
#[derive(Clone)]
pub struct Emulated {
    chip: emulator::Chip,
    image: Arc<Image>,
    bootloader: Bootloader,
    watch: Watch,
    /// Where the main program is to go as soon as it can.
    diversion: Option<u16>,
    bitten: bool,
    /// An input that an experiment drives, over whatever is wired to it.
    driven_pin: Option<(u8, bool)>,
    violations_reported: usize,
}

impl Emulated {
    /// `seed` decides the garbage in RAM.
    pub fn new(image: Arc<Image>, bootloader: Bootloader, seed: u64) -> Self {
        let mut chip = emulator::Chip::new(seed);
        if bootloader == Bootloader::InImage {
            chip.set_boot_address(bootloader.address());
            chip.reset(emulator::Reset::PowerOn, &mut emulator::Unwired);
        }
        let mut emulated = Self {
            chip,
            image,
            bootloader,
            watch: Watch::default(),
            diversion: None,
            bitten: false,
            driven_pin: None,
            violations_reported: 0,
        };
        emulated.install();
        emulated
    }

    fn install(&mut self) {
        let (flash, program) = (self.chip.flash_mut(), self.image.flash());
        flash.fill(0xff);
        flash[..program.len()].copy_from_slice(program);
        self.chip
            .guard_variables(self.image.variables_end().unwrap_or(emulator::RAM_START));
    }

    /// The program that is in flash.
    pub fn image(&self) -> &Image {
        &self.image
    }

    /// The microcontroller, for its usage and its profile.
    pub fn emulator(&mut self) -> &mut emulator::Chip {
        &mut self.chip
    }

    /// A byte reaches the UART one byte's time after the world has it end, so that its whole
    /// waveform still lies ahead.
    fn queue_bytes(&mut self, until_ns: u64, world: &mut World) {
        while let Some(byte) = world.receive(until_ns) {
            let start = cycle_at(byte.end_ns) + RECEIVE_MARGIN_CYCLES;
            self.chip.receive(start, byte.value, byte.baud.into());
        }
    }

    /// Runs until the sensor's INT pin or the sonar's ECHO may change, or `until_ns`. Returns the time reached.
    fn run_stretch(&mut self, until_ns: u64, world: &mut World) -> u64 {
        let int = world
            .plant
            .params()
            .wiring
            .int()
            .map(|pin| (pin, world.plant.int_high()));
        let int = int.filter(|int| self.driven_pin.is_none_or(|driven| driven.0 != int.0));
        let inputs = int.into_iter().chain(world.plant.driven_pins());
        for (pin, level) in inputs.chain(self.driven_pin) {
            self.chip.set_input(pin, Some(level));
        }
        let mut end_ns = until_ns
            .min(world.plant.next_sensor_change_ns())
            .min(world.plant.next_echo_change_ns());
        if let Some(address) = self.diversion.take()
            && !self.chip.divert(address)
        {
            self.diversion = Some(address);
            end_ns = end_ns.min(time_ns(self.chip.cycle() + 1) + 1);
        }
        let mut wires = Wires::new(world, &mut self.watch, end_ns);
        self.bitten = self.chip.run_until(cycle_at(end_ns), &mut wires).is_some();
        time_ns(self.chip.cycle()).min(end_ns)
    }
}

impl Chip for Emulated {
    fn start(&mut self, world: &mut World) {
        let now_ns = world.now_ns();
        self.chip.hold_until(
            cycle_at(now_ns),
            &mut Wires::new(world, &mut self.watch, now_ns),
        );
        if self.bootloader == Bootloader::Optiboot {
            self.chip.forget_reset_cause();
        }
    }

    fn run_until(&mut self, until_ns: u64, world: &mut World) {
        self.queue_bytes(until_ns, world);
        while world.now_ns() < until_ns && !self.bitten {
            let reached_ns = self.run_stretch(until_ns, world);
            world.plant.advance_to(reached_ns);
        }
        let violations = self.chip.violations();
        for &(cycle, violation) in &violations[self.violations_reported..] {
            rules::report(violation, time_ns(cycle), world);
        }
        self.violations_reported = violations.len();
    }

    fn stop(&mut self, cause: Reset, world: &mut World) {
        let cause = match cause {
            Reset::Power => emulator::Reset::PowerOn,
            Reset::Button => emulator::Reset::External,
            Reset::Brownout => emulator::Reset::BrownOut,
        };
        let now_ns = world.now_ns();
        let mut wires = Wires::new(world, &mut self.watch, now_ns);
        // If it is stopped already, an EEPROM write has had time to end.
        self.chip.hold_until(cycle_at(now_ns), &mut wires);
        self.chip.reset(cause, &mut wires);
        (self.diversion, self.bitten) = (None, false);
    }

    fn take_watchdog_reset(&mut self) -> bool {
        self.watch.trace.watchdog_resets += u32::from(self.bitten);
        std::mem::take(&mut self.bitten)
    }

    /// A program that is known keeps its symbols.
    fn load(&mut self, flash: &[u8]) -> bool {
        let Ok(written) = Image::from_flash(flash) else {
            return false;
        };
        if flash.starts_with(image::firmware().flash()) {
            self.image = Arc::new(image::firmware().clone());
        } else if !flash.starts_with(self.image.flash()) {
            self.image = Arc::new(written);
        }
        self.install();
        self.chip.flash_mut().copy_from_slice(flash);
        true
    }

    /// A program with no handler for a panic hangs instead.
    fn crash(&mut self, crash: Crash, _: &mut World) {
        let functions = self.image.functions();
        let named = |name| functions.iter().find(|one| one.name.contains(name));
        let handler = PANIC_HANDLERS.into_iter().find_map(named);
        self.chip.flash_mut()[SPIN_ADDRESS.into()..][..SPIN.len()].copy_from_slice(&SPIN);
        self.diversion = Some(match (crash, handler) {
            (Crash::Panic, Some(handler)) => handler.address as u16,
            _ => SPIN_ADDRESS,
        });
    }

    fn eeprom(&self) -> &[u8; EEPROM_BYTES] {
        self.chip.eeprom()
    }

    fn eeprom_mut(&mut self) -> &mut [u8; EEPROM_BYTES] {
        self.chip.eeprom_mut()
    }

    fn measurements(&self) -> Option<Measurements> {
        let usage = self.chip.usage();
        let seconds = |cycles: u64| cycles as f64 / CLOCK_HZ as f64;
        let variables = self.image.static_ram_bytes().unwrap_or(0);
        Some(Measurements {
            flash_bytes: self.image.flash().len() as u32,
            ram_bytes: u32::from(variables) + u32::from(usage.deepest_stack_bytes),
            longest_tick_s: seconds(usage.longest_awake_cycles),
            interrupt_s: seconds(usage.interrupt_cycles),
            shortest_pulse_s: self.watch.timing.shortest_pulse_cycles.map(seconds),
            shortest_dir_s: self.watch.timing.shortest_dir_cycles.map(seconds),
        })
    }

    fn waiting_for(&self, world: &World) -> Option<String> {
        Some(waiting::describe(self, world))
    }

    fn why_deaf(&self, module_baud: u32) -> Option<String> {
        waiting::why_deaf(self, module_baud)
    }

    fn duplicate(&self) -> Box<dyn Chip> {
        Box::new(self.clone())
    }
}
