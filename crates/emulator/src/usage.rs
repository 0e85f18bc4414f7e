//! Where the cycles and the stack go, measured from outside the program.

use crate::{FLASH_BYTES, RAM_END};

/// The datasheet's names of the interrupt vectors, by number.
pub const VECTOR_NAMES: [&str; 26] = [
    "RESET",
    "INT0",
    "INT1",
    "PCINT0",
    "PCINT1",
    "PCINT2",
    "WDT",
    "TIMER2_COMPA",
    "TIMER2_COMPB",
    "TIMER2_OVF",
    "TIMER1_CAPT",
    "TIMER1_COMPA",
    "TIMER1_COMPB",
    "TIMER1_OVF",
    "TIMER0_COMPA",
    "TIMER0_COMPB",
    "TIMER0_OVF",
    "SPI_STC",
    "USART_RX",
    "USART_UDRE",
    "USART_TX",
    "ADC",
    "EE_READY",
    "ANALOG_COMP",
    "TWI",
    "SPM_READY",
];

/// One interrupt's handler, from the first cycle of entry to the last of `reti`. Handlers that
/// interrupt it count too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct VectorUsage {
    pub count: u64,
    pub cycles: u64,
    pub worst_cycles: u64,
}

/// Measurements since [`Chip::restart_usage`](crate::Chip::restart_usage).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Usage {
    /// The length of the window.
    pub cycles: u64,
    pub asleep_cycles: u64,
    pub interrupt_cycles: u64,
    /// By the index of [`VECTOR_NAMES`].
    pub vectors: [VectorUsage; VECTOR_NAMES.len()],
    /// The longest stretch from a wake to the next `sleep`, interrupts included. Start-up, until
    /// the first `sleep`, does not count; a program that never sleeps has the whole window here.
    pub longest_awake_cycles: u64,
    pub deepest_stack_bytes: u16,
}

/// The cycles spent on each instruction, by its address in words.
#[derive(Clone, Debug)]
pub struct Profile {
    /// Outside interrupts.
    pub main: Vec<u64>,
    /// Inside them. The cycles of entry go to the vector's own address.
    pub interrupts: Vec<u64>,
}

impl Default for Profile {
    fn default() -> Self {
        Self {
            main: vec![0; FLASH_BYTES / 2],
            interrupts: vec![0; FLASH_BYTES / 2],
        }
    }
}

/// Handlers that never return must not grow a list for ever. The stack holds no more than this.
const MAX_NESTING: usize = 1024;

#[derive(Clone, Default)]
pub(crate) struct Meter {
    usage: Usage,
    since: u64,
    awake_since: Option<u64>,
    has_slept: bool,
    /// The vector and first cycle of each handler that is running, outermost first.
    running: Vec<(usize, u64)>,
    pub profile: Option<Profile>,
}

impl Meter {
    pub fn restart(&mut self, now: u64) {
        self.usage = Usage::default();
        self.since = now;
        self.awake_since = self.awake_since.map(|_| now);
    }

    pub fn usage(&self, now: u64) -> Usage {
        let mut usage = self.usage.clone();
        usage.cycles = now - self.since;
        if let Some(woke) = self.awake_since {
            usage.longest_awake_cycles = usage.longest_awake_cycles.max(now - woke);
        }
        usage
    }

    /// The program starts over, or stops.
    pub fn reset(&mut self, now: u64) {
        self.fall_asleep(now);
        self.has_slept = false;
        self.running.clear();
    }

    pub fn in_handler(&self) -> bool {
        !self.running.is_empty()
    }

    pub fn wake(&mut self, now: u64) {
        self.awake_since.get_or_insert(now);
    }

    pub fn fall_asleep(&mut self, now: u64) {
        let started_up = std::mem::replace(&mut self.has_slept, true);
        if let Some(woke) = self.awake_since.take().filter(|_| started_up) {
            self.usage.longest_awake_cycles = self.usage.longest_awake_cycles.max(now - woke);
        }
    }

    pub fn slept(&mut self, cycles: u64) {
        self.usage.asleep_cycles += cycles;
    }

    pub fn enter(&mut self, vector: usize, now: u64) {
        if self.running.len() < MAX_NESTING {
            self.running.push((vector, now));
        }
    }

    pub fn leave(&mut self, now: u64) {
        let Some((vector, entered)) = self.running.pop() else {
            return;
        };
        let cycles = now - entered;
        let usage = &mut self.usage.vectors[vector];
        usage.count += 1;
        usage.cycles += cycles;
        usage.worst_cycles = usage.worst_cycles.max(cycles);
        if self.running.is_empty() {
            self.usage.interrupt_cycles += now - entered.max(self.since);
        }
    }

    pub fn stack_reached(&mut self, pointer: u16) {
        let depth = RAM_END.saturating_sub(pointer);
        self.usage.deepest_stack_bytes = self.usage.deepest_stack_bytes.max(depth);
    }

    /// Charges `cycles` to the instruction at byte address `pc`.
    pub fn charge(&mut self, pc: u32, cycles: u64) {
        let Some(profile) = &mut self.profile else {
            return;
        };
        let column = if self.running.is_empty() {
            &mut profile.main
        } else {
            &mut profile.interrupts
        };
        column[pc as usize % FLASH_BYTES / 2] += cycles;
    }
}
