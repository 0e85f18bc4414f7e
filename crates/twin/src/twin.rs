//! The whole robot, and the builder beside it.

use std::any::Any;

use plant::params::Feed;
use plant::{Event, Plant, State};
use protocol::EEPROM_BYTES;

use crate::boot::{Boot, Cause, Flash};
use crate::{
    Bootloader, Chip, Crash, Link, Measurements, Probe, Release, Reset, Setup, Steps, Violation,
    World, nanoseconds, seconds,
};

/// The hand and the supply are looked at on this grid, however the calls divide time.
const SLICE_NS: u64 = 1_000_000;
/// How long a power cycle leaves everything off.
const OFF_NS: u64 = 300_000_000;
/// The UNO's fuses set the brown-out detector to 2.7 V.
const BROWNOUT_V: f64 = 2.7;
/// How long the hand that is to stand a robot up waits for it to finish falling.
const FALL_NS: u64 = 3_000_000_000;
/// How long the hand then takes.
const STAND_UP_S: f64 = 1.0;
/// Sketches often give a few steps as they set their pins and timers up.
const STRAY_STEPS: u64 = 4;

/// Who has the chip.
#[derive(Clone, Debug)]
enum Stage {
    /// Everything is switched off until then.
    Off {
        until_ns: u64,
    },
    /// The board starts as soon as the supply allows.
    Stopped,
    Booting(Boot),
    Running,
    /// The flash holds nothing that the chip can run.
    Blank,
}

/// A simulated robot. A clone goes on from the same state, so a search can settle once and branch.
#[derive(Clone)]
pub struct Twin {
    world: World,
    chip: Box<dyn Chip>,
    bootloader: Bootloader,
    flash: Flash,
    runnable: bool,
    stage: Stage,
    feed: Feed,
    release: Release,
    /// Steps before this time do not make the hand let go.
    steady_from_ns: u64,
    /// Nor do this many at the start.
    stray_steps: u64,
    /// If the robot reaches the floor before this time, the hand stands it up.
    fall_awaited_until_ns: u64,
    /// Whether the hand is standing it up.
    raising: bool,
}

impl Twin {
    /// A robot that has just been switched on, in the builder's hand.
    pub fn new(setup: &Setup) -> Self {
        Self::with_chip(setup, setup.chip())
    }

    /// The same, with a chip of the caller's making.
    pub fn with_chip(setup: &Setup, mut chip: Box<dyn Chip>) -> Self {
        let mut plant = Plant::with_time_step(&setup.robot, setup.seed, setup.step_ns);
        plant.apply(&Event::Slope {
            angle_deg: setup.slope_deg,
        });
        plant.place(setup.pitch_deg + setup.robot.body.let_go_lean_deg);
        *chip.eeprom_mut() = setup.eeprom;
        Self {
            world: World::new(plant),
            chip,
            bootloader: setup.bootloader,
            flash: Flash::new((!setup.blank_flash).then(|| setup.firmware.image().flash())),
            runnable: true,
            stage: Stage::Stopped,
            feed: setup.robot.power.feed,
            release: setup.release,
            steady_from_ns: 0,
            stray_steps: if setup.firmware.is_ours() {
                0
            } else {
                STRAY_STEPS
            },
            fall_awaited_until_ns: 0,
            raising: false,
        }
    }

    /// Lets this many seconds pass.
    pub fn advance(&mut self, duration_s: f64) {
        self.advance_to(self.now_ns().saturating_add(nanoseconds(duration_s)));
    }

    /// Lets time pass until `time_ns`. An earlier time does nothing.
    pub fn advance_to(&mut self, time_ns: u64) {
        while self.now_ns() < time_ns {
            let now_ns = self.now_ns();
            if now_ns.is_multiple_of(SLICE_NS) {
                self.tend_chip();
                self.tend_hand();
            }
            let until_ns = time_ns.min((now_ns / SLICE_NS + 1) * SLICE_NS);
            if matches!(self.stage, Stage::Running) {
                self.chip.run_until(until_ns, &mut self.world);
            }
            self.world.plant.advance_to(until_ns);
            if self.chip.take_watchdog_reset() {
                self.world.release_pins();
                self.boot(Cause::Watchdog);
            }
            if let Some(early) = self.world.plant.take_early_use() {
                self.world
                    .violate(until_ns, "sensor_not_awake", || early.to_string());
            }
        }
    }

    fn tend_chip(&mut self) {
        let now_ns = self.now_ns();
        let supplied = self.world.plant.logic_v() >= BROWNOUT_V;
        let ready = match &mut self.stage {
            Stage::Off { until_ns } if now_ns >= *until_ns => return self.switch_on(),
            Stage::Stopped if supplied => return self.boot(Cause::Supply),
            Stage::Off { .. } | Stage::Stopped => false,
            _ if !supplied => return self.reset(Reset::Brownout),
            Stage::Booting(boot) => boot.run(&mut self.flash, &mut *self.chip, &mut self.world),
            Stage::Blank => false,
            Stage::Running => return,
        };
        if !matches!(self.stage, Stage::Booting(_)) {
            while self.world.receive(now_ns).is_some() {}
        }
        if ready {
            self.start_program();
        }
    }

