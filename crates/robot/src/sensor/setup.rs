//! Finds the sensor, sets it up, and keeps checking that it stays so: one transfer at a time.

use protocol::float::whole;
use protocol::settings::{Setting, Settings, UNSET};

use crate::board::{MAX_TRANSFER, Transfer};
use crate::counters::count;

const ADDRESS: u8 = 0x68;
const WHO_AM_I: u8 = 0x75;
/// What the MPU-6050 answers there. Any other chip is taken for one of the MPU-6500's family.
const MPU_6050: u8 = 0x68;

const PWR_MGMT_1: u8 = 0x6B;
const DEVICE_RESET: u8 = 0x80;
/// Awake, and clocked by the X gyro.
const AWAKE: u8 = 0x01;

const SMPLRT_DIV: u8 = 0x19;
/// From there on: 1 kHz; the 188 Hz filter, which delays by 1.9 ms; ±2000 °/s; ±16 g. At these
/// ranges no push clips, and the sensor's noise is still larger than a count.
const CONFIGURATION: [u8; 4] = [0, 1, 0x18, 0x18];
/// The 6500 family filters its accelerometer apart.
const ACCEL_CONFIG_2: u8 = 0x1D;

/// 110 ms: a sensor wants 100 after power-on or a reset.
const START_TICKS: u8 = 55;
/// The gyro's start-up: 60 ms, or 100 for a clone.
const GYRO_TICKS: u8 = 30;
const CLONE_GYRO_TICKS: u8 = 50;
/// The configuration is read back ten times a second, and at once if a sample looks wrong.
const CHECK_TICKS: u8 = 49;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Step {
    #[default]
    Identify,
    /// Only if its memory is asked about.
    Inspect,
    Reset,
    Wake,
    Configure,
    CheckAwake,
    CheckConfigured,
    FilterClone,
    /// Before each write, and after it until it has held.
    ReadOffset,
    WriteOffset,
    WarmUp,
    Watch,
}

/// Whether the sensor, before its first set-up, still had the configuration of an earlier run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Memory {
    #[default]
    Unasked,
    Asked,
    Kept,
    Lost,
}

#[derive(Clone, Debug, Default)]
pub struct Setup {
    pub memory: Memory,
    /// Times that the sensor lost its configuration.
    pub resets: u16,
    /// Its WHO_AM_I.
    pub id: u8,
    step: Step,
    wait_ticks: u8,
    /// Which of the six offsets is next.
    offset: u8,
    /// The value that its register is to have.
    wanted: [u8; 2],
    /// Whether AD0 is high.
    alternate: bool,
    answered: bool,
    /// Whether this set-up began with a reset of ours.
    cold: bool,
}

impl Setup {
    #[inline(never)]
    pub fn restart(&mut self) {
        self.step = Step::Identify;
        self.wait_ticks = START_TICKS;
        self.cold = true;
    }

    /// Sets up again a sensor that has stopped: quickly, or if that has `failed`, from its reset.
    pub fn revive(&mut self, failed: bool) {
        if failed && !self.cold {
            self.restart();
        } else if self.is_done() {
            count(&mut self.resets);
            (self.step, self.wait_ticks) = (Step::Wake, 0);
        }
    }

    /// Reads the configuration back now.
    pub fn suspect(&mut self) {
        if self.is_done() {
            self.wait_ticks = 0;
        }
    }

    pub fn is_done(&self) -> bool {
        self.step == Step::Watch
    }

    pub fn is_cold(&self) -> bool {
        self.cold
    }

    pub fn has_answered(&self) -> bool {
        self.answered
    }

    pub fn address(&self) -> u8 {
        ADDRESS | u8::from(self.alternate)
    }

