//! The chip as a whole: resets, interrupts, sleep, and the run loop.

use crate::cpu::{Cpu, Effect};
use crate::io::Io;
use crate::usage::Meter;
use crate::{EEPROM_BYTES, Profile, RAM_START, Usage, Violation, Wiring};

/// "Interrupt Response Time": four cycles to push the program counter, four more out of sleep.
const ENTRY_CYCLES: u64 = 4;
const WAKE_CYCLES: u64 = 4;
const VECTOR_BYTES: u32 = 4;

/// Why the chip starts over. Each has its bit in MCUSR.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reset {
    /// Fills RAM and the registers with garbage; the other kinds keep them.
    PowerOn,
    /// The reset pin: the button, or DTR.
    External,
    BrownOut,
    Watchdog,
}

/// An ATmega328P. A clone goes on from the same state.
#[derive(Clone)]
pub struct Chip {
    cpu: Cpu,
    io: Io,
    meter: Meter,
    asleep: bool,
    /// One instruction must run before the next interrupt, as after `sei` and `reti`.
    owes_instruction: bool,
    boot_address: u32,
    variables_end: u16,
    garbage: u64,
}

impl Chip {
    /// A chip just powered on, with blank flash and EEPROM. `seed` decides the garbage in RAM.
    pub fn new(seed: u64) -> Self {
        let mut chip = Self {
            cpu: Cpu::new(),
            io: Io::new(),
            meter: Meter::default(),
            asleep: false,
            owes_instruction: false,
            boot_address: 0,
            variables_end: RAM_START,
            garbage: seed,
        };
        chip.reset(Reset::PowerOn, &mut crate::Unwired);
        chip
    }

    /// All [`FLASH_BYTES`](crate::FLASH_BYTES) of program memory, to load a program.
    pub fn flash_mut(&mut self) -> &mut [u8] {
        self.cpu.flash_mut()
    }

    /// A cell that is being written reads as erased.
    pub fn eeprom(&self) -> &[u8; EEPROM_BYTES] {
        &self.io.eeprom.bytes
    }

    /// The same, to preload it.
    pub fn eeprom_mut(&mut self) -> &mut [u8; EEPROM_BYTES] {
        &mut self.io.eeprom.bytes
    }

    /// RAM, from [`RAM_START`].
    pub fn ram(&self) -> &[u8] {
        self.cpu.ram()
    }

    /// Makes later resets start at this byte address, as the BOOTRST fuse does for a bootloader.
    pub fn set_boot_address(&mut self, address: u16) {
        self.boot_address = u32::from(address & !1);
    }

    /// Reports a stack that grows below `end`, the first address after the program's variables.
    pub fn guard_variables(&mut self, end: u16) {
        self.variables_end = end;
    }

    /// Cycles since the chip was made. No reset restarts it.
    pub fn cycle(&self) -> u64 {
        self.cpu.cycle()
    }

    /// The next instruction's address, in bytes.
    pub fn pc(&self) -> u32 {
        self.cpu.pc()
    }

    /// Resets the chip now. Its pins float until the program sets them.
    pub fn reset(&mut self, cause: Reset, wiring: &mut impl Wiring) {
        if cause == Reset::PowerOn {
            let mut state = self.garbage;
            self.cpu.ram_mut().fill_with(|| garbage_byte(&mut state));
            self.cpu
                .registers_mut()
                .fill_with(|| garbage_byte(&mut state));
            self.garbage = state;
        }
        self.cpu.reset(self.boot_address);
        self.io.reset(cause, self.cycle(), wiring);
        self.meter.reset(self.cycle());
        (self.asleep, self.owes_instruction) = (false, false);
    }

    /// Keeps a chip that was just reset from starting before `cycle`, as while a stand-in plays its
    /// bootloader.
    pub fn hold_until(&mut self, cycle: u64, wiring: &mut impl Wiring) {
        self.cpu.wait(cycle.saturating_sub(self.cycle()));
        self.io.hold(self.cycle(), wiring);
    }

    /// Clears MCUSR and stops the watchdog, as Optiboot does before it starts a program.
    pub fn forget_reset_cause(&mut self) {
        self.io.forget_reset_cause();
    }

    /// Runs until `cycle`, or the few cycles past it that finish an instruction. If the watchdog
    /// resets the chip first, returns that at once. See also [`Wiring::wants_turn`].
    #[must_use = "the run is unfinished after a reset"]
    pub fn run_until(&mut self, cycle: u64, wiring: &mut impl Wiring) -> Option<Reset> {
        self.io.sense_bus(self.cycle(), wiring);
        loop {
            let now = self.cycle();
            self.io.catch_up(now, wiring);
            if self.io.watchdog_bit() {
                self.reset(Reset::Watchdog, wiring);
                return Some(Reset::Watchdog);
            }
            if now >= cycle || wiring.wants_turn() {
                return None;
            }
            let free_cycles = self.io.next_event().min(cycle) - now;
            match self.io.pending() {
                Some(vector) if self.cpu.interrupts_enabled() && !self.owes_instruction => {
                    self.enter(vector);
                }
                // An enabled source wakes the CPU even when the I bit keeps it from its handler.
                Some(_) if self.asleep && !self.cpu.interrupts_enabled() => {
                    self.asleep = false;
                    self.cpu.wait(WAKE_CYCLES);
                }
                _ if self.asleep => {
                    self.meter.slept(free_cycles);
                    self.cpu.wait(free_cycles);
                }
                Some(_) if self.cpu.interrupts_enabled() => self.execute(1, wiring),
                _ if self.meter.profile.is_some() => self.execute(1, wiring),
                _ => self.execute(free_cycles, wiring),
            }
        }
    }