    fn boot(&mut self, cause: Cause) {
        self.stage = Stage::Booting(Boot::new(self.bootloader, cause, self.now_ns()));
    }

    fn start_program(&mut self) {
        if let Some(flash) = self.flash.take_change() {
            self.runnable = self.chip.load(flash);
        }
        self.stage = Stage::Blank;
        if self.runnable {
            self.stage = Stage::Running;
            self.chip.start(&mut self.world);
        }
    }

    fn tend_hand(&mut self) {
        if self.raising && self.now_ns() >= self.steady_from_ns {
            // Once it is up and at rest, the hand follows the wheels again.
            let release = self.release;
            self.apply(&Event::hold(self.standing_deg()));
            self.release = release;
        }
        if self.now_ns() < self.fall_awaited_until_ns && self.is_down() {
            self.take_and_stand();
        }
        let stepped =
            |steps: &Steps| steps.count > self.stray_steps && steps.last_ns >= self.steady_from_ns;
        let due = match self.release {
            Release::FirstStep => self.world.steps.iter().any(stepped),
            Release::At(at_s) => self.now_s() >= at_s,
            Release::Never => false,
        };
        if due {
            self.apply(&Event::LetGo);
        }
    }

    fn switch_on(&mut self) {
        let plant = &mut self.world.plant;
        let connected = plant.radio().connected();
        plant.apply(&Event::Power { feed: self.feed });
        plant.apply(&Event::SensorReset);
        plant.apply(&Event::RadioReset);
        plant.apply(&Event::RadioConnected(connected));
        self.stage = Stage::Stopped;
    }

    /// A push, a move of the hand or a fault. It must have passed [`Event::validate`]. After any
    /// move of the hand, the hand stays until it is told to let go.
    pub fn apply(&mut self, event: &Event) {
        match event {
            Event::Hold { .. } | Event::Turn { .. } | Event::Lift { .. } | Event::LetGo => {
                (self.release, self.fall_awaited_until_ns) = (Release::Never, 0);
                self.raising = false;
            }
            // Fingers that take over from the grip let go when it would have.
            Event::Fingers => (self.fall_awaited_until_ns, self.raising) = (0, false),
            Event::Power { feed } => self.feed = *feed,
            _ => {}
        }
        self.world.plant.apply(event);
    }

    /// The standard push. Positive is forward.
    pub fn push(&mut self, impulse_n_s: f64) {
        self.apply(&Event::push(impulse_n_s));
    }

    /// The hand brings the robot to its balance point on the floor, in a second, and from then on
    /// lets go as soon as the wheels step.
    ///
    /// It does not grab a robot that is on its feet with its program running: the wheels would
    /// fight the hand, and our firmware would take that for being picked up. Such a robot is left
    /// alone, unless it reaches the floor within three seconds.
    pub fn stand_up(&mut self) {
        if matches!(self.stage, Stage::Running) && !self.state().held && !self.is_down() {
            self.fall_awaited_until_ns = self.now_ns() + FALL_NS;
        } else {
            self.take_and_stand();
        }
    }

    fn is_down(&self) -> bool {
        let state = self.state();
        state.lying || state.on_skid
    }

    /// Where the hand believes that the robot balances.
    fn standing_deg(&self) -> f64 {
        let body = &self.robot().body;
        body.balance_point_deg + body.let_go_lean_deg
    }

    fn take_and_stand(&mut self) {
        self.apply(&Event::Hold {
            pitch_deg: self.standing_deg(),
            over_s: STAND_UP_S,
            tremor_deg: 0.0,
            // One that has just fallen would coast on, which its sensor cannot tell from rest.
            firm: true,
        });
        self.apply(&Event::Turn { rate_deg_s: 0.0 });
        self.apply(&Event::SetDown);
        self.steady_from_ns = self.now_ns() + nanoseconds(STAND_UP_S);
        (self.release, self.raising) = (Release::FirstStep, true);
    }

    /// Changes when the hand lets go. Only steps from now on count.
    pub fn set_release(&mut self, release: Release) {
        (self.release, self.steady_from_ns) = (release, self.now_ns());
    }

    /// Resets the board alone: the sensor and the module keep their state.
    pub fn reset(&mut self, cause: Reset) {
        if matches!(self.stage, Stage::Off { .. }) {
            return;
        }
        self.chip.stop(cause, &mut self.world);
        self.world.release_pins();
        match (cause, &self.stage) {
            (Reset::Power, _) => self.stage = Stage::Stopped,
            (_, Stage::Booting(boot)) if boot.is_looping() => {}
            (Reset::Button, _) => self.boot(Cause::Pin),
            (Reset::Brownout, _) => self.stage = Stage::Stopped,
        }
    }

    /// Switches everything off, and on again 0.3 s later. A phone that was connected reconnects.
    pub fn power_cycle(&mut self) {
        self.switch_off(Reset::Power);
    }