    /// Fills in this tick's transfer but for its address, if there is one.
    #[inline(never)]
    pub fn next(&mut self, settings: &Settings, transfer: &mut Transfer) -> bool {
        if self.wait_ticks > 0 {
            self.wait_ticks -= 1;
            return false;
        }
        let data = &mut transfer.data;
        let (register, len, write) = match self.step {
            Step::Identify => (WHO_AM_I, 1, false),
            Step::Reset | Step::Wake => {
                data[0] = if self.step == Step::Reset {
                    DEVICE_RESET
                } else {
                    AWAKE
                };
                (PWR_MGMT_1, 1, true)
            }
            Step::Configure => {
                data[..4].copy_from_slice(&CONFIGURATION);
                (SMPLRT_DIV, 4, true)
            }
            Step::CheckAwake => (PWR_MGMT_1, 1, false),
            Step::Inspect | Step::CheckConfigured | Step::Watch => (SMPLRT_DIV + 1, 3, false),
            Step::FilterClone => {
                data[0] = CONFIGURATION[1];
                (ACCEL_CONFIG_2, 1, true)
            }
            Step::ReadOffset => {
                let Some(value) = self.offset_value(settings) else {
                    self.next_offset();
                    return false;
                };
                self.wanted = value.to_be_bytes();
                (self.offset_register(), 2, false)
            }
            Step::WriteOffset => {
                [data[0], data[1]] = self.wanted;
                (self.offset_register(), 2, true)
            }
            Step::WarmUp => {
                (self.step, self.cold) = (Step::Watch, false);
                return false;
            }
        };
        (transfer.register, transfer.len, transfer.write) = (register, len, write);
        true
    }

    /// Takes that transfer's result. After a failure the step is tried again.
    #[inline(always)]
    pub fn finish(&mut self, result: Option<&[u8; MAX_TRANSFER]>) {
        let Some(data) = result else {
            self.alternate ^= self.step == Step::Identify;
            return;
        };
        self.step = match self.step {
            Step::Identify => {
                (self.id, self.answered) = (data[0], true);
                if self.memory == Memory::Asked {
                    Step::Inspect
                } else {
                    Step::Reset
                }
            }
            Step::Inspect => {
                self.memory = if is_configured(data) {
                    Memory::Kept
                } else {
                    Memory::Lost
                };
                Step::Reset
            }
            Step::Reset => {
                self.wait_ticks = START_TICKS;
                Step::Wake
            }
            Step::Wake => Step::Configure,
            Step::Configure => Step::CheckAwake,
            Step::CheckAwake if data[0] == AWAKE => Step::CheckConfigured,
            Step::CheckConfigured if is_configured(data) => {
                self.offset = 0;
                if self.id == MPU_6050 {
                    Step::ReadOffset
                } else {
                    Step::FilterClone
                }
            }
            // A sensor that is still starting ignores writes.
            Step::CheckAwake | Step::CheckConfigured => Step::Wake,
            Step::FilterClone => Step::ReadOffset,
            Step::ReadOffset => {
                if self.offset < 3 {
                    // Bit 0 of an accelerometer offset is the factory's, and must be kept.
                    self.wanted[1] = self.wanted[1] & !1 | data[1] & 1;
                }
                if data[0] == self.wanted[0] && data[1] == self.wanted[1] {
                    return self.next_offset();
                }
                Step::WriteOffset
            }
            Step::WriteOffset => Step::ReadOffset,
            Step::Watch if !is_configured(data) => return self.revive(false),
            Step::Watch => {
                self.wait_ticks = CHECK_TICKS;
                Step::Watch
            }
            Step::WarmUp => Step::WarmUp,
        };
    }

    #[inline(never)]
    fn next_offset(&mut self) {
        self.offset += 1;
        self.step = Step::ReadOffset;
        if self.offset >= 6 {
            self.step = Step::WarmUp;
            // The gyro has been starting for the ten ticks or more that the steps since Wake took.
            self.wait_ticks = if self.id == MPU_6050 {
                GYRO_TICKS
            } else {
                CLONE_GYRO_TICKS
            } - 8;
        }
    }

    fn offset_value(&self, settings: &Settings) -> Option<i16> {
        let value = settings
            .0
            .get(usize::from(Setting::OffsetAx.id() + self.offset))?;
        Some(whole(value)).filter(|&offset| offset != UNSET as i16)
    }

    #[inline(never)]
    fn offset_register(&self) -> u8 {
        match self.offset {
            axis @ 0..3 if self.id == MPU_6050 => 0x06 + 2 * axis,
            axis @ 0..3 => 0x77 + 3 * axis,
            gyro => 0x13 + 2 * (gyro - 3),
        }
    }
}

/// Whether this is what the registers after `SMPLRT_DIV` should hold.
#[inline(never)]
fn is_configured(data: &[u8; MAX_TRANSFER]) -> bool {
    data[0] == CONFIGURATION[1] && data[1] == CONFIGURATION[2] && data[2] == CONFIGURATION[3]
}