    /// Sends the main program to a byte address, to make it go wrong. Returns false, and does
    /// nothing, while a handler is running or interrupts are off.
    pub fn divert(&mut self, address: u16) -> bool {
        let possible = self.cpu.interrupts_enabled() && !self.meter.in_handler();
        if possible {
            self.asleep = false;
            self.cpu.jump(u32::from(address & !1));
        }
        possible
    }

    fn enter(&mut self, vector: usize) {
        let address = vector as u32 * VECTOR_BYTES;
        let cycles = ENTRY_CYCLES + if self.asleep { WAKE_CYCLES } else { 0 };
        self.asleep = false;
        self.meter.wake(self.cycle());
        self.meter.enter(vector, self.cycle());
        self.meter.charge(address, cycles);
        self.io.acknowledge(vector);
        let pointer = self.cpu.interrupt(address);
        self.watch_stack(pointer);
        self.cpu.wait(cycles);
    }

    fn execute(&mut self, cycles: u64, wiring: &mut impl Wiring) {
        let (pc, began) = (self.pc(), self.cycle());
        self.meter.wake(began);
        let stop = self.cpu.run(cycles, &mut self.io);
        let now = self.cycle();
        self.owes_instruction = stop.enabled_interrupts;
        self.meter.charge(pc, now - began);
        self.watch_stack(stop.lowest_stack_pointer);
        self.io.catch_up(now, wiring);
        match stop.effect {
            Effect::None => {}
            Effect::Write { address, value } => {
                let halted = self.io.write(address, value, now, wiring);
                self.cpu.wait(halted);
            }
            Effect::WriteBit { address, bit, set } => {
                let halted = self.io.write_bit(address, bit, set, now, wiring);
                self.cpu.wait(halted);
            }
            Effect::Reti => {
                self.owes_instruction = true;
                self.meter.leave(now);
            }
            Effect::Sleep => {
                self.asleep = self.io.may_sleep(now);
                if self.asleep {
                    self.meter.fall_asleep(now);
                }
            }
            Effect::WatchdogKick => self.io.kick_watchdog(now),
            Effect::Spm => self.io.store_program(&mut self.cpu),
            Effect::Lost => self.io.violations.note(now, Violation::RunawayProgram),
        }
    }

    fn watch_stack(&mut self, pointer: u16) {
        self.meter.stack_reached(pointer);
        // The pointer is at the first free byte, one below the stack's last.
        if pointer < self.variables_end.saturating_sub(1) {
            self.io
                .violations
                .note(self.cycle(), Violation::StackReachedVariables);
        }
    }

    /// Drives an input pin from outside from now on, or lets go of it.
    pub fn set_input(&mut self, pin: u8, level: Option<bool>) {
        self.io.set_input(pin, level);
    }

    /// Puts a byte on D0, 8N1 at the sender's `baud`. It starts at `cycle`, or when the line is
    /// free. The UART samples it at its own rate, so a mismatch gives what it gives on the silicon.
    pub fn receive(&mut self, cycle: u64, byte: u8, baud: f64) {
        self.io.receive(cycle.max(self.cycle()), byte, baud);
    }

    /// The rate that the UART is set to, if its receiver is on.
    pub fn listening_baud(&self) -> Option<f64> {
        self.io.uart.listening_baud()
    }

    /// The pins that a timer drives with PWM, as `analogWrite` has it do.
    pub fn pwm_pins(&self) -> Vec<u8> {
        self.io.pwm_pins()
    }

    /// The first cycle of each kind of violation so far, in order.
    pub fn violations(&self) -> &[(u64, Violation)] {
        self.io.violations.all()
    }

    /// The measurements of the present window.
    pub fn usage(&self) -> Usage {
        self.meter.usage(self.cycle())
    }

    /// Begins a new window.
    pub fn restart_usage(&mut self) {
        self.meter.restart(self.cycle());
    }

    /// Begins to count cycles by instruction, which about halves the emulator's speed.
    pub fn start_profile(&mut self) {
        self.meter.profile = Some(Profile::default());
    }

    /// Stops counting, and returns the counts.
    pub fn take_profile(&mut self) -> Option<Profile> {
        self.meter.profile.take()
    }
}

/// The top byte of Knuth's 64-bit linear congruential generator.
fn garbage_byte(state: &mut u64) -> u8 {
    *state = state
        .wrapping_mul(6_364_136_223_846_793_005)
        .wrapping_add(1_442_695_040_888_963_407);
    (*state >> 56) as u8
}
