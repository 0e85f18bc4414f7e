//! What a program that never moves the wheels is waiting for.
//!
//! Its bus traffic tells most of it. The rest is found by experiment, on copies of the twin: a
//! program waits for an input if that input takes its main loop to code that it would not have run.

use emulator::SDA_PIN;
use plant::Event;
use protocol::pins::Label;
use protocol::presets::{self, Preset};
use protocol::settings::{Setting, Settings};

use super::Emulated;
use super::trace::{Trace, Traffic};
use crate::world::LED_PIN;
use crate::{Chip, World};

const MS: u64 = 1_000_000;
/// Longer than the `delay(1000)` that sketches like to wait in.
const WATCH_NS: u64 = 1_200 * MS;
const PRESS_NS: u64 = 30 * MS;
/// Any interrupt shifts the timing enough to take a rare branch, such as `micros()` has: five
/// instructions. A program that has really moved on runs more.
const NEW_INSTRUCTIONS: usize = 8;
/// A loop of this many instructions does nothing but loop.
const HALT_INSTRUCTIONS: usize = 3;
/// Fewer edges than this in a run are not steps.
const STEP_LIKE_EDGES: u32 = 100;

/// The leans through which the hand rocks it, and how long each lasts.
const ROCKED_DEG: [f64; 3] = [3.0, -3.0, 3.0];
const ROCKING_NS: u64 = 500 * MS;
const INT_STATUS: u8 = 0x3a;
const WHO_AM_I: u8 = 0x75;

/// A copy of the chip and its world, in which the hand and the bootloader play no part.
#[derive(Clone)]
struct Experiment {
    emulated: Emulated,
    world: World,
}

impl Experiment {
    fn run(&mut self, duration_ns: u64) {
        for _ in 0..duration_ns / MS {
            let until_ns = self.world.now_ns() + MS;
            self.emulated.run_until(until_ns, &mut self.world);
            if self.emulated.take_watchdog_reset() {
                self.emulated.start(&mut self.world);
            }
        }
    }

    /// The cycles that the main program spends on each word of flash during `act`.
    fn profile(&mut self, act: impl FnOnce(&mut Self)) -> Vec<u64> {
        self.emulated.chip.start_profile();
        act(self);
        self.emulated.chip.take_profile().unwrap_or_default().main
    }

    /// Whether `act` takes a copy beyond the words that it runs when left alone: far, or for good.
    fn leaves(&self, usual: &[usize], act: impl FnOnce(&mut Self)) -> bool {
        let cycles = self.clone().profile(act);
        let is_new = |word: &usize| usual.binary_search(word).is_err();
        let new: Vec<_> = used(&cycles).filter(is_new).collect();
        let new_cycles: u64 = new.iter().map(|&word| cycles[word]).sum();
        new.len() >= NEW_INSTRUCTIONS || 2 * new_cycles > cycles.iter().sum()
    }

    fn press(&mut self, pin: u8) {
        for level in [true, false, true] {
            self.emulated.driven_pin = Some((pin, level));
            self.run(PRESS_NS);
        }
    }

    fn type_a_line(&mut self, baud: f64) {
        b"g\r\n"
            .iter()
            .for_each(|&byte| self.emulated.chip.receive(0, byte, baud));
        self.run(WATCH_NS);
    }
}

fn used(cycles: &[u64]) -> impl Iterator<Item = usize> {
    (0..cycles.len()).filter(|&word| cycles[word] > 0)
}

/// A few sentences on the program's state, and what to try.
pub fn describe(emulated: &Emulated, world: &World) -> String {
    let start = Experiment {
        emulated: emulated.clone(),
        world: world.clone(),
    };
    let mut experiment = start.clone();
    experiment.emulated.watch.trace.traffic = Traffic::default();
    let usual: Vec<_> = used(&experiment.profile(|experiment| experiment.run(WATCH_NS))).collect();
    let (before, trace) = (&emulated.watch.trace, &experiment.emulated.watch.trace);
    let state = if trace.watchdog_resets > before.watchdog_resets {
        "The watchdog keeps resetting it.".to_owned()
    } else if experiment.world.plant.sda_low() {
        "It is waiting for the I2C bus, whose SDA line is held low.".to_owned()
    } else {
        from_pins(&start)
            .or_else(|| from_traffic(trace, world))
            .or_else(|| from_inputs(&start, &usual))
            .unwrap_or_else(|| from_loop(emulated, &usual))
    };
    match before.last_line() {
        Some(line) => format!("{state} Its last serial output was \"{line}\"."),
        None => state,
    }
}

fn from_traffic(trace: &Trace, world: &World) -> Option<String> {
    let traffic = trace.traffic;
    if traffic.read_motion {
        let wiring = &world.plant.params().wiring;
        let [a, b] = [wiring.a_step_pin, wiring.b_step_pin].map(Label);
        return Some(format!(
            "It reads the sensor and runs. It sends no steps on {a} or {b}, so it may not think itself \
             upright, or may still be calibrating. Check the pins and the sensor's mounting in the robot file."
        ));
    }
    if let Some(address) = traffic.unanswered {
        return Some(format!(
            "It is waiting for an answer: {}",
            unanswered(address)
        ));
    }
    Some(match traffic.last_read? {
        _ if traffic.read_fifo_count => {
            "It is waiting for the sensor's FIFO count (register 0x72) to reach a packet."
                .to_owned()
        }
        (INT_STATUS, _) => {
            "It is waiting for a flag in the sensor's INT_STATUS (register 0x3a).".to_owned()
        }
        (register, value) => {
            format!(
                "It is waiting on the sensor's register {register:#04x}, which reads {value:#04x}."
            )
        }
    })
}

