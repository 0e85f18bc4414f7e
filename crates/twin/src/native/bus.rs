//! The sensor's bus. A transfer's bytes all pass at the instant of its first data byte, which is
//! when the sensor latches a burst.

use plant::{Event, Plant};
use robot::board::{BusError, Lane, MAX_TRANSFER, Transfer};

/// Nine clocks at 400 kHz.
const BYTE_NS: u64 = 22_500;
/// The address, the register and the address again come before a read's data.
pub const ADDRESSING_NS: u64 = 3 * BYTE_NS + 5_000;

type Outcome = Result<[u8; MAX_TRANSFER], BusError>;

/// Arrays are by [`Lane`].
#[derive(Clone, Default)]
pub struct Bus {
    queued: [Option<Transfer>; 2],
    done: [Option<Outcome>; 2],
    collected: [u8; MAX_TRANSFER],
    /// Until then the sensor would still be sending.
    reading_until_ns: u64,
}

impl Bus {
    pub fn queue(&mut self, lane: Lane, transfer: &Transfer) {
        self.queued[lane as usize] = Some(*transfer);
    }

    /// Carries out the lane's transfer, if it has one.
    pub fn run(&mut self, lane: Lane, plant: &mut Plant) {
        let Some(transfer) = self.queued[lane as usize].take() else {
            return;
        };
        let outcome = if plant.sda_low() {
            Err(BusError::Stuck)
        } else {
            let data = exchange(&transfer, plant);
            plant.i2c_stop();
            data.ok_or(BusError::Nack)
        };
        if outcome.is_ok() && !transfer.write {
            self.reading_until_ns = plant.now_ns() + u64::from(transfer.len) * BYTE_NS;
        }
        self.done[lane as usize] = Some(outcome);
    }

    pub fn collect(&mut self, lane: Lane) -> Result<&[u8; MAX_TRANSFER], BusError> {
        self.collected = self.done[lane as usize].take().ok_or(BusError::Stuck)??;
        Ok(&self.collected)
    }

    pub fn clear(&mut self, plant: &mut Plant) {
        self.queued = [None; 2];
        for _ in 0..9 {
            if plant.sda_low() {
                plant.scl_pulse();
            }
        }
        plant.i2c_stop();
    }

    /// The chip is reset. In the middle of a read, that leaves the sensor holding SDA low.
    pub fn abandon(&self, plant: &mut Plant) {
        if plant.now_ns() < self.reading_until_ns {
            plant.apply(&Event::BusStuck);
        }
    }
}

/// `None` at the first byte that is not acknowledged.
fn exchange(transfer: &Transfer, plant: &mut Plant) -> Option<[u8; MAX_TRANSFER]> {
    let write = |plant: &mut Plant, bytes: &[u8]| {
        bytes
            .iter()
            .all(|&byte| plant.i2c_write(byte))
            .then_some(())
    };
    let len = usize::from(transfer.len).min(MAX_TRANSFER);
    let mut data = transfer.data;
    plant.i2c_start();
    write(plant, &[transfer.address << 1, transfer.register])?;
    if transfer.write {
        write(plant, &data[..len])?;
    } else {
        plant.i2c_start();
        write(plant, &[transfer.address << 1 | 1])?;
        for (index, byte) in data[..len].iter_mut().enumerate() {
            *byte = plant.i2c_read(index + 1 < len);
        }
    }
    Some(data)
}
