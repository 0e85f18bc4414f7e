//! The MPU-6050 and its clones: one sample in each tick, or the knowledge that there is none.

mod readings;
mod setup;

use protocol::codes::Fault;
use protocol::settings::Settings;
use protocol::{ACCEL_COUNTS_PER_G, GYRO_COUNTS_PER_DEG_S};

use crate::board::{Board, BusError, Lane, MAX_TRANSFER, Transfer};
use crate::counters::{count, count_byte, cycle};
pub use readings::Readings;
pub use setup::Memory;
use setup::Setup;

/// Accelerometer X, Y and Z, temperature, gyro X, Y and Z, in the chip's axes.
pub type Sample = [i16; 7];

const ACCEL_XOUT_H: u8 = 0x3B;
const TEMPERATURE: usize = 3;
/// Ticks without a sample until the robot gives up: 0.25 s, enough for a sensor to be reset and
/// woken again.
const BLIND_TICKS: u8 = 125;
/// So many identical samples in a row mean that the sensor has stopped: a live one is noisy.
/// Setting it up again takes 0.1 s, so a shorter pause is better waited out.
const STALE_TICKS: u8 = 20;
/// No push changes a reading by this much in one tick; a corrupt byte does.
const ACCEL_JUMP: u16 = (3.0 * ACCEL_COUNTS_PER_G) as u16;
const GYRO_JUMP: u16 = (120.0 * GYRO_COUNTS_PER_DEG_S) as u16;
/// A jump that lasts so long is real. That is longer than a check of the sensor's ranges takes,
/// because a clone that has been reset goes on sampling, eight times too large.
const JUMP_TICKS: u8 = 5;
/// An axis that has kept one value while the others changed this many times is stuck.
const STUCK_SAMPLES: u8 = 64;
/// A bit for each axis.
const AXES: u8 = 0b11_1111;
/// A set-up from the sensor's reset may take this many times as long as a gap: 2 s.
const COLD_PATIENCE: u8 = 8;

/// Whose transfer is on the errand lane.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Errand {
    #[default]
    Nobody,
    Setup,
    /// The host's, waiting for its turn.
    HostAsked,
    Host,
    HostDone,
    HostFailed,
}

/// What a sample's axes show.
#[derive(Clone, Debug, Default)]
struct Findings {
    /// A bit for each that differs from the last sample.
    changed: u8,
    /// Whether they are not all the same.
    varied: bool,
    clipped: bool,
    jumped: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Sensor {
    pub bus_errors: u16,
    pub clipped: u16,
    pub setup: Setup,
    errand: Errand,
    /// Whether the host has borrowed the sensor.
    lent: bool,
    sampling: bool,
    fresh: bool,
    /// The ticks since [`Self::take_gap`] that had no sample.
    missed: u8,
    /// Whether the last failure was the bus's rather than the data's.
    silent: bool,
    /// Whether the bus is to be cleared.
    jammed: bool,
    fault: Fault,
    /// Rises with each missing sample and falls with each good one.
    blind_ticks: u8,
    stale_ticks: u8,
    jump_ticks: u8,
    cold_ticks: u8,
    /// The axes that have changed in the last `watched` samples.
    lively: u8,
    watched: u8,
    stuck: bool,
    findings: Findings,
    raw: Sample,
    good: Sample,
    /// The next transfer to queue, and the last errand's result.
    transfer: Transfer,
}

impl Sensor {
    /// Takes the sensor back, and sets it up from its reset.
    pub fn restart(&mut self) {
        self.setup.restart();
        self.lent = false;
        self.blind_ticks = 0;
    }

    /// Collects this tick's sample.
    #[inline(never)]
    pub fn poll(&mut self, board: &mut impl Board) {
        self.fresh = false;
        if !self.sampling {
            return;
        }
        match board.collect(Lane::Sample) {
            Ok(data) => self.fresh = self.examine(data) && self.setup.is_done() && !self.lent,
            Err(error) => self.fail(error),
        }
    }

    /// Later in the tick: collects the last errand, and queues the next transfers.
    #[inline(always)]
    pub fn tend(&mut self, board: &mut impl Board, settings: &Settings) {
        self.finish_errand(board);
        // Not sooner: on top of an overdue read, it would make the steps miss their handover.
        if core::mem::take(&mut self.jammed) {
            board.clear_bus();
        }
        self.keep_score();
        self.transfer.address = self.setup.address();
        let queued = match self.errand {
            Errand::HostAsked => Errand::Host,
            Errand::Nobody if !self.lent && self.setup.next(settings, &mut self.transfer) => {
                Errand::Setup
            }
            _ => Errand::Nobody,
        };
        if queued != Errand::Nobody {
            self.errand = queued;
            board.queue(Lane::Errand, &self.transfer);
        }
        self.sampling = self.setup.is_done() || self.lent;
        if self.sampling {
            let transfer = &mut self.transfer;
            (transfer.register, transfer.len) = (ACCEL_XOUT_H, size_of::<Sample>() as u8);
            transfer.write = false;
            board.queue(Lane::Sample, transfer);
        }
    }

    #[inline(never)]
    fn fail(&mut self, error: BusError) {
        self.silent = true;
        if error == BusError::Stuck {
            self.jammed = true;
        }
        if self.setup.has_answered() {
            count(&mut self.bus_errors);
        }
    }

    #[inline(always)]
    fn finish_errand(&mut self, board: &mut impl Board) {
        if !matches!(self.errand, Errand::Setup | Errand::Host) {
            return;
        }
        let result = board
            .collect(Lane::Errand)
            .map(|data| self.transfer.data = *data);
        if let Err(error) = result {
            self.fail(error);
        }
        self.errand = match (self.errand, result.is_ok()) {
            (Errand::Host, true) => Errand::HostDone,
            (Errand::Host, false) => Errand::HostFailed,
            (_, done) => {
                self.silent &= !done || self.sampling;
                self.setup.finish(done.then_some(&self.transfer.data));
                Errand::Nobody
            }
        };
    }