fn unanswered(address: u8) -> String {
    format!("nothing is at I2C address {address:#04x}. Check sensor.address in the robot file.")
}

/// A controller that is held at its balance point may do nothing, so a copy is rocked.
fn from_pins(start: &Experiment) -> Option<String> {
    let (mut rocked, mut modulated) = (start.clone(), Vec::new());
    for pitch_deg in ROCKED_DEG {
        rocked.world.plant.apply(&Event::Hold {
            pitch_deg,
            over_s: 0.3,
            tremor_deg: 0.0,
            firm: true,
        });
        rocked.run(ROCKING_NS);
        modulated.extend(rocked.emulated.chip.pwm_pins());
    }
    let rises = rocked.emulated.watch.trace.rises;
    let is_pulsed = |&pin: &u8| pin != LED_PIN && rises[usize::from(pin)] >= STEP_LIKE_EDGES;
    let pulsed: Vec<_> = (2..SDA_PIN).filter(is_pulsed).collect();
    let list = Vec::from_iter(pulsed.iter().map(|&pin| Label(pin).to_string())).join(", ");
    let wiring = &start.world.plant.params().wiring;
    let steps = [wiring.a_step_pin, wiring.b_step_pin];
    let [a, b] = steps.map(Label);
    if pulsed.is_empty() {
        None
    } else if pulsed.iter().all(|pin| modulated.contains(pin)) {
        Some(format!(
            "It drives {list} with PWM, as for DC motors on an H-bridge. The twin has only steppers."
        ))
    } else if pulsed.iter().any(|pin| steps.contains(pin)) {
        Some(format!(
            "It steps only once the robot is moved, on {list}. Start it at a lean, with `hand.pitch_deg`."
        ))
    } else {
        let is_its = |board: &&Preset| {
            let settings = Settings::default().with(board.changes);
            [Setting::AStepPin, Setting::BStepPin]
                .iter()
                .all(|&step| pulsed.contains(&settings.choice(step)))
        };
        let board = presets::BOARDS.iter().find(is_its);
        let shipped = board.map_or(String::new(), |board| {
            format!(" `--robot {}` has those pins.", board.name)
        });
        Some(format!(
            "It pulses {list}, and the robot file has STEP on {a} and {b}. Check the pins under [wiring], ENABLE included.{shipped}"
        ))
    }
}

fn from_inputs(experiment: &Experiment, usual: &[usize]) -> Option<String> {
    let int_pin = experiment.world.plant.params().wiring.int_pin;
    let is_output = experiment.emulated.watch.trace.is_output;
    let mut inputs = (2..SDA_PIN).filter(|&pin| !is_output[usize::from(pin)]);
    if let Some(pin) = inputs.find(|&pin| experiment.leaves(usual, |copy| copy.press(pin))) {
        let (name, wired) = (Label(pin), Label(int_pin));
        return Some(if pin == int_pin {
            format!("It is waiting for the sensor's INT pin on {name}, which never fires.")
        } else {
            format!(
                "It is waiting for a signal on {name}: a button, or the sensor's INT pin, which \
                 the robot file has on {wired} (wiring.int_pin)."
            )
        });
    }
    let baud = experiment.emulated.chip.listening_baud()?;
    experiment
        .leaves(usual, |copy| copy.type_a_line(baud))
        .then(|| {
            let baud = standard_baud(baud);
            format!("It is waiting for serial input at {baud} baud. Send it some from a scenario.")
        })
}

fn from_loop(emulated: &Emulated, usual: &[usize]) -> String {
    let address = usual
        .first()
        .map_or(emulated.chip.pc(), |word| 2 * *word as u32);
    let function = emulated.image.function_at(address);
    let name = function.map(|function| text::printable(&function.name));
    let place = name.map_or(String::new(), |name| format!(" in {name}"));
    let state = if usual.len() <= HALT_INSTRUCTIONS {
        format!("It has halted in an endless loop at {address:#06x}{place}.")
    } else {
        "It is in a loop that no input ends: a long delay, or an error that it blinks.".to_owned()
    };
    match emulated.watch.trace.traffic {
        Traffic {
            unanswered: Some(address),
            ..
        } => format!("{state} Before that, {}", unanswered(address)),
        Traffic {
            last_read: Some((WHO_AM_I, value)),
            ..
        } => {
            format!("{state} Before that it read the sensor's identity, {value:#04x}.")
        }
        _ => state,
    }
}

fn standard_baud(baud: f64) -> u32 {
    let rates = plant::params::BAUD_RATES.into_iter();
    rates
        .min_by_key(|&rate| rate.abs_diff(baud as u32))
        .unwrap_or_default()
}

/// Why the program hears nothing that the module sends it, if that is so.
pub fn why_deaf(emulated: &Emulated, module_baud: u32) -> Option<String> {
    let baud = standard_baud(emulated.chip.listening_baud()?);
    (baud != module_baud).then(|| {
        format!(
            "The image listens at {baud} baud, and its Bluetooth module runs at {module_baud}, so no command \
             reaches it. Write `baud = {baud}` under [radio] in the robot file."
        )
    })
}
