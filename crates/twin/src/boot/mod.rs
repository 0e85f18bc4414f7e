//! From a reset to the program, on either tier: the oscillator's start-up, then a stand-in for the
//! bootloader that keeps the real one's timing and quirks.

mod flash;
mod stk500;

use std::collections::VecDeque;

use plant::Level;

use crate::line::byte_ns;
use crate::world::LED_PIN;
use crate::{Byte, Chip, World};
pub use flash::Flash;
use stk500::{Outcome, Programmer};

const MS: u64 = 1_000_000;
/// The UNO's low fuse, FF, holds every reset for 65 ms more.
const START_UP_NS: u64 = 65 * MS;
const SHORTEST_WATCHDOG_NS: u64 = 16 * MS;
/// The UART holds this many bytes while the bootloader is not reading.
const UART_HOLDS: usize = 3;
/// The old Nano's bootloader gives up at this many bad commands.
const OLD_NANO_PATIENCE: u8 = 5;

/// What is in the boot section.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Bootloader {
    /// The UNO's, version 4.4, at 115200 baud. It listens only after the reset pin, and clears
    /// MCUSR.
    #[default]
    Optiboot,
    /// ATmegaBOOT at 57600 baud. It listens after every reset. It leaves the watchdog running, so
    /// a watchdog reset repeats until the power is cut.
    OldNano,
    /// No stand-in: the image's own code in the last 512 bytes of flash runs on the emulator.
    InImage,
}

impl Bootloader {
    /// The first byte of flash that is the bootloader's.
    pub(crate) fn address(self) -> u16 {
        if self == Self::OldNano {
            0x7800
        } else {
            0x7e00
        }
    }

    /// The UART's true rate.
    fn baud(self) -> u32 {
        if self == Self::OldNano {
            58_824
        } else {
            117_647
        }
    }

    /// How long D13 stays at one level, and how often it changes.
    fn blinks(self) -> (u64, u64) {
        if self == Self::OldNano {
            (100 * MS, 2)
        } else {
            (62_464_000, 6)
        }
    }

    /// How long it waits for a byte.
    fn timeout_ns(self) -> u64 {
        if self == Self::OldNano {
            1_000 * MS
        } else {
            1_024 * MS
        }
    }
}

/// What began a [`Boot`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Supply,
    Pin,
    Watchdog,
}

#[derive(Clone, Debug)]
enum Phase {
    /// The program starts then.
    Starting {
        at_ns: u64,
    },
    Listening(Box<Listener>),
    /// The watchdog resets the old Nano before its bootloader has finished blinking.
    Looping,
}

/// One start of the board.
#[derive(Clone, Debug)]
pub struct Boot(Phase);

impl Boot {
    pub fn new(bootloader: Bootloader, cause: Cause, now_ns: u64) -> Self {
        let at_ns = now_ns + START_UP_NS;
        Self(match (bootloader, cause) {
            (Bootloader::OldNano, Cause::Watchdog) => Phase::Looping,
            (Bootloader::OldNano, _) | (Bootloader::Optiboot, Cause::Pin) => {
                Phase::Listening(Box::new(Listener::new(bootloader, at_ns)))
            }
            _ => Phase::Starting { at_ns },
        })
    }

    /// Whether only a power cut helps: other resets leave the watchdog's flag set.
    pub fn is_looping(&self) -> bool {
        matches!(self.0, Phase::Looping)
    }

    /// Plays its part up to now. Returns whether it is time for the program to start.
    pub fn run(&mut self, flash: &mut Flash, chip: &mut dyn Chip, world: &mut World) -> bool {
        let now_ns = world.now_ns();
        if let Phase::Listening(listener) = &mut self.0 {
            let Some(at_ns) = listener.run(flash, chip, world) else {
                return false;
            };
            world.set_pin(now_ns, LED_PIN, Level::Floating);
            self.0 = Phase::Starting { at_ns };
        }
        while world.receive(now_ns).is_some() {}
        matches!(self.0, Phase::Starting { at_ns } if now_ns >= at_ns)
    }
}

/// The bootloader while it has the UART.
#[derive(Clone, Debug)]
struct Listener {
    bootloader: Bootloader,
    began_ns: u64,
    programmer: Programmer,
    /// It reads nothing before then: it blinks, writes a page or answers.
    busy_until_ns: u64,
    unread: VecDeque<u8>,
    replies: VecDeque<Byte>,
    timeout_ns: u64,
    leaves_ns: u64,
    errors: u8,
}

