//! One client drives at a time, and any may stop the robot.

use std::time::Instant;

use crate::limits::{DRIVER_SILENCE, SEAT_KEPT};
use crate::socket::ClientId;
use crate::splitter::Effect;

/// What becomes of a client's command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decision {
    Pass,
    /// Pass it on, and tell this driver that it has been stopped.
    Interrupt(ClientId),
    Refuse(&'static str),
}

#[derive(Clone, Copy, Debug)]
struct Driver {
    id: ClientId,
    commanded_at: Instant,
    /// It has set the robot moving since the server last stopped it.
    moved: bool,
    /// Another client pressed stop. Without this the driver's next `Drive` would undo that.
    must_let_go: bool,
}

/// The driver's seat. The first client to command the robot takes it.
#[derive(Debug, Default)]
pub struct Seat(Option<Driver>);

impl Seat {
    pub fn driver(&self) -> Option<ClientId> {
        self.0.map(|driver| driver.id)
    }

    /// Rules on a command from the client `id`.
    pub fn ask(&mut self, id: ClientId, effect: Effect, now: Instant) -> Decision {
        match (effect, &mut self.0) {
            (Effect::Halt, Some(driver)) if driver.id != id => {
                driver.must_let_go = true;
                Decision::Interrupt(driver.id)
            }
            (Effect::Question | Effect::Halt, _) => Decision::Pass,
            (_, Some(driver)) if driver.id != id => Decision::Refuse("Someone else is driving."),
            (Effect::Subscription, _) => Decision::Pass,
            (_, seat) => {
                let driver = seat.get_or_insert(Driver {
                    id,
                    commanded_at: now,
                    moved: false,
                    must_let_go: false,
                });
                driver.commanded_at = now;
                driver.must_let_go &= effect != Effect::Rest;
                if effect == Effect::Motion && driver.must_let_go {
                    return Decision::Refuse(
                        "Someone else pressed stop. Let go, then drive again.",
                    );
                }
                driver.moved |= effect == Effect::Motion;
                Decision::Pass
            }
        }
    }

    /// The client `id` has gone. Returns whether the robot must be stopped.
    pub fn leave(&mut self, id: ClientId) -> bool {
        self.0
            .take_if(|driver| driver.id == id)
            .is_some_and(|driver| driver.moved)
    }

    /// Lets time pass. Returns whether the robot must be stopped.
    ///
    /// The robot has a timeout of its own, but a setting can make that a minute long, and other
    /// clients' questions keep a `Move` alive.
    pub fn expire(&mut self, now: Instant) -> bool {
        let Some(driver) = &mut self.0 else {
            return false;
        };
        let silence = now - driver.commanded_at;
        let must_stop = silence >= DRIVER_SILENCE && std::mem::take(&mut driver.moved);
        if silence >= SEAT_KEPT {
            self.0 = None;
        }
        must_stop
    }
}
