//! The one scenario runner.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use plant::Rng;
use protocol::frame::{self, Decoder};
use protocol::messages::{GetStatus, Hello, Stream, Telemetry};
use protocol::wire::Message;

use super::measure::Source;
use super::window::Window;
use super::{Action, Check, Outcome, Scenario, Timed, Verdict, action, request};
use crate::line::byte_ns;
use crate::{Link, Setup, Twin, nanoseconds};

/// The runner acts and looks on this grid, which is finer than anything that the robot does.
const GRID_NS: u64 = 1_000_000;
/// It repeats a question to the firmware this often, for this long.
const RETRY_NS: u64 = 100_000_000;
const PATIENCE_NS: u64 = 1_000_000_000;

fn on_grid(time_s: f64) -> u64 {
    nanoseconds(time_s).saturating_add(GRID_NS / 2) / GRID_NS * GRID_NS
}

/// What is due. At one instant, windows close before events happen, and open after them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Duty {
    Close(usize),
    Act { event: usize, repeats: u32 },
    Open(usize),
    Ask(usize),
}

/// A scenario under way.
pub struct Run<'a> {
    scenario: &'a Scenario,
    twin: Twin,
    ours: bool,
    agenda: BinaryHeap<Reverse<(u64, Duty)>>,
    windows: Vec<Option<Window>>,
    open: Vec<usize>,
    /// Closed windows that wait for the firmware's answers.
    asking: Vec<usize>,
    noise: Rng,
    /// When the next random byte is due, and when the last is.
    noise_ns: [u64; 2],
    sequence: u8,
    decoder: Decoder,
    telemetry: Option<(u64, Telemetry)>,
}

impl<'a> Run<'a> {
    /// `setup` comes from [`Scenario::setup`], changed or not.
    pub fn new(scenario: &'a Scenario, setup: &Setup) -> Self {
        Self::resume(scenario, setup, Twin::new(setup))
    }

    /// Goes on from a twin of that setup, so that many runs can share one start. Times still count
    /// from its power-up, and it must be at a whole millisecond.
    pub fn resume(scenario: &'a Scenario, setup: &Setup, twin: Twin) -> Self {
        let events = scenario.events.iter().enumerate();
        let acts =
            events.map(|(event, timed)| (on_grid(timed.at_s), Duty::Act { event, repeats: 0 }));
        let expectations = scenario.expectations.iter().enumerate();
        let opens = expectations.map(|(index, expect)| (on_grid(expect.from_s), Duty::Open(index)));
        let mut run = Self {
            scenario,
            twin,
            ours: setup.firmware.is_ours(),
            agenda: acts.chain(opens).map(Reverse).collect(),
            windows: vec![None; scenario.expectations.len()],
            open: Vec::new(),
            asking: Vec::new(),
            noise: Rng::on_stream(scenario.seed, plant::Stream::Scenario),
            noise_ns: [0; 2],
            sequence: 0,
            decoder: Decoder::new(),
            telemetry: None,
        };
        run.attend();
        run
    }

    pub fn twin(&mut self) -> &mut Twin {
        &mut self.twin
    }

    /// The firmware's latest telemetry, unless it has gone quiet.
    pub fn telemetry(&self) -> Option<Telemetry> {
        let fresh = |(heard_ns, _): &(u64, Telemetry)| self.twin.now_ns() < heard_ns + RETRY_NS;
        self.telemetry.filter(fresh).map(|(_, telemetry)| telemetry)
    }

    /// Goes on until `time_s`, to the nearest millisecond.
    pub fn advance_to(&mut self, time_s: f64) {
        while self.twin.now_ns() < on_grid(time_s) {
            self.step();
        }
    }

    /// Goes on to the end, and judges.
    pub fn finish(&mut self) -> Outcome {
        self.advance_to(self.scenario.duration_s);
        while !self.asking.is_empty() {
            self.step();
        }
        let windows = self.scenario.expectations.iter().zip(&self.windows);
        let unopened = Window::open(&self.twin);
        let checks: Vec<_> = windows
            .map(|(expect, window)| {
                Check::new(expect, window.as_ref().unwrap_or(&unopened), self.ours)
            })
            .collect();
        let violations = self.twin.violations().to_vec();
        let lawful = violations.is_empty() || !self.ours;
        let passed = lawful && checks.iter().all(|check| check.verdict != Verdict::Failed);
        let idle = !self.ours && !self.twin.has_stepped();
        let sends = |timed: &Timed| matches!(timed.action, Action::Send(_) | Action::SendHex(_));
        let commanded =
            self.scenario.link == Link::Bluetooth && self.scenario.events.iter().any(sends);
        Outcome {
            deaf: (commanded && !self.ours)
                .then(|| self.twin.why_deaf())
                .flatten(),
            waiting_for: idle.then(|| self.twin.waiting_for()).flatten(),
            passed,
            checks,
            violations,
        }
    }

    fn step(&mut self) {
        self.twin.advance_to(self.twin.now_ns() + GRID_NS);
        if !self.open.is_empty() {
            let state = self.twin.state();
            for &index in &self.open {
                self.windows[index]
                    .iter_mut()
                    .for_each(|window| window.look(&self.twin, &state));
            }
        }
        self.listen();
        self.attend();
    }

