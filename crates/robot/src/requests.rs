//! Carries out requests, one a round.

use control::skid::Phase;
use protocol::codes::{Mode, Refusal};
use protocol::float::{is_between, is_beyond, is_same, is_zero};
use protocol::frame::VERSION;
use protocol::messages::{
    Arm, Baud, Done, Echo, Excite, FallData, Get, GetBaud, GetEcho, GetStatus, GetUp, Hello, Hold,
    Identity, MAX_MOVE, MOVE_M_S, MotorsOff, Move, MoveAt, Park, Ping, ReadFall, ReadPin, Refused,
    Revert, Save, SensorData, SensorRead, SensorRestart, SensorWrite, Servo, Set, SetPin,
    SetUpRadio, Spin, Status, Stop, Stream, Trial, Value,
};
use protocol::settings::{COUNT, Setting};
use protocol::wire::Message;

use crate::board::{Board, MAX_TRANSFER};
use crate::console::{MAX_REPLY, send_frame};
use crate::sensor::Served;
use crate::{Robot, black_box, noinit, storage};

pub(crate) type Result<T = ()> = core::result::Result<T, Refusal>;

pub(crate) fn require(condition: bool, otherwise: Refusal) -> Result {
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
        let console = &mut self.console;
        if !console.waiting || usize::from(board.send_room()) < MAX_REPLY + 2 {
            return;
        }
        let request = &console.request;
        let repeated = console.answered
            && request.kind() != Hello::KIND
            && request.sequence() == console.answered_sequence
            && request.checksum() == console.answered_checksum;
        if !repeated {
            console.answered_sequence = request.sequence();
            console.answered_checksum = request.checksum();
            console.answered = true;
            console.reply.begin::<Done>();
            if let Err(reason) = self.carry_out(board) {
                Refused::reason.write(self.console.reply.begin::<Refused>(), reason);
                // A request that was turned away for now may be tried again as it is.
                self.console.answered = reason != Refusal::Busy;
            }
            if self.sensor.is_serving() {
                self.console.answered = false;
                return;
            }
        }
        self.console.waiting = false;
        self.console.reply_due = true;
    }

    /// Checksums the reply, in a later tick than the one that made it.
    #[inline(never)]
    pub(crate) fn seal_reply(&mut self) -> &[u8] {
        self.console.reply.sealed(self.console.answered_sequence)
    }

    /// Sends it, later still.
    #[inline(always)]
    pub(crate) fn send_reply(&mut self, board: &mut impl Board) {
        if self.console.reply_due {
            self.console.reply_due = false;
            send_frame(board, self.seal_reply());
        }
    }

    #[inline(always)]
    pub(crate) fn request<M: Message>(&self) -> Result<M> {
        self.console.request.read().ok_or(Refusal::Unsupported)
    }

    /// The reply is `Done`, unless this writes another.
    #[inline(always)]
    fn carry_out(&mut self, board: &mut impl Board) -> Result {
        require(
            self.console.request.version() == VERSION,
            Refusal::Unsupported,
        )?;
        match self.console.request.kind() {
            Hello::KIND => self.identify(board),
            GetStatus::KIND => self.tell_status(),
            ReadFall::KIND => self.tell_fall(board)?,
            GetBaud::KIND => {
                Baud::baud.write(self.console.reply.begin::<Baud>(), self.radio.baud())
            }
            Stream::KIND => self.streams.choose(&self.request()?),
            Stop::KIND => self.halt(),
            MotorsOff::KIND => self.switch_motors_off(board),
            Hold::KIND => self.hold(board, false),
            Arm::KIND => self.arm(board),
            GetUp::KIND => self.get_up(board)?,
            Park::KIND => self.park(board)?,
            Move::KIND | MoveAt::KIND | Excite::KIND => self.manoeuvre()?,
            ReadPin::KIND | SetPin::KIND | Servo::KIND | Ping::KIND => self.reach_pin(board)?,
            GetEcho::KIND => {
                Echo::counts.write(self.console.reply.begin::<Echo>(), board.timed_pulse())
            }
            Spin::KIND => {
                require(self.mode == Mode::Held, Refusal::NotHeld)?;
                require(self.pins.are_given(), Refusal::NoPins)?;
                require(!self.spin.is_running(), Refusal::Busy)?;
                require(
                    self.spin.start(&self.request()?, &mut self.wheels),
                    Refusal::OutOfRange,
                )?;
            }
            Get::KIND | Set::KIND => self.reach_setting(board)?,
            Save::KIND | Revert::KIND | Trial::KIND => self.keep_or_revert()?,
            SensorRead::KIND | SensorWrite::KIND | SensorRestart::KIND => self.reach_sensor()?,
            SetUpRadio::KIND => {
                let name = self.console.request.bytes(SetUpRadio::name);
                self.radio.request(name.ok_or(Refusal::Unsupported)?);
            }
            _ => return Err(Refusal::Unsupported),
        }
        Ok(())
    }

    #[inline(always)]
    fn identify(&mut self, board: &impl Board) {
        let setup = &self.sensor.setup;
        Identity {
            major: const { version_part(env!("CARGO_PKG_VERSION_MAJOR")) },
            minor: const { version_part(env!("CARGO_PKG_VERSION_MINOR")) },
            patch: const { version_part(env!("CARGO_PKG_VERSION_PATCH")) },
            settings: COUNT as u8,
            stored: self.store.is_stored().into(),
            sensor_address: if setup.has_answered() {
                setup.address()
            } else {
                0
            },
            sensor_id: setup.id,
            restart: self.restart,
            radio: self.radio.state(),
            radio_found_at: self.radio.found_at(board),
            restarts: board.noinit() & noinit::RESTARTS,
        }
        .write(self.console.reply.begin::<Identity>());
    }

    #[inline(always)]
    fn tell_status(&mut self) {
        let mut status = [0; Status::LEN];
        self.write_status(&mut status);
        self.console
            .reply
            .begin::<Status>()
            .copy_from_slice(&status);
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
        storage::read(
            board,
            black_box::RECORD_AT + u16::from(offset),
            self.console.reply.begin::<FallData>(),
        );
        Ok(())
    }

    #[inline(always)]
    fn manoeuvre(&mut self) -> Result {
        require(self.mode == Mode::Balancing, Refusal::NotBalancing)?;
        require(self.balancer.skid.phase == Phase::Free, Refusal::Busy)?;
        if self.console.request.kind() == Excite::KIND {
            return require(self.excite.start(&self.request()?), Refusal::OutOfRange);
        }
        // A `MoveAt` begins with the fields of a `Move`.
        let Move { travel_m, turn_rad } = self.request()?;
        require(
            !is_beyond(travel_m, MAX_MOVE) && !is_beyond(turn_rad, MAX_MOVE),
            Refusal::OutOfRange,
        )?;
        let mut speed_m_s = None;
        if self.console.request.kind() == MoveAt::KIND {
            let speed = self.request::<MoveAt>()?.speed_m_s;
            require(is_between(speed, MOVE_M_S), Refusal::OutOfRange)?;
            speed_m_s = Some(speed);
        }
        self.forget_command();
        self.balancer
            .start_move(&self.store.settings, travel_m, turn_rad, speed_m_s);
        Ok(())
    }

    #[inline(always)]
    fn reach_setting(&mut self, board: &mut impl Board) -> Result {
        // A `Set` begins with the field of a `Get`.
        let Get { id } = self.request()?;
        require(usize::from(id) < COUNT, Refusal::Unsupported)?;
        if self.console.request.kind() == Set::KIND {
            self.set(board, id, self.request::<Set>()?.value)?;
        }
        let value = *self.store.setting(id);
        Value { id, value }.write(self.console.reply.begin::<Value>());
        Ok(())
    }

    #[inline(always)]
    fn set(&mut self, board: &mut impl Board, id: u8, value: f32) -> Result {
        require(storage::allows(board, id, value), Refusal::OutOfRange)?;
        require(!self.store.is_busy(), Refusal::Busy)?;
        if is_same(value, self.store.setting(id)) {
            return Ok(());
        }
        let live = storage::is_live(board, id);
        require(live || self.mode != Mode::Balancing, Refusal::NotHeld)?;
        self.store.set(id, value);
        if (Setting::Mounting.id()..=Setting::OffsetGz.id()).contains(&id) {
            self.restart_sensor();
        }
        // Whoever lets the robot start by itself vouches for its pins.
        let vouches = id == Setting::StartHeld.id() && is_zero(value);
        if vouches {
            self.store.set(Setting::PinsConfirmed.id(), 1.0);
        }
        if !live || (vouches && !self.pins.are_given()) {
            self.configure(board);
        }
        Ok(())
    }

    #[inline(always)]
    fn keep_or_revert(&mut self) -> Result {
        require(!self.store.is_busy(), Refusal::Busy)?;
        match self.console.request.kind() {
            Save::KIND => self.store.save(),
            Revert::KIND => self.store.revert(),
            _ => self.store.start_trial(self.request::<Trial>()?.seconds),
        }
        Ok(())
    }

    /// A transfer takes several turns, for which the sensor says that it is serving.
    #[inline(always)]
    fn reach_sensor(&mut self) -> Result {
        require(self.mode == Mode::Held, Refusal::NotHeld)?;
        let kind = self.console.request.kind();
        if kind == SensorRestart::KIND {
            self.restart_sensor();
            return Ok(());
        }
        // A write begins with the fields of a read.
        let SensorRead { register, len } = self.request()?;
        let data = if kind == SensorWrite::KIND {
            Some(
                self.console
                    .request
                    .bytes(SensorWrite::data)
                    .ok_or(Refusal::Unsupported)?,
            )
        } else {
            None
        };
        require((1..=MAX_TRANSFER as u8).contains(&len), Refusal::OutOfRange)?;
        match self.sensor.serve(register, len, data) {
            Served::Failed => return Err(Refusal::NoSensor),
            Served::Done(read) if data.is_none() => {
                self.console
                    .reply
                    .begin::<SensorData>()
                    .copy_from_slice(read);
            }
            Served::Done(_) | Served::Pending => {}
        }
        Ok(())
    }
}