impl Listener {
    fn new(bootloader: Bootloader, began_ns: u64) -> Self {
        let (blink_ns, changes) = bootloader.blinks();
        let busy_until_ns = began_ns + changes * blink_ns;
        Self {
            bootloader,
            began_ns,
            programmer: Programmer::new(bootloader),
            busy_until_ns,
            unread: VecDeque::new(),
            replies: VecDeque::new(),
            timeout_ns: bootloader.timeout_ns(),
            leaves_ns: busy_until_ns + bootloader.timeout_ns(),
            errors: 0,
        }
    }

    /// Once it has left, returns when the program starts.
    fn run(&mut self, flash: &mut Flash, chip: &mut dyn Chip, world: &mut World) -> Option<u64> {
        let now_ns = world.now_ns();
        while let Some(byte) = world.receive(now_ns) {
            self.read_until(byte.end_ns, flash, chip);
            if byte.end_ns.saturating_sub(byte_ns(byte.baud)) >= self.began_ns {
                self.hear(byte);
            }
        }
        self.read_until(now_ns, flash, chip);
        while let Some(byte) = self.replies.pop_front_if(|byte| byte.end_ns <= now_ns) {
            world.transmit(byte);
        }
        self.blink(world);
        // Optiboot leaves by a watchdog reset; the old Nano's jumps.
        let start_up_ns = if self.bootloader == Bootloader::Optiboot {
            START_UP_NS
        } else {
            0
        };
        (now_ns >= self.leaves_ns).then_some(self.leaves_ns + start_up_ns)
    }

    fn blink(&self, world: &mut World) {
        let Some(age_ns) = world.now_ns().checked_sub(self.began_ns) else {
            return;
        };
        let (blink_ns, changes) = self.bootloader.blinks();
        let lit = age_ns / blink_ns < changes && (age_ns / blink_ns) % 2 == 1;
        world.set_pin(
            world.now_ns(),
            LED_PIN,
            if lit { Level::High } else { Level::Low },
        );
    }

    fn hear(&mut self, byte: Byte) {
        self.busy_until_ns = self.busy_until_ns.max(byte.end_ns);
        for value in plant::garble(byte.value, byte.baud, self.bootloader.baud()) {
            // An overrun loses the byte in the shift register.
            self.unread.truncate(UART_HOLDS - 1);
            self.unread.push_back(value);
        }
    }

    fn read_until(&mut self, until_ns: u64, flash: &mut Flash, chip: &mut dyn Chip) {
        while self.busy_until_ns <= until_ns.min(self.leaves_ns) {
            let Some(value) = self.unread.pop_front() else {
                return;
            };
            let outcome = self.programmer.take(value, flash, chip.eeprom_mut());
            self.carry_out(outcome);
        }
    }

    fn carry_out(&mut self, outcome: Outcome) {
        let optiboot = self.bootloader == Bootloader::Optiboot;
        let read_ns = self.busy_until_ns;
        match outcome {
            Outcome::Incomplete => {}
            Outcome::Reply {
                bytes,
                work_ns,
                leaving,
            } => {
                self.reply(&bytes, work_ns);
                if leaving && optiboot {
                    self.timeout_ns = SHORTEST_WATCHDOG_NS;
                }
            }
            Outcome::Malformed if optiboot => {
                (self.timeout_ns, self.busy_until_ns) = (SHORTEST_WATCHDOG_NS, u64::MAX);
            }
            Outcome::Malformed => {
                self.errors += 1;
                if self.errors == OLD_NANO_PATIENCE {
                    (self.timeout_ns, self.busy_until_ns) = (0, u64::MAX);
                }
            }
        }
        self.leaves_ns = read_ns + self.timeout_ns;
    }

    /// The work is done before the last byte.
    fn reply(&mut self, bytes: &[u8], work_ns: u64) {
        let baud = self.bootloader.baud();
        let mut end_ns = self
            .replies
            .back()
            .map_or(0, |last| last.end_ns)
            .max(self.busy_until_ns);
        for (index, &value) in bytes.iter().enumerate() {
            end_ns += byte_ns(baud) + if index + 1 == bytes.len() { work_ns } else { 0 };
            self.replies.push_back(Byte {
                end_ns,
                value,
                baud,
            });
        }
        // It reads again once the last two bytes are in the UART.
        self.busy_until_ns = self.busy_until_ns.max(end_ns - 2 * byte_ns(baud));
    }
}
