//! The twin, held to the wall clock.

use std::thread;
use std::time::{Duration, Instant};

use plant::Event;
use rehearsal::scene;
use report::Pose;
use server::{Action, HeldPose, TwinInfo};
use twin::Link;

use super::baud::BaudSearch;
use crate::connect::Simulated;
use crate::note;

/// The twin advances by this much between two looks at the clients: one control tick.
const STEP: Duration = Duration::from_millis(2);
/// Time lost beyond this stays lost. Catching up would race the twin past its driver.
const MAX_LAG: Duration = Duration::from_millis(40);
const KEEP_EEPROM_EVERY: Duration = Duration::from_millis(100);
/// How fast the hand turns it on the spot.
const TURN_DEG_S: f64 = 45.0;
const TIPPED_DEG: f64 = 40.0;

pub struct RealTime {
    twin: Simulated,
    /// The moment that the twin has reached.
    reached: Instant,
    eeprom_kept: Instant,
    eeprom_failed: bool,
    search: BaudSearch,
}

impl RealTime {
    pub fn new(twin: Simulated) -> Self {
        let now = Instant::now();
        Self {
            twin,
            reached: now,
            eeprom_kept: now,
            eeprom_failed: false,
            search: BaudSearch::default(),
        }
    }

    /// A server is often ended by force, so `--eeprom` cannot wait for the end.
    fn keep_eeprom(&mut self) {
        self.eeprom_kept = Instant::now();
        let outcome = self.twin.write_eeprom();
        if let (Err(error), false) = (&outcome, self.eeprom_failed) {
            note!("The twin's settings are not being kept. {error}");
        }
        self.eeprom_failed = outcome.is_err();
    }
}

impl server::Robot for RealTime {
    fn write(&mut self, bytes: &[u8]) {
        let mut twin = self.twin.handle.lock();
        if let Some(baud) = self
            .search
            .sending(Duration::from_nanos(twin.now_ns()), bytes)
        {
            twin.set_usb_baud(baud);
        }
        twin.send(Link::Usb, bytes);
    }

    fn read(&mut self) -> Vec<u8> {
        self.reached += STEP + self.reached.elapsed().saturating_sub(MAX_LAG);
        thread::sleep(self.reached.saturating_duration_since(Instant::now()));
        if self.eeprom_kept.elapsed() >= KEEP_EEPROM_EVERY {
            self.keep_eeprom();
        }
        let mut twin = self.twin.handle.lock();
        twin.advance(STEP.as_secs_f64());
        let bytes: Vec<u8> = twin.received(Link::Usb).collect();
        self.search.received(&bytes);
        bytes
    }

    fn twin(&mut self) -> Option<&mut dyn server::Simulated> {
        Some(self)
    }
}

impl server::Simulated for RealTime {
    fn info(&self) -> TwinInfo {
        let twin = self.twin.handle.lock();
        TwinInfo {
            tier: if twin.measurements().is_some() {
                "image"
            } else {
                "native"
            },
            shape: scene::shape(twin.robot()),
        }
    }

    fn pose(&self) -> Pose {
        scene::pose(&self.twin.handle.lock())
    }

    fn act(&mut self, action: Action) {
        let mut twin = self.twin.handle.lock();
        match action {
            Action::Push { impulse_n_s } => twin.push(impulse_n_s),
            Action::Stand => twin.stand_up(),
            Action::Restart => twin.restart(),
            Action::Hold { pose } => {
                let pitch_deg = match pose {
                    HeldPose::Balanced => twin.robot().body.balance_point_deg,
                    HeldPose::Tipped => TIPPED_DEG,
                    _ => 0.0,
                };
                let turning = pose == HeldPose::Turning;
                let rate_deg_s = if turning { TURN_DEG_S } else { 0.0 };
                twin.apply(&Event::Turn { rate_deg_s });
                twin.apply(&Event::hold(pitch_deg));
                twin.apply(&if pose == HeldPose::Lifted {
                    Event::lift()
                } else {
                    Event::SetDown
                });
            }
        }
    }
}
