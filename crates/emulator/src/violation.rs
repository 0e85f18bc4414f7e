//! What a program must not do, and what the emulator cannot vouch for.

/// Something that would go wrong on the silicon, or that the emulator does not model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Violation {
    /// The stack grew into the variables; see [`Chip::guard_variables`](crate::Chip::guard_variables).
    StackReachedVariables,
    /// A byte began to arrive while three were unread, so one was lost.
    UartOverrun,
    /// The TWI clocked the bus above 400 kHz.
    I2cTooFast,
    /// The EEPROM was used while it was writing, so the access was ignored.
    EepromBusy,
    /// The CPU met a word that is no instruction, or ran past the end of flash.
    RunawayProgram,
    /// The program uses this part of the chip, which is not modelled.
    Unmodelled(&'static str),
}

/// The first occurrence of each violation, so that memory stays flat however long the run.
#[derive(Clone, Default)]
pub(crate) struct Violations {
    first: Vec<(u64, Violation)>,
}

impl Violations {
    pub fn note(&mut self, cycle: u64, violation: Violation) {
        if self.first.iter().all(|(_, seen)| *seen != violation) {
            self.first.push((cycle, violation));
        }
    }

    pub fn all(&self) -> &[(u64, Violation)] {
        &self.first
    }
}