    /// Reads the sample that has just come, and says whether to believe it.
    #[inline(always)]
    fn examine(&mut self, data: &[u8; MAX_TRANSFER]) -> bool {
        self.silent = false;
        self.findings = Findings::default();
        let [ax, ay, az, temperature, gx, gy, gz, _] = data.as_chunks().0 else {
            return false;
        };
        self.inspect(0, ax);
        self.inspect(1, ay);
        self.inspect(2, az);
        self.raw[TEMPERATURE] = i16::from_be_bytes(*temperature);
        self.inspect(4, gx);
        self.inspect(5, gy);
        self.inspect(6, gz);
        let findings = &self.findings;
        if findings.clipped {
            count(&mut self.clipped);
        }
        if findings.jumped {
            count_byte(&mut self.jump_ticks);
        } else {
            self.jump_ticks = 0;
        }
        if findings.changed == 0 {
            count_byte(&mut self.stale_ticks);
            return false;
        }
        self.stale_ticks = 0;
        self.lively |= findings.changed;
        self.watched += 1;
        if !findings.varied
            || findings.clipped
            || self.stuck
            || (1..=JUMP_TICKS).contains(&self.jump_ticks)
        {
            return false;
        }
        self.good = self.raw;
        true
    }

    /// Takes one axis of the sample, in order.
    #[inline(never)]
    fn inspect(&mut self, index: u8, word: &[u8; 2]) {
        let (first, findings) = (self.raw[0], &mut self.findings);
        let (Some(raw), Some(good)) = (
            self.raw.get_mut(usize::from(index)),
            self.good.get(usize::from(index)),
        ) else {
            return;
        };
        let value = i16::from_be_bytes(*word);
        findings.changed = findings.changed << 1 | u8::from(value != *raw);
        *raw = value;
        if index > 0 && value != first {
            findings.varied = true;
        }
        if value == i16::MAX || value == i16::MIN {
            findings.clipped = true;
        }
        let jump = if usize::from(index) < TEMPERATURE {
            ACCEL_JUMP
        } else {
            GYRO_JUMP
        };
        if value.abs_diff(*good) > jump {
            findings.jumped = true;
        }
    }

    #[inline(always)]
    fn keep_score(&mut self) {
        if self.watched >= STUCK_SAMPLES {
            // The host may have filtered the noise away.
            self.stuck = self.lively != AXES && !self.lent;
            (self.lively, self.watched) = (0, 0);
            if self.stuck {
                // It has been believed for too long already.
                self.blind_ticks = BLIND_TICKS;
            }
        }
        if !self.fresh {
            count_byte(&mut self.missed);
            self.setup.suspect();
        }
        if self.fresh {
            if self.blind_ticks > 2 {
                self.blind_ticks -= 2;
            } else {
                (self.blind_ticks, self.fault) = (0, Fault::None);
            }
        } else if self.blind_ticks < BLIND_TICKS {
            let overdue = cycle(&mut self.cold_ticks, COLD_PATIENCE);
            if !self.lent && (overdue || self.silent || !self.setup.is_cold()) {
                self.blind_ticks += 1;
            }
        } else if self.silent {
            self.fault = Fault::SensorSilent;
        } else if self.fault == Fault::None {
            self.fault = Fault::SensorFrozen;
        }
        let failed = self.fault != Fault::None;
        if self.stale_ticks >= STALE_TICKS || (failed && self.silent) {
            self.stale_ticks = 0;
            self.setup.revive(failed);
        }
    }

    /// Whether this tick has a sample.
    pub fn is_fresh(&self) -> bool {
        self.fresh
    }

    /// Whether more than one tick since the last call had none. For one, the sample before will do.
    pub fn take_gap(&mut self) -> bool {
        core::mem::take(&mut self.missed) > 1
    }

    /// The last sample that was believed.
    pub fn sample(&self) -> &Sample {
        &self.good
    }

    /// The last sample that was read, while they keep coming.
    pub fn raw(&self) -> Option<&Sample> {
        (self.sampling && !self.silent).then_some(&self.raw)
    }

    pub fn fault(&self) -> Option<Fault> {
        (self.fault != Fault::None).then_some(self.fault)
    }

    pub fn is_lent(&self) -> bool {
        self.lent
    }

    /// Whether a transfer for the host is under way.
    pub fn is_serving(&self) -> bool {
        !matches!(self.errand, Errand::Nobody | Errand::Setup)
    }

    /// Runs a transfer for the host, over several calls. Writing borrows the sensor.
    #[inline(always)]
    pub fn serve(
        &mut self,
        register: u8,
        len: u8,
        data: Option<&[u8; MAX_TRANSFER]>,
    ) -> Served<'_> {
        match self.errand {
            Errand::HostDone => {
                self.errand = Errand::Nobody;
                return Served::Done(&self.transfer.data);
            }
            Errand::HostFailed => {
                self.errand = Errand::Nobody;
                return Served::Failed;
            }
            Errand::HostAsked | Errand::Host => return Served::Pending,
            // The set-up repeats a step whose result it never hears.
            Errand::Nobody | Errand::Setup => self.errand = Errand::HostAsked,
        }
        let transfer = &mut self.transfer;
        (transfer.register, transfer.len, transfer.write) = (register, len, data.is_some());
        if let Some(data) = data {
            transfer.data = *data;
            self.lent = true;
        }
        Served::Pending
    }
}

/// How far a transfer for the host has come.
pub enum Served<'a> {
    Pending,
    Done(&'a [u8; MAX_TRANSFER]),
    Failed,
}
