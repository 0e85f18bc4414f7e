//! The sensor's registers (MPU-6000/6050 Register Map, revision 4.2), reached through the firmware.

use link::{Result, Session};
use protocol::messages::{SensorRead, SensorRestart, SensorWrite};

use crate::bench::{Bench, Step};

pub const SELF_TEST_CODES: u8 = 0x0D;
pub const RATE_DIVIDER: u8 = 0x19;
pub const GYRO_CONFIG: u8 = 0x1B;
pub const FIFO_SOURCES: u8 = 0x23;
pub const USER_CONTROL: u8 = 0x6A;
/// The DMP's bank, then the offset in it.
pub const DMP_ADDRESS: u8 = 0x6D;
pub const DMP_DATA: u8 = 0x6F;
pub const DMP_START: u8 = 0x70;
pub const FIFO_COUNT: u8 = 0x72;
pub const FIFO_DATA: u8 = 0x74;
/// The most that one request moves.
pub const CHUNK: usize = 16;
/// The WHO_AM_I of the real thing.
pub const MPU_6050: u8 = 0x68;

/// The six offset registers. Every later chip has moved the accelerometer's.
pub fn offsets(sensor_id: u8) -> [u8; 6] {
    match sensor_id {
        MPU_6050 => [0x06, 0x08, 0x0A, 0x13, 0x15, 0x17],
        _ => [0x77, 0x7A, 0x7D, 0x13, 0x15, 0x17],
    }
}

/// Reads up to [`CHUNK`] bytes.
pub async fn read(session: &mut Session, register: u8, len: usize) -> Result<Vec<u8>> {
    let request = SensorRead {
        register,
        len: len as u8,
    };
    Ok(session.call(&request).await?.data[..len].to_vec())
}

pub async fn read_word(session: &mut Session, register: u8) -> Result<i16> {
    let bytes = read(session, register, 2).await?;
    Ok(i16::from_be_bytes([bytes[0], bytes[1]]))
}

/// Writes up to [`CHUNK`] bytes. Use it inside [`borrow`] only.
pub async fn write(session: &mut Session, register: u8, bytes: &[u8]) -> Result<()> {
    let (len, mut data) = (bytes.len() as u8, [0; CHUNK]);
    data[..bytes.len()].copy_from_slice(bytes);
    let request = SensorWrite {
        register,
        len,
        data,
    };
    session.call(&request).await.map(drop)
}

/// Does work that writes registers, and gives the sensor back to the firmware however it ends.
pub async fn borrow<T>(
    bench: &mut Bench<'_>,
    work: impl AsyncFnOnce(&mut Bench<'_>) -> Step<T>,
) -> Step<T> {
    let outcome = work(bench).await;
    let returned = bench.session.call(&SensorRestart {}).await;
    let value = outcome?;
    returned?;
    Ok(value)
}
