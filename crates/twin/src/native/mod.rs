//! The native tier: a [`Program`] on a `Board` that keeps the chip's schedule.
//!
//! Everything happens when it would on the chip, but a tick takes no time, so none is ever late.

mod board;
mod bus;
mod eeprom;
mod program;
mod uart;

use protocol::EEPROM_BYTES;
use robot::board::{HANDOVER_US, Lane, PERIOD_US, Restart, SAMPLE_READY_US};

use crate::{Chip, Crash, Measurements, Reset, World};
use board::{NativeBoard, Peripherals};
pub use program::Program;

const PERIOD_NS: u64 = PERIOD_US as u64 * 1000;
/// The firmware's watchdog bites after this many periods without a tick.
const WATCHDOG_PERIODS: u32 = 32;

/// The moments of a period, in order.
#[derive(Clone, Copy, Debug)]
enum Moment {
    Sample,
    Tick,
    Handover,
}

impl Moment {
    fn offset_ns(self) -> u64 {
        match self {
            Self::Sample => bus::ADDRESSING_NS,
            Self::Tick => u64::from(SAMPLE_READY_US) * 1000,
            Self::Handover => u64::from(HANDOVER_US) * 1000,
        }
    }
}

/// A [`Chip`] that runs `P`.
#[derive(Clone)]
pub struct Native<P> {
    /// What each reset starts from.
    fresh: P,
    /// `None` while it is stopped or hangs.
    program: Option<P>,
    peripherals: Peripherals,
    period_began_ns: u64,
    next: Moment,
    idle_periods: u32,
    bitten: bool,
}

impl<P: Program> Native<P> {
    /// A chip with a blank EEPROM, not yet started.
    pub fn new(fresh: P) -> Self {
        Self {
            fresh,
            program: None,
            peripherals: Peripherals::default(),
            period_began_ns: 0,
            next: Moment::Sample,
            idle_periods: 0,
            bitten: false,
        }
    }

    /// The program, to look inside it.
    pub fn program(&mut self) -> Option<&mut P> {
        self.program.as_mut()
    }

    fn act(&mut self, world: &mut World) {
        let peripherals = &mut self.peripherals;
        match self.next {
            Moment::Sample => {
                peripherals.bus.run(Lane::Sample, &mut world.plant);
                self.next = Moment::Tick;
            }
            Moment::Tick => {
                self.next = Moment::Handover;
                peripherals.uart.catch_up(world);
                match &mut self.program {
                    Some(program) => program.tick(&mut NativeBoard { peripherals, world }),
                    None => self.idle_periods += 1,
                }
            }
            Moment::Handover => {
                peripherals.bus.run(Lane::Errand, &mut world.plant);
                peripherals.hand_over(world);
                self.period_began_ns += PERIOD_NS;
                self.next = Moment::Sample;
            }
        }
        if self.idle_periods >= WATCHDOG_PERIODS {
            self.restart(Restart::Hang, world);
        }
    }

    fn halt(&mut self, cause: Restart, world: &mut World) {
        (self.program, self.bitten) = (None, false);
        self.peripherals.reset(cause, world);
    }

    fn restart(&mut self, cause: Restart, world: &mut World) {
        self.halt(cause, world);
        world.release_pins();
        self.bitten = true;
    }
}

impl<P: Program> Chip for Native<P> {
    fn start(&mut self, world: &mut World) {
        let now_ns = world.now_ns();
        (self.period_began_ns, self.next, self.idle_periods) = (now_ns, Moment::Sample, 0);
        let peripherals = &mut self.peripherals;
        peripherals.has_run = true;
        let program = self.program.insert(self.fresh.clone());
        program.start(&mut NativeBoard { peripherals, world });
    }

    fn run_until(&mut self, until_ns: u64, world: &mut World) {
        loop {
            let due_ns = self.period_began_ns + self.next.offset_ns();
            if due_ns > until_ns || self.bitten {
                break;
            }
            world.plant.advance_to(due_ns);
            self.act(world);
        }
        self.peripherals.uart.send_until(until_ns, world);
    }

    fn stop(&mut self, cause: Reset, world: &mut World) {
        // RAM that has held no program since power-up still looks as it did then.
        let fresh = self.peripherals.restart == Restart::PowerOn && !self.peripherals.has_run;
        let power_on = cause == Reset::Power || fresh;
        self.halt(
            if power_on {
                Restart::PowerOn
            } else {
                Restart::Reset
            },
            world,
        );
    }

    fn take_watchdog_reset(&mut self) -> bool {
        std::mem::take(&mut self.bitten)
    }

    fn crash(&mut self, crash: Crash, world: &mut World) {
        match crash {
            Crash::Hang => self.program = None,
            Crash::Panic => self.restart(Restart::Panic, world),
        }
    }

    fn eeprom(&self) -> &[u8; EEPROM_BYTES] {
        &self.peripherals.eeprom.bytes
    }

    fn eeprom_mut(&mut self) -> &mut [u8; EEPROM_BYTES] {
        &mut self.peripherals.eeprom.bytes
    }

    fn measurements(&self) -> Option<Measurements> {
        None
    }

    fn duplicate(&self) -> Box<dyn Chip> {
        Box::new(self.clone())
    }
}
