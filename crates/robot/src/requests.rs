//! Carries out requests, one a round.

use control::math::exceeds;
use protocol::codes::{Mode, Refusal};
use protocol::frame::VERSION;
use protocol::messages::{
    Arm, Done, Excite, FallData, Get, GetStatus, Hello, Hold, Identity, MotorsOff, Move, ReadFall,
    Refused, Revert, Save, SensorData, SensorRead, SensorRestart, SensorWrite, Set, SetUpRadio,
    Spin, Status, Stop, Stream, Trial, Value,
};
use protocol::settings::Setting;
use protocol::wire::Message;

use crate::board::{Board, MAX_TRANSFER};
use crate::console::{MAX_REPLY, send_frame};
use crate::sensor::Served;
use crate::{Robot, black_box, keepsake, storage};

/// The longest move, in metres and in radians.
const MAX_MOVE: f32 = 100.0;

/// What became of a request that was not refused.
enum Outcome {
    Done,
    /// Its reply has been written.
    Replied,
    /// It needs another turn.
    Pending,
}

type Result<T = Outcome> = core::result::Result<T, Refusal>;

fn require(condition: bool, otherwise: Refusal) -> Result<()> {
    if condition { Ok(()) } else { Err(otherwise) }
}

const fn version_part(text: &str) -> u8 {
    match u8::from_str_radix(text, 10) {
        Ok(number) => number,
        Err(_) => u8::MAX,
    }
}

impl Robot {
    /// Once a round: answers the waiting request, if there is room for the reply.
    #[inline(always)]
    pub(crate) fn answer(&mut self, board: &mut impl Board) {
        let request = &self.console.request;
        if !request.waiting || usize::from(board.send_room()) < MAX_REPLY + 2 {
            return;
        }
        let mark = Some((request.sequence, request.checksum));
        if mark != self.console.answered || request.kind == Hello::KIND {
            let outcome = self.carry_out(board);
            match outcome {
                Ok(Outcome::Pending) => return,
                Ok(Outcome::Replied) => {}
                Ok(Outcome::Done) => self.reply(&Done {}),
                Err(reason) => self.reply(&Refused { reason }),
            }
            // A request that was turned away for now may be tried again as it is.
            self.console.answered = mark.filter(|_| !matches!(outcome, Err(Refusal::Busy)));
        }
        self.console.request.waiting = false;
        self.console.reply_due = true;
    }

    /// Sends the reply, in a later tick than the one that made it.
    #[inline(always)]
    pub(crate) fn send_reply(&mut self, board: &mut impl Board) {
        if core::mem::take(&mut self.console.reply_due) {
            send_frame(board, self.console.reply.sealed());
        }
    }

    #[inline(always)]
    fn reply<M: Message>(&mut self, message: &M) {
        self.console
            .reply
            .put(self.console.request.sequence, message);
    }

    #[inline(always)]
    fn request<M: Message>(&self) -> Result<M> {
        let request = &self.console.request;
        require(usize::from(request.len) >= M::LEN, Refusal::Unsupported)?;
        M::read(&request.payload).ok_or(Refusal::Unsupported)
    }

    #[inline(always)]
    fn carry_out(&mut self, board: &mut impl Board) -> Result {
        require(
            self.console.request.version == VERSION,
            Refusal::Unsupported,
        )?;
        match self.console.request.kind {
            Hello::KIND => return Ok(self.identify(board)),
            GetStatus::KIND => {
                let mut status = [0; Status::LEN];
                self.write_status(&mut status);
                self.console.reply.put_payload(
                    Status::KIND,
                    self.console.request.sequence,
                    &status,
                );
                return Ok(Outcome::Replied);
            }
            ReadFall::KIND => return self.tell_fall(board),
            Stream::KIND => self.streams.choose(&self.request()?),
            Stop::KIND => self.halt(),
            MotorsOff::KIND => self.hold(board, true),
            Hold::KIND => self.hold(board, false),
            Arm::KIND => self.arm(board),
            Move::KIND | Excite::KIND => self.manoeuvre()?,
            Spin::KIND => {
                require(self.mode == Mode::Held, Refusal::NotHeld)?;
                require(!self.spin.is_running(), Refusal::Busy)?;
                require(
                    self.spin.start(&self.request()?, &mut self.wheels),
                    Refusal::OutOfRange,
                )?;
            }
            Get::KIND => return self.tell_value(self.request::<Get>()?.id),
            Set::KIND => return self.set(board),
            Save::KIND | Revert::KIND | Trial::KIND => self.keep_or_revert()?,
            SensorRead::KIND | SensorWrite::KIND | SensorRestart::KIND => {
                return self.reach_sensor();
            }
            SetUpRadio::KIND => self.radio.request(&self.request::<SetUpRadio>()?.name),
            _ => return Err(Refusal::Unsupported),
        }
        Ok(Outcome::Done)
    }

