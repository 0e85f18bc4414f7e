//! Everything outside the chip, as the chip meets it.

use plant::{Level, Plant};
use serde::Serialize;

use crate::line::{Byte, Usb};
use crate::seconds;

pub(crate) const LED_PIN: u8 = 13;

/// A rule of the hardware that the program broke.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Violation {
    /// The rule's name, in snake case.
    pub rule: &'static str,
    /// When it was first broken.
    pub at_s: f64,
    /// What happened, in a sentence.
    pub text: String,
}

impl std::fmt::Display for Violation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "RULE  {}, at {:.3} s: {}",
            self.rule, self.at_s, self.text
        )
    }
}

/// The pulses that the chip has put on one STEP pin. The native tier counts a period's pulses
/// as that period begins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Steps {
    pub count: u64,
    /// When the last one rose.
    pub last_ns: u64,
    high: bool,
}

/// What a logic analyser has seen of one of the chip's pins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Probe {
    /// Since when it has been high, if it is.
    pub high_since_ns: Option<u64>,
    /// How many pulses have ended, and the width of the last.
    pub pulses: u64,
    pub pulse_ns: u64,
}

/// The physics and the wires.
#[derive(Clone, Debug)]
pub struct World {
    /// A chip uses its bus and its inputs directly, and its outputs through [`World::set_pin`].
    pub plant: Plant,
    pub(crate) usb: Usb,
    pub(crate) led: bool,
    /// Drivers A and B.
    pub(crate) steps: [Steps; 2],
    /// By Arduino number.
    pub(crate) probes: [Probe; 20],
    pub(crate) violations: Vec<Violation>,
}

impl World {
    pub(crate) fn new(plant: Plant) -> Self {
        Self {
            plant,
            usb: Usb::new(),
            led: false,
            steps: Default::default(),
            probes: Default::default(),
            violations: Vec::new(),
        }
    }

    /// The time since the run began.
    pub fn now_ns(&self) -> u64 {
        self.plant.now_ns()
    }

    /// The chip sets a pin, by its Arduino number.
    pub fn set_pin(&mut self, time_ns: u64, pin: u8, level: Level) {
        let high = level == Level::High;
        if pin == LED_PIN {
            self.led = high;
        }
        let probe = &mut self.probes[usize::from(pin)];
        if high {
            probe.high_since_ns.get_or_insert(time_ns);
        } else if let Some(rose_ns) = probe.high_since_ns.take() {
            (probe.pulses, probe.pulse_ns) = (probe.pulses + 1, time_ns.saturating_sub(rose_ns));
        }
        if let Some(steps) = self.steps_on(pin) {
            if high && !steps.high {
                (steps.count, steps.last_ns) = (steps.count + 1, time_ns);
            }
            steps.high = high;
        }
        self.plant.set_pin(time_ns, pin, level);
    }

    /// The chip sends a whole pulse on a pin that rests low.
    pub(crate) fn pulse(&mut self, time_ns: u64, pin: u8) {
        if let Some(steps) = self.steps_on(pin) {
            (steps.count, steps.last_ns) = (steps.count + 1, time_ns);
        }
        self.plant.pulse(time_ns, pin);
    }

    fn steps_on(&mut self, pin: u8) -> Option<&mut Steps> {
        let wiring = &self.plant.params().wiring;
        let driver = [wiring.a_step_pin, wiring.b_step_pin]
            .iter()
            .position(|&step| step == pin)?;
        Some(&mut self.steps[driver])
    }

    /// Every pin floats, as in a reset.
    pub fn release_pins(&mut self) {
        self.led = false;
        self.steps.iter_mut().for_each(|steps| steps.high = false);
        for probe in &mut self.probes {
            probe.high_since_ns = None;
        }
        self.plant.release_pins();
    }

    /// The next byte on D0 that has ended by `now_ns`. While the module is plugged in it overrides
    /// USB, whose bytes are lost.
    pub fn receive(&mut self, now_ns: u64) -> Option<Byte> {
        let radio = self.plant.radio();
        if !radio.plugged_in() {
            return self.usb.next_for_board(now_ns);
        }
        while self.usb.next_for_board(now_ns).is_some() {}
        let (end_ns, value) = radio.to_board(now_ns)?;
        Some(Byte {
            end_ns,
            value,
            baud: radio.baud(),
        })
    }

    /// A byte has left D1. USB and the module both hear it.
    pub fn transmit(&mut self, byte: Byte) {
        self.usb.hear(byte);
        self.plant
            .radio()
            .from_board(byte.end_ns, byte.value, byte.baud);
    }

    /// Records a broken rule. Only the first breach of each is kept, so memory stays flat.
    pub fn violate(&mut self, time_ns: u64, rule: &'static str, text: impl FnOnce() -> String) {
        if self.violations.iter().all(|known| known.rule != rule) {
            self.violations.push(Violation {
                rule,
                at_s: seconds(time_ns),
                text: text(),
            });
        }
    }
}
