//! The middle of the bridge: the robot's bytes go to every client, and the clients' bytes go to
//! the robot as the seat rules.

use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use protocol::frame;
use protocol::messages::Stop;

use crate::messages::{Action, Driver, Notice, VERSION};
use crate::seat::{Decision, Seat};
use crate::socket::{ClientId, Outbox};
use crate::splitter::{Effect, Splitter};
use crate::{Robot, limits};

const POSE_EVERY: Duration = Duration::from_millis(14);
/// Sequence numbers for each client. The last of each block is kept for the hub.
const SEQUENCES: usize = 256 / limits::CLIENTS;
const OWN_SEQUENCE: u8 = 255;

/// What the connections tell the hub.
pub enum Event {
    Joined(ClientId, Outbox),
    Bytes(ClientId, Vec<u8>),
    Action(ClientId, Result<Action, String>),
    Left(ClientId),
}

struct Client {
    id: ClientId,
    outbox: Outbox,
    splitter: Splitter,
    /// Who it has been told is driving.
    told: Driver,
}

pub struct Hub<'a> {
    robot: &'a mut dyn Robot,
    clients: [Option<Client>; limits::CLIENTS],
    seat: Seat,
    posed_at: Instant,
    /// From the robot, and not yet passed on.
    heard: Vec<u8>,
}

impl<'a> Hub<'a> {
    pub fn new(robot: &'a mut dyn Robot) -> Self {
        Self {
            robot,
            clients: Default::default(),
            seat: Seat::default(),
            posed_at: Instant::now(),
            heard: Vec::new(),
        }
    }

    /// Does what is waiting, then gives the robot a few milliseconds.
    pub fn turn(&mut self, events: &Receiver<Event>) {
        for event in events.try_iter().take(limits::QUEUE) {
            self.handle(event);
        }
        if self.seat.expire(Instant::now()) {
            self.stop_robot();
        }
        self.announce_seat();
        self.heard.extend(self.robot.read());
        let due = self.posed_at.elapsed() >= POSE_EVERY;
        // A frame trickles in over several reads, and every message costs a phone some time.
        let whole = matches!(self.heard[..], [.., 1..=255, 0]);
        let bytes = if whole || due {
            std::mem::take(&mut self.heard)
        } else {
            Vec::new()
        };
        let pose = self.robot.twin().filter(|_| due).map(|twin| twin.pose());
        if due {
            self.posed_at = Instant::now();
        }
        for client in self.clients.iter().flatten() {
            if !bytes.is_empty() {
                client.outbox.bytes(&bytes);
            }
            if let Some(pose) = pose {
                client.outbox.tell(&Notice::Pose(pose));
            }
        }
    }

    /// Leaves the robot standing.
    pub fn finish(mut self) {
        self.stop_robot();
        self.robot.read();
    }

    fn handle(&mut self, event: Event) {
        match event {
            Event::Joined(id, outbox) => self.welcome(id, outbox),
            Event::Bytes(id, bytes) => {
                let pieces = self.client(id).map(|client| client.splitter.split(&bytes));
                for piece in pieces.unwrap_or_default() {
                    if self.allows(id, piece.effect, piece.sequence) {
                        self.robot.write(&piece.bytes);
                    }
                }
            }
            Event::Action(id, Ok(action)) => self.act(id, action),
            Event::Action(id, Err(reason)) => self.refuse(id, None, &reason),
            Event::Left(id) => {
                for slot in &mut self.clients {
                    slot.take_if(|client| client.id == id);
                }
                if self.seat.leave(id) {
                    self.stop_robot();
                }
            }
        }
    }

    fn client(&mut self, id: ClientId) -> Option<&mut Client> {
        self.clients
            .iter_mut()
            .flatten()
            .find(|client| client.id == id)
    }

    fn welcome(&mut self, id: ClientId, outbox: Outbox) {
        let Some(slot) = self.clients.iter().position(Option::is_none) else {
            return;
        };
        let first = slot * SEQUENCES;
        outbox.tell(&Notice::Welcome {
            version: VERSION,
            sequences: [first as u8, (first + SEQUENCES - 2) as u8],
            twin: self.robot.twin().map(|twin| twin.info()),
        });
        self.clients[slot] = Some(Client {
            id,
            outbox,
            splitter: Splitter::default(),
            told: Driver::Nobody,
        });
    }

    fn act(&mut self, id: ClientId, action: Action) {
        if self.robot.twin().is_none() {
            self.refuse(id, None, "This is a real robot: use your hands.");
        } else if self.client(id).is_some()
            && self.allows(id, Effect::Change, None)
            && let Some(twin) = self.robot.twin()
        {
            twin.act(action);
        }
    }

    /// Asks the seat, and tells whoever must know of its decision.
    fn allows(&mut self, id: ClientId, effect: Effect, sequence: Option<u8>) -> bool {
        match self.seat.ask(id, effect, Instant::now()) {
            Decision::Pass => true,
            Decision::Interrupt(driver) => {
                self.tell(driver, &Notice::Stopped);
                true
            }
            Decision::Refuse(reason) => {
                self.refuse(id, sequence, reason);
                false
            }
        }
    }

    fn refuse(&mut self, id: ClientId, sequence: Option<u8>, reason: &str) {
        self.tell(
            id,
            &Notice::Refused {
                sequence,
                reason: reason.to_owned(),
            },
        );
    }

    fn tell(&mut self, id: ClientId, notice: &Notice) {
        if let Some(client) = self.client(id) {
            client.outbox.tell(notice);
        }
    }

    fn announce_seat(&mut self) {
        for client in self.clients.iter_mut().flatten() {
            let driver = match self.seat.driver() {
                None => Driver::Nobody,
                Some(id) if id == client.id => Driver::You,
                Some(_) => Driver::Another,
            };
            if std::mem::replace(&mut client.told, driver) != driver {
                client.outbox.tell(&Notice::Seat { driver });
            }
        }
    }

    /// The robot does not carry out the same frame twice running, and the last stop may have been
    /// the last request. So two different ones go out, which also covers the loss of either.
    fn stop_robot(&mut self) {
        for sequence in [OWN_SEQUENCE - SEQUENCES as u8, OWN_SEQUENCE] {
            self.robot
                .write(&frame::encode::<_, Vec<u8>>(sequence, &Stop {}));
        }
    }
}
