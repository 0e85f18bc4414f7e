//! The bootloader's turn, between a press of reset and the program, on either tier.

use plant::Level;

use crate::{Chip, World};

/// Optiboot blinks D13 three times, then listens for a second.
const BLINK_NS: u64 = 62_500_000;
const BLINKING_NS: u64 = 6 * BLINK_NS;
const LISTENING_NS: u64 = 1_024_000_000;

#[derive(Clone, Debug)]
pub struct Bootloader {
    began_ns: u64,
}

impl Bootloader {
    pub fn new(now_ns: u64) -> Self {
        Self { began_ns: now_ns }
    }

    /// Plays its part up to now. Returns whether it is time for the program to start.
    pub fn run(&mut self, _chip: &mut dyn Chip, world: &mut World) -> bool {
        let now_ns = world.now_ns();
        let age_ns = now_ns - self.began_ns;
        let lit = age_ns < BLINKING_NS && (age_ns / BLINK_NS) % 2 == 1;
        world.set_pin(now_ns, 13, if lit { Level::High } else { Level::Low });
        while world.receive(now_ns).is_some() {}
        age_ns >= BLINKING_NS + LISTENING_NS
    }
}
