//! The rules that an image must keep. Their names are printed, and listed in `docs/reference/twin-checks.md`.

use emulator::Violation;
use plant::Level;
use protocol::pins::Label;

use super::time_ns;
use crate::World;

/// The DRV8825's least times: STEP high and STEP low; DIR steady before and after STEP rises.
const PULSE_NS: u64 = 1_900;
const DIR_NS: u64 = 650;

/// Records something that the emulator saw.
pub fn report(violation: Violation, at_ns: u64, world: &mut World) {
    let (rule, text) = match violation {
        Violation::StackReachedVariables => (
            "stack_reached_variables",
            "the stack grew into the program's variables",
        ),
        Violation::UartOverrun => (
            "uart_overrun",
            "a serial byte was lost, because three before it were still unread",
        ),
        Violation::I2cTooFast => (
            "i2c_too_fast",
            "the I2C clock is above the sensor's 400 kHz",
        ),
        Violation::EepromBusy => (
            "eeprom_busy",
            "the EEPROM was used during a write, and ignored the access",
        ),
        Violation::RunawayProgram => (
            "runaway_program",
            "the chip ran a word that is no instruction, or off the end of flash",
        ),
        Violation::Unmodelled(part) => {
            let text = || format!("the program uses {part}, which the twin does not model");
            return world.violate(at_ns, "not_modelled", text);
        }
    };
    world.violate(at_ns, rule, || text.to_owned());
}

/// One driver's STEP and DIR, and the cycles at which they changed.
#[derive(Clone, Copy, Default)]
struct Lines {
    step: Option<Level>,
    step_changed: Option<u64>,
    step_rose: Option<u64>,
    dir_changed: Option<u64>,
}

/// Holds STEP and DIR to the DRV8825's limits, the strictest of the usual drivers.
#[derive(Clone, Default)]
pub struct StepTiming {
    drivers: [Lines; 2],
    pub shortest_pulse_cycles: Option<u64>,
    pub shortest_dir_cycles: Option<u64>,
}

impl StepTiming {
    pub fn edge(&mut self, cycle: u64, pin: u8, level: Level, world: &mut World) {
        let wiring = &world.plant.params().wiring;
        let pins = [
            wiring.a_step_pin,
            wiring.b_step_pin,
            wiring.a_dir_pin,
            wiring.b_dir_pin,
        ];
        let Some(index) = pins.iter().position(|&wired| wired == pin) else {
            return;
        };
        let lines = &mut self.drivers[index % 2];
        let is_step = index < 2;
        // A reset cuts a pulse short through no fault of the program's.
        if level == Level::Floating {
            *lines = Lines::default();
            return;
        }
        let (pulse_began, dir_neighbour) = if is_step {
            let before = lines.step.replace(level);
            if before == Some(level) || before.is_none() && level == Level::Low {
                return;
            }
            let rises = level == Level::High;
            lines.step_rose = if rises { Some(cycle) } else { lines.step_rose };
            (
                lines.step_changed.replace(cycle),
                lines.dir_changed.filter(|_| rises),
            )
        } else {
            lines.dir_changed = Some(cycle);
            (None, lines.step_rose)
        };
        if let Some(began) = pulse_began {
            self.pulse(cycle, cycle - began, pin, level, world);
        }
        if let Some(neighbour) = dir_neighbour {
            self.dir_and_step(cycle, cycle - neighbour, pins[2 + index % 2], world);
        }
    }

    fn pulse(&mut self, cycle: u64, width: u64, pin: u8, now: Level, world: &mut World) {
        keep_least(&mut self.shortest_pulse_cycles, width);
        let width_ns = time_ns(width);
        if width_ns < PULSE_NS {
            let was = if now == Level::High { "low" } else { "high" };
            world.violate(time_ns(cycle), "short_step_pulse", || {
                format!(
                    "STEP on {} was {was} for {width_ns} ns; a DRV8825 needs {PULSE_NS}",
                    Label(pin)
                )
            });
        }
    }

    fn dir_and_step(&mut self, cycle: u64, gap: u64, pin: u8, world: &mut World) {
        keep_least(&mut self.shortest_dir_cycles, gap);
        let gap_ns = time_ns(gap);
        if gap_ns < DIR_NS {
            world.violate(time_ns(cycle), "dir_too_near_step", || {
                format!(
                    "DIR on {} changed {gap_ns} ns from a step; a DRV8825 needs {DIR_NS}",
                    Label(pin)
                )
            });
        }
    }
}

fn keep_least(least: &mut Option<u64>, value: u64) {
    *least = Some(least.map_or(value, |least| least.min(value)));
}