    /// The same, and the hand stands it up, unless it rests on its skid.
    pub fn restart(&mut self) {
        self.power_cycle();
        if !self.state().on_skid {
            self.stand_up();
        }
    }

    /// A power cycle that the chip's RAM outlives, as a real one's may for seconds.
    pub fn quick_power_cycle(&mut self) {
        self.switch_off(Reset::Brownout);
    }

    fn switch_off(&mut self, felt_as: Reset) {
        self.reset(felt_as);
        self.world.plant.apply(&Event::Power { feed: Feed::Usb });
        self.stage = Stage::Off {
            until_ns: self.now_ns() + OFF_NS,
        };
    }

    /// Makes a running program go wrong.
    pub fn crash(&mut self, crash: Crash) {
        if matches!(self.stage, Stage::Running) {
            self.chip.crash(crash, &mut self.world);
        }
    }

    /// The host or the phone sends. The bytes then take their time on the way.
    pub fn send(&mut self, link: Link, bytes: &[u8]) {
        let now_ns = self.now_ns();
        match link {
            Link::Usb => self.world.usb.send(now_ns, bytes),
            Link::Bluetooth => self.radio().from_phone(now_ns, bytes),
        }
    }

    /// Takes the bytes that have reached the host or the phone.
    pub fn received(&mut self, link: Link) -> impl Iterator<Item = u8> + '_ {
        let now_ns = self.now_ns();
        std::iter::from_fn(move || match link {
            Link::Usb => self.world.usb.next_for_host(),
            Link::Bluetooth => self.radio().to_phone(now_ns),
        })
    }

    /// Sets the host's rate on USB.
    pub fn set_usb_baud(&mut self, baud: u32) {
        self.world.usb.baud = baud;
    }

    /// The time since the run began. No reset restarts it.
    pub fn now_ns(&self) -> u64 {
        self.world.now_ns()
    }

    /// The same in seconds.
    pub fn now_s(&self) -> f64 {
        seconds(self.now_ns())
    }

    /// The truth, which the firmware never sees.
    pub fn state(&self) -> State {
        self.world.plant.state()
    }

    /// The robot as it was built.
    pub fn robot(&self) -> &plant::Params {
        self.world.plant.params()
    }

    /// The Bluetooth module.
    pub fn radio(&mut self) -> &mut plant::Radio {
        self.world.plant.radio()
    }

    /// Whether D13 is lit.
    pub fn led(&self) -> bool {
        self.world.led
    }

    /// The pulses that the chip has sent to the left wheel's driver, and to the right's.
    pub fn steps(&self) -> [Steps; 2] {
        let [a, b] = self.world.steps;
        if self.robot().wiring.swapped {
            [b, a]
        } else {
            [a, b]
        }
    }

    /// What the chip has done to a pin, by its Arduino number.
    pub fn probe(&self, pin: u8) -> Probe {
        self.world.probes[usize::from(pin)]
    }

    /// The true distance from the sonar to what it would hear.
    pub fn sonar_range_m(&self) -> Option<f64> {
        self.world.plant.sonar_range_m()
    }

    pub fn eeprom(&self) -> &[u8; EEPROM_BYTES] {
        self.chip.eeprom()
    }

    /// The first breach of each rule so far.
    pub fn violations(&self) -> &[Violation] {
        &self.world.violations
    }

    /// The flash, as far as the bootloader's stand-in has written it.
    pub fn flash(&self) -> &[u8] {
        self.flash.bytes()
    }

    /// Whether the wheels' drivers have had more than the stray steps of a sketch's start-up.
    pub fn has_stepped(&self) -> bool {
        self.world
            .steps
            .iter()
            .any(|steps| steps.count > self.stray_steps)
    }

    /// For an image that does not move the wheels: what it is waiting for, and its last serial
    /// output. It takes a second or so, and leaves the twin as it is.
    pub fn waiting_for(&self) -> Option<String> {
        match &self.stage {
            Stage::Running => self.chip.waiting_for(&self.world),
            Stage::Booting(boot) if boot.is_looping() => {
                Some("The watchdog keeps resetting the old Nano's bootloader.".to_owned())
            }
            Stage::Booting(_) => {
                let mut later = self.clone();
                later.start_program();
                later.waiting_for()
            }
            Stage::Blank => Some("The flash holds no program that this tier can run.".to_owned()),
            Stage::Off { .. } | Stage::Stopped => Some("The board has no power.".to_owned()),
        }
    }

    /// For an image whose UART is at another rate than the module's: a sentence that says so.
    pub fn why_deaf(&mut self) -> Option<String> {
        let baud = self.radio().baud();
        self.chip.why_deaf(baud)
    }

    /// `None` on the native tier.
    pub fn measurements(&self) -> Option<Measurements> {
        self.chip.measurements()
    }

    /// The chip, if it is a `C`.
    pub fn chip<C: Chip>(&mut self) -> Option<&mut C> {
        (&mut *self.chip as &mut dyn Any).downcast_mut()
    }
}
