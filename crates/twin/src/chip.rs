//! What the twin needs of whatever plays the microcontroller.

use std::any::Any;

use protocol::EEPROM_BYTES;
use serde::{Deserialize, Serialize};

use crate::World;

/// Why the chip is reset from outside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reset {
    /// The board's power goes. RAM is lost, and an EEPROM write is cut short.
    Power,
    /// The button, or the USB port being opened. The bootloader runs first.
    Button,
    /// A dip in the 5 V supply, which RAM survives.
    Brownout,
}

/// A way for the program itself to go wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Crash {
    /// The main loop spins for ever. Interrupts go on.
    Hang,
    /// It jumps to its panic handler.
    Panic,
}

/// What can be measured only on the image, from outside it, since power-up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Measurements {
    pub flash_bytes: u32,
    /// The variables and the deepest stack.
    pub ram_bytes: u32,
    /// The most that one control period was busy for, interrupts included.
    pub longest_tick_s: f64,
    /// All the time spent in interrupt handlers.
    pub interrupt_s: f64,
    /// The shortest that STEP was high or low for.
    pub shortest_pulse_s: Option<f64>,
    /// The least time between a change of DIR and a rise of STEP, in either order.
    pub shortest_dir_s: Option<f64>,
}

/// A microcontroller with its program. It is made stopped, as if by [`Reset::Power`].
pub trait Chip: Any + Send {
    /// The program begins at [`World::now_ns`].
    fn start(&mut self, world: &mut World);

    /// Runs for at most 2 ms, until `until_ns`. The twin brings the plant up to then afterwards.
    fn run_until(&mut self, until_ns: u64, world: &mut World);

    /// Resets the chip and keeps it so until [`Chip::start`]. The twin lets the pins float.
    fn stop(&mut self, cause: Reset, world: &mut World);

    /// Whether the watchdog has reset the chip since the last call. It then waits for
    /// [`Chip::start`].
    fn take_watchdog_reset(&mut self) -> bool;

    /// The bootloader has changed the flash to this. Returns whether the chip can run it; without
    /// the emulator, that is when it holds our firmware.
    fn load(&mut self, flash: &[u8]) -> bool {
        flash.starts_with(image::firmware().flash())
    }

    /// For a program that does not move the wheels: what it is waiting for, if the tier can tell.
    fn waiting_for(&self, _world: &World) -> Option<String> {
        None
    }

    /// Why it cannot hear a module at this rate, if it cannot and the tier can tell.
    fn why_deaf(&self, _module_baud: u32) -> Option<String> {
        None
    }

    fn crash(&mut self, crash: Crash, world: &mut World);

    fn eeprom(&self) -> &[u8; EEPROM_BYTES];

    fn eeprom_mut(&mut self) -> &mut [u8; EEPROM_BYTES];

    /// `None` on the native tier.
    fn measurements(&self) -> Option<Measurements>;

    /// A copy that goes on from the same state.
    fn duplicate(&self) -> Box<dyn Chip>;
}

impl Clone for Box<dyn Chip> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}
