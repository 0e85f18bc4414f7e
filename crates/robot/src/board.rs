//! The hardware as the robot sees it. The ATmega328P implements [`Board`], and so does the twin's
//! native tier. No method waits.
//!
//! One period of the schedule, in microseconds:
//!
//! ```text
//! 0               SAMPLE_READY_US       HANDOVER_US             PERIOD_US
//! | sensor read   | `Robot::tick` ...   | its bursts begin      | next sensor read
//! ```

pub use protocol::codes::{PinMode, Restart};
use protocol::settings::{RANGES, Range};

pub use crate::constants::CONSTANTS;

/// The control period.
pub const PERIOD_US: u32 = 2_000;
/// When the sensor read has usually ended, and the tick begins.
pub const SAMPLE_READY_US: u32 = 500;
/// When the bursts given to [`Board::step`] begin. They last for one period.
pub const HANDOVER_US: u32 = 1_296;
/// The clock in which a [`Burst`] is timed.
pub const STEP_CLOCK_HZ: u32 = 2_000_000;
/// The longest transfer on the sensor's bus, in data bytes.
pub const MAX_TRANSFER: usize = 16;
/// Bytes that the board holds for [`Board::receive`]; it drops what comes beyond them.
pub const RECEIVE_BUFFER: u8 = 63;
/// Bytes that the board holds for sending: the longest stream message and the longest reply fit
/// together, and the line takes more than that in a round.
pub const SEND_BUFFER: u8 = 95;

/// One motor's steps for one period, evenly spaced from the handover on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Burst {
    /// How many steps. With none, DIR stays as it is.
    pub steps: u8,
    /// The level of DIR.
    pub dir_high: bool,
}

impl Burst {
    /// No burst has as many steps as this.
    pub const STEPS_LIMIT: u8 = 64;

    /// From each of `steps` to the next, in counts of [`STEP_CLOCK_HZ`]. The first waits for
    /// nothing, so the last leaves an interval of slack for a handover that other interrupts delay.
    pub const fn interval(steps: u8) -> u16 {
        const PERIOD_COUNTS: u16 = (PERIOD_US * (STEP_CLOCK_HZ / 1_000_000)) as u16;
        match PERIOD_COUNTS.checked_div(steps as u16) {
            Some(counts) => counts,
            None => 0,
        }
    }
}

/// The bus carries at most one transfer of each lane in a period.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lane {
    /// Starts with the next period, so that the next tick has fresh data.
    Sample,
    /// Starts at once.
    Errand,
}

/// An I2C transfer: the register's number is written, then `len` bytes are written, or are read
/// after a repeated start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Transfer {
    /// The device's seven-bit address.
    pub address: u8,
    /// 1 to [`MAX_TRANSFER`].
    pub len: u8,
    pub write: bool,
    pub register: u8,
    pub data: [u8; MAX_TRANSFER],
}

/// Why a transfer failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BusError {
    /// The device did not acknowledge.
    Nack,
    /// The transfer never ended, or a line was at the wrong level.
    Stuck,
}

/// What the robot needs of its hardware.
pub trait Board {
    /// Queues a transfer. Its result is ready for [`Board::collect`] in the next tick.
    fn queue(&mut self, lane: Lane, transfer: &Transfer);
    /// The data of the transfer that was queued on this lane in the previous tick.
    fn collect(&mut self, lane: Lane) -> Result<&[u8; MAX_TRANSFER], BusError>;
    /// Abandons any transfer, clocks SCL up to nine times until SDA is free, and sends a STOP.
    fn clear_bus(&mut self);

    /// Gives motors A and B their bursts for the coming handover. A handover that finds none
    /// repeats the last ones once; after that the motors stop.
    fn step(&mut self, bursts: &[Burst; 2]);
    /// Takes these pins for the motors, in the order of [`protocol::pins::motor_pins`]: STEP and DIR
    /// low, and ENABLE high. No two are the same, and 0 is no pin. Those that it had before become
    /// inputs. After a reset it has none.
    fn set_motor_pins(&mut self, pins: &[u8; 6]);
    /// Drives the ENABLE pins (low is on).
    fn enable_drivers(&mut self, on: bool);
    /// Lights the LED on D13.
    fn led(&mut self, on: bool);
    /// Returns the previous conversion (0 to 1023 for 0 to 5 V), and starts one on pin A`channel`.
    fn analog(&mut self, channel: u8) -> u16;

    /// Sets what a spare pin does. 0 is no pin.
    fn set_pin(&mut self, pin: u8, mode: PinMode);
    fn is_high(&self, pin: u8) -> bool;
    /// Drives a spare pin high, and low again after `width_us`, which is 20 to 2500. The pulse
    /// before it must have ended.
    fn send_pulse(&mut self, pin: u8, width_us: u16);
    /// Begins to time the next pulse that comes on a spare pin, which is low.
    fn time_pulse(&mut self, pin: u8);
    /// Its width in units of [`protocol::pins::ECHO_US_PER_COUNT`], or 0 until it has ended.
    fn timed_pulse(&self) -> u16;

    /// The oldest byte received.
    fn receive(&mut self) -> Option<u8>;
    /// How many bytes [`Board::send`] would take now.
    fn send_room(&self) -> u8;
    /// Queues a byte, or drops it if there is no room.
    fn send(&mut self, byte: u8);
    /// Sets the UART to 2,000,000 / (`divisor` + 1) baud. It starts at 16, for 115200.
    fn set_baud_divisor(&mut self, divisor: u16);

    /// False for the 3.4 ms that a write takes. The EEPROM must not be read or written meanwhile.
    fn eeprom_ready(&self) -> bool;
    fn eeprom_read(&mut self, address: u16) -> u8;
    fn eeprom_write(&mut self, address: u16, byte: u8);

    /// Why the firmware started. A power cycle that RAM outlives looks like a reset.
    fn restart(&self) -> Restart;
    /// A byte that survives a reset, and is 0 after [`Restart::PowerOn`].
    fn noinit(&self) -> u8;
    fn set_noinit(&mut self, byte: u8);
    /// How many handovers since the last call found no new bursts.
    fn missed_ticks(&mut self) -> u8;

    /// A row of the settings table; `id` is below its count. The chip overrides this and
    /// [`Board::constant`], to keep them out of its RAM.
    fn range(&self, id: u8) -> Range {
        RANGES[usize::from(id)]
    }

    /// A byte of [`CONSTANTS`].
    fn constant(&self, index: u8) -> u8 {
        CONSTANTS[usize::from(index)]
    }
}
