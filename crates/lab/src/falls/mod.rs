//! Falls with a known cause, on which `diagnose` is measured.
//!
//! A fall counts only if the robot ends on the floor, and stays up through the same handling
//! without the fault.

mod plan;
mod score;
mod unlisted;
mod words;

use std::time::Duration;

use diagnose::Cause;
use link::Session;
use plant::Rng;
use pollster::FutureExt;
use population::family;
use protocol::codes::{Fault, Mode};
use protocol::messages::Drive;
use records::fall::Saved;
use records::recording::{Clock, Row};
use twin::{Crash, Firmware, Handle, Link, Reset, Setup, Twin};

use plan::Plan;
pub use score::{Score, Table};
pub use unlisted::Unlisted;

/// The builder acts on this grid. These count its steps from power-up.
const STEP: Duration = Duration::from_millis(100);
const DRIVES_FROM: u32 = 45;
const TURNS_BACK_EVERY: u32 = 30;
const FAULT_AT: u32 = 60;
const NUDGE_AT: u32 = 70;
const GIVES_UP_AT: u32 = 120;
/// Long enough to topple from upright, and for the record to be written.
const TOPPLING: Duration = Duration::from_millis(1500);
/// 50 rows a second, as `teeter monitor` records.
const TELEMETRY_PERIOD: u8 = 2;
const MOST_TRIES: u64 = 1000;

/// What is wrong with a robot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Known(Cause),
    Unlisted(Unlisted),
}

impl From<Cause> for Kind {
    fn from(cause: Cause) -> Self {
        Self::Known(cause)
    }
}

impl Kind {
    /// All that must be told from how the robot moved.
    pub fn all() -> impl Iterator<Item = Self> {
        let unlisted = Unlisted::SEEN.into_iter().chain(Unlisted::HELD_OUT);
        Cause::PHYSICAL
            .into_iter()
            .map(Self::Known)
            .chain(unlisted.map(Self::Unlisted))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Known(cause) => cause.name(),
            Self::Unlisted(unlisted) => unlisted.name(),
        }
    }

    /// The right answer; `None` is "not sure".
    pub fn cause(self) -> Option<Cause> {
        match self {
            Self::Known(cause) => Some(cause),
            Self::Unlisted(_) => None,
        }
    }

    /// Below 64.
    fn number(self) -> u64 {
        match self {
            Self::Known(cause) => cause as u64,
            Self::Unlisted(unlisted) => 32 + unlisted as u64,
        }
    }
}

/// A robot that has fallen.
pub struct Fallen {
    pub kind: Kind,
    /// The robot and its fault, in words.
    pub about: String,
    pub battery_wire: bool,
    /// How many robots were tried before this one fell.
    pub tries: u64,
    /// Its black box and its settings, as read over the link.
    pub saved: Saved,
    /// What `teeter monitor` would have recorded.
    pub rows: Vec<Row>,
    pub twin: Twin,
}

/// Gives random robots a fault of this kind until one falls. Odd seeds have a battery wire.
pub fn provoke(kind: impl Into<Kind>, seed: u64, firmware: &Firmware) -> Option<Fallen> {
    let (kind, battery_wire) = (kind.into(), seed % 2 == 1);
    (0..MOST_TRIES).find_map(|tries| {
        let seed = (seed.wrapping_mul(64) + kind.number()).wrapping_mul(MOST_TRIES);
        let seed = seed.wrapping_add(tries);
        let mut rng = Rng::new(!seed);
        let sound = Plan::sound(&mut rng, seed, battery_wire);
        let plan = sound.clone().with(kind, &mut rng);
        let mut trial = Trial::start(&plan, seed, &Firmware::Native)?;
        if !trial.falls(&plan, kind.cause()).ok()? {
            return None;
        }
        let mut control = Trial::start(&sound, seed, &Firmware::Native)?;
        if control.falls(&sound, None).ok()? {
            return None;
        }
        // The search is native, for speed. The fall must then happen on the tier that is asked for.
        if !matches!(firmware, Firmware::Native) {
            trial = Trial::start(&plan, seed, firmware)?;
            trial.falls(&plan, kind.cause()).ok().filter(|&fell| fell)?;
        }
        let saved = Saved {
            bytes: trial.session.read_fall().block_on().ok()?,
            settings: trial.session.settings().block_on().ok()?,
        };
        let twin = trial.twin.lock().clone();
        Some(Fallen {
            kind,
            about: format!("{}; {}", plan.fault, family::describe(&plan.robot)),
            battery_wire,
            tries,
            saved,
            rows: trial.rows,
            twin,
        })
    })
}