    #[inline(always)]
    fn identify(&mut self, board: &impl Board) -> Outcome {
        let setup = &self.sensor.setup;
        self.reply(&Identity {
            major: const { version_part(env!("CARGO_PKG_VERSION_MAJOR")) },
            minor: const { version_part(env!("CARGO_PKG_VERSION_MINOR")) },
            patch: const { version_part(env!("CARGO_PKG_VERSION_PATCH")) },
            settings: protocol::settings::COUNT as u8,
            stored: self.store.is_stored().into(),
            sensor_address: if setup.has_answered() {
                setup.address()
            } else {
                0
            },
            sensor_id: setup.id,
            restart: board.restart(),
            radio: self.radio.state(),
            radio_found_at: self.radio.found_at(),
            restarts: board.keepsake() & keepsake::RESTARTS,
        });
        Outcome::Replied
    }

    #[inline(always)]
    fn tell_fall(&mut self, board: &mut impl Board) -> Result {
        let ReadFall { offset } = self.request()?;
        require(
            usize::from(offset) < protocol::fall::RECORD_BYTES,
            Refusal::OutOfRange,
        )?;
        require(
            board.eeprom_ready() && !self.black_box.is_writing(),
            Refusal::Busy,
        )?;
        let mut reply = FallData::default();
        storage::read(
            board,
            black_box::RECORD_AT + u16::from(offset),
            &mut reply.data,
        );
        self.reply(&reply);
        Ok(Outcome::Replied)
    }

    #[inline(always)]
    fn manoeuvre(&mut self) -> Result<()> {
        require(self.mode == Mode::Balancing, Refusal::NotBalancing)?;
        if self.console.request.kind == Excite::KIND {
            return require(self.excite.start(&self.request()?), Refusal::OutOfRange);
        }
        let Move { travel_m, turn_rad } = self.request()?;
        require(
            !exceeds(travel_m, MAX_MOVE) && !exceeds(turn_rad, MAX_MOVE),
            Refusal::OutOfRange,
        )?;
        self.command = control::Command::default();
        self.balancer
            .pilot
            .start_move(&self.store.settings, travel_m, turn_rad);
        Ok(())
    }

    #[inline(never)]
    fn tell_value(&mut self, id: u8) -> Result {
        let value = *self
            .store
            .settings
            .0
            .get(usize::from(id))
            .ok_or(Refusal::Unsupported)?;
        self.reply(&Value { id, value });
        Ok(Outcome::Replied)
    }

    #[inline(always)]
    fn set(&mut self, board: &impl Board) -> Result {
        let Set { id, value } = self.request()?;
        let range = board.range(id).ok_or(Refusal::Unsupported)?;
        require(range.allows(value), Refusal::OutOfRange)?;
        require(!self.store.is_busy(), Refusal::Busy)?;
        let changed = self.store.differs(id, value);
        require(
            range.live || !changed || self.mode != Mode::Balancing,
            Refusal::NotHeld,
        )?;
        if changed {
            self.store.set(id, value);
        }
        if changed && (Setting::Mounting.id()..=Setting::OffsetGz.id()).contains(&id) {
            self.restart_sensor();
        }
        if !range.live && changed {
            self.configure();
        }
        self.tell_value(id)
    }

    #[inline(always)]
    fn keep_or_revert(&mut self) -> Result<()> {
        require(!self.store.is_busy(), Refusal::Busy)?;
        match self.console.request.kind {
            Save::KIND => self.store.save(),
            Revert::KIND => self.store.revert(),
            _ => self.store.start_trial(self.request::<Trial>()?.seconds),
        }
        Ok(())
    }

    #[inline(always)]
    fn reach_sensor(&mut self) -> Result {
        require(self.mode == Mode::Held, Refusal::NotHeld)?;
        let kind = self.console.request.kind;
        if kind == SensorRestart::KIND {
            self.restart_sensor();
            return Ok(Outcome::Done);
        }
        // A write begins with the fields of a read.
        let SensorRead { register, len } = self.request()?;
        let data = if kind == SensorWrite::KIND {
            Some(self.request::<SensorWrite>()?.data)
        } else {
            None
        };
        require((1..=MAX_TRANSFER as u8).contains(&len), Refusal::OutOfRange)?;
        match self.sensor.serve(register, len, data.as_ref()) {
            Served::Pending => Ok(Outcome::Pending),
            Served::Failed => Err(Refusal::NoSensor),
            Served::Done(_) if data.is_some() => Ok(Outcome::Done),
            Served::Done(&data) => {
                self.reply(&SensorData { data });
                Ok(Outcome::Replied)
            }
        }
    }
}
