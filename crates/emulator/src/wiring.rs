//! What is connected to the chip.

/// What the chip does to one of its pins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Drive {
    Low,
    High,
    /// An input, with the internal pull-up of about 35 kΩ.
    PullUp,
    /// An input without it, as every pin is during a reset.
    Floating,
}

/// The I2C lines that a device is pulling low. The sensor board's resistors pull the others high.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct HeldLow {
    pub sda: bool,
    pub scl: bool,
}

/// The chip's surroundings. Calls come in the order of their `cycle`, which counts from the chip's
/// making and never restarts. The defaults are those of a chip with nothing connected.
#[allow(unused_variables)]
pub trait Wiring {
    /// A pin changed. While the TWI has SDA and SCL they count as floating; otherwise they are
    /// reported here like any pin, which is how a bus clear shows.
    fn pin(&mut self, cycle: u64, pin: u8, drive: Drive) {}

    /// A byte's stop bit has left D1.
    fn serial(&mut self, cycle: u64, byte: u8, baud: f64) {}

    /// A START, or a repeated one.
    fn i2c_start(&mut self, cycle: u64) {}

    /// The chip has sent a byte: the address and direction if it follows a START. Returns whether
    /// a device acknowledges it.
    fn i2c_write(&mut self, cycle: u64, byte: u8) -> bool {
        false
    }

    /// The chip begins to clock in a byte, which it will acknowledge if `ack`.
    fn i2c_read(&mut self, cycle: u64, ack: bool) -> u8 {
        0xff
    }

    /// A STOP.
    fn i2c_stop(&mut self, cycle: u64) {}

    /// The chip let go of the bus in mid-transfer, with no STOP: it was reset, or turned TWI off.
    fn i2c_abandoned(&mut self, cycle: u64) {}

    /// Which lines a device holds low, apart from its part in a transfer that is going well.
    fn i2c_held(&mut self, cycle: u64) -> HeldLow {
        HeldLow::default()
    }

    /// What slow edges and clock stretching add to each byte on the bus.
    fn i2c_stretch_cycles(&mut self) -> u64 {
        0
    }

    /// The converter samples A0 to A7.
    fn analog_v(&mut self, cycle: u64, channel: u8) -> f64 {
        0.0
    }

    /// The 5 V rail, which is the converter's usual reference.
    fn supply_v(&mut self) -> f64 {
        5.0
    }

    /// Ends the run early, so that the caller can change an input in answer to what the chip did.
    fn wants_turn(&self) -> bool {
        false
    }
}

/// Nothing is connected.
pub struct Unwired;

impl Wiring for Unwired {}