/// One robot, with a phone that drives and records it.
struct Trial {
    twin: Handle,
    session: Session,
    clock: Clock,
    rows: Vec<Row>,
}

impl Trial {
    fn start(plan: &Plan, seed: u64, firmware: &Firmware) -> Option<Self> {
        let setup = Setup {
            robot: plan.robot.clone(),
            firmware: firmware.clone(),
            seed,
            ..Setup::default()
        };
        let twin = Handle::new(Twin::new(&setup.with_settings(&plan.settings)));
        let mut session = Session::connect(twin.open(Link::Bluetooth))
            .block_on()
            .ok()?;
        session.stream(TELEMETRY_PERIOD, 0).block_on().ok()?;
        Some(Self {
            twin,
            session,
            clock: Clock::default(),
            rows: Vec::new(),
        })
    }

    /// Whether it began to balance, and ended on the floor.
    fn falls(&mut self, plan: &Plan, cause: Option<Cause>) -> link::Result<bool> {
        let first = (self.session.now().as_millis() / STEP.as_millis()) as u32;
        let mut balanced = false;
        for step in first..GIVES_UP_AT {
            self.act(plan, cause, step)?;
            self.wait(STEP)?;
            let last = self
                .rows
                .last()
                .map(|row| row.telemetry)
                .unwrap_or_default();
            balanced |= last.mode == Mode::Balancing;
            let stopped = last.mode != Mode::Balancing && last.fault != Fault::None;
            if stopped || self.twin.lock().state().lying {
                self.wait(TOPPLING)?;
                self.session.status().block_on()?;
                self.wait(STEP)?;
                return Ok(balanced && self.twin.lock().state().lying);
            }
        }
        Ok(false)
    }

    fn act(&mut self, plan: &Plan, cause: Option<Cause>, step: u32) -> link::Result<()> {
        if step == FAULT_AT {
            for &(setting, value) in &plan.changes {
                self.session.set(setting, value).block_on()?;
            }
            let mut twin = self.twin.lock();
            plan.events.iter().for_each(|event| twin.apply(event));
            match cause {
                Some(Cause::Hang) => twin.crash(Crash::Hang),
                Some(Cause::Panic) => twin.crash(Crash::Panic),
                Some(Cause::Reset) => twin.reset(Reset::Brownout),
                _ => {}
            }
        }
        if let Some(nudge) = plan.nudge.as_ref().filter(|_| step == NUDGE_AT) {
            self.twin.lock().apply(nudge);
        }
        let Some(driven) = step.checked_sub(DRIVES_FROM) else {
            return Ok(());
        };
        let way = [1.0, -1.0][(driven / TURNS_BACK_EVERY % 2) as usize];
        self.session
            .send(&Drive {
                speed_rad_s: (way * plan.drive_rad_s) as f32,
                steering_rad_s: 0.0,
            })
            .block_on()
    }

    fn wait(&mut self, duration: Duration) -> link::Result<()> {
        self.session.sleep(duration).block_on()?;
        for event in self.session.take_events() {
            if let link::Event::Telemetry(telemetry) = event {
                self.rows.push(self.clock.stamp(telemetry));
            }
        }
        Ok(())
    }
}