    fn attend(&mut self) {
        let now_ns = self.twin.now_ns();
        while let Some(&Reverse((due_ns, duty))) = self.agenda.peek()
            && due_ns <= now_ns
        {
            self.agenda.pop();
            match duty {
                Duty::Act { event, repeats } => self.act(event, repeats),
                Duty::Open(index) => self.open_window(index),
                Duty::Close(index) => self.close_window(index),
                Duty::Ask(index) => self.ask(index),
            }
        }
        while self.noise_ns[0] < self.noise_ns[1].min(now_ns + GRID_NS) {
            self.noise_ns[0] += byte_ns(protocol::BAUD);
            self.twin.send(self.scenario.link, &[self.noise.byte()]);
        }
        let wanted = self.scenario.telemetry && self.ours && now_ns.is_multiple_of(RETRY_NS);
        if wanted && self.telemetry().is_none() {
            self.send(&Stream {
                telemetry_period: 1,
                sample_period: 0,
            });
        }
    }

    fn act(&mut self, event: usize, repeats: u32) {
        let (scenario, now_ns) = (self.scenario, self.twin.now_ns());
        let timed = &scenario.events[event];
        match &timed.action {
            Action::Send(text) => self.twin.send(scenario.link, text.as_bytes()),
            Action::SendHex(digits) => self
                .twin
                .send(scenario.link, &action::hex(digits).unwrap_or_default()),
            Action::Request(fields) => {
                let frame = request::frame(fields, self.next_sequence());
                self.twin.send(scenario.link, &frame.unwrap_or_default());
            }
            Action::Noise { for_s } => self.noise_ns = [now_ns, now_ns + nanoseconds(*for_s)],
            Action::StandUp => self.twin.stand_up(),
            Action::Reset(cause) => self.twin.reset(*cause),
            Action::PowerCycle => self.twin.power_cycle(),
            Action::QuickPowerCycle => self.twin.quick_power_cycle(),
            Action::Crash(crash) => self.twin.crash(*crash),
            Action::Plant(event) => self.twin.apply(event),
        }
        if let Some(every_s) = timed.every_s {
            let repeats = repeats + 1;
            let due_ns = on_grid(timed.at_s + f64::from(repeats) * every_s).max(now_ns + GRID_NS);
            if due_ns < on_grid(timed.until_s.unwrap_or(scenario.duration_s)) {
                self.agenda
                    .push(Reverse((due_ns, Duty::Act { event, repeats })));
            }
        }
    }

    fn open_window(&mut self, index: usize) {
        let mut window = Window::open(&self.twin);
        window.look(&self.twin, &self.twin.state());
        self.windows[index] = Some(window);
        self.open.push(index);
        let to_s = self.scenario.expectations[index]
            .to_s
            .unwrap_or(self.scenario.duration_s);
        self.agenda
            .push(Reverse((on_grid(to_s), Duty::Close(index))));
    }

    fn close_window(&mut self, index: usize) {
        self.open.retain(|&open| open != index);
        self.windows[index]
            .iter_mut()
            .for_each(|window| window.close(&self.twin));
        let wants = self.scenario.expectations[index].wants();
        if self.ours
            && wants
                .iter()
                .any(|(measure, _)| measure.source == Source::Status)
        {
            self.asking.push(index);
            self.ask(index);
        }
    }

    /// Asks for one missing answer: the firmware takes one request at a time.
    fn ask(&mut self, index: usize) {
        let (now_ns, expect) = (self.twin.now_ns(), &self.scenario.expectations[index]);
        let wants_identity = expect.restart.is_some() || expect.stored.is_some();
        match &self.windows[index] {
            Some(window) if now_ns < window.to_ns + PATIENCE_NS && window.status.is_none() => {
                self.send(&GetStatus {})
            }
            Some(window)
                if now_ns < window.to_ns + PATIENCE_NS
                    && wants_identity
                    && window.identity.is_none() =>
            {
                self.send(&Hello {});
            }
            _ => return self.asking.retain(|&asking| asking != index),
        }
        self.agenda
            .push(Reverse((now_ns + RETRY_NS, Duty::Ask(index))));
    }

    /// Listens on USB, which hears all that the board says and loses nothing.
    fn listen(&mut self) {
        let now_ns = self.twin.now_ns();
        for byte in self.twin.received(Link::Usb) {
            let Some(frame) = self.decoder.push(byte) else {
                continue;
            };
            self.telemetry = frame
                .parse()
                .map(|telemetry| (now_ns, telemetry))
                .or(self.telemetry);
            for &index in &self.asking {
                if let Some(window) = &mut self.windows[index] {
                    window.status = window.status.or(frame.parse());
                    window.identity = window.identity.or(frame.parse());
                }
            }
        }
    }

    fn send(&mut self, message: &impl Message) {
        let frame: Vec<u8> = frame::encode(self.next_sequence(), message);
        self.twin.send(self.scenario.link, &frame);
    }

    fn next_sequence(&mut self) -> u8 {
        self.sequence = self.sequence.wrapping_add(1);
        self.sequence
    }
}
