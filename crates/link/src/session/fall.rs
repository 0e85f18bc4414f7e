//! The black box.

use protocol::fall::RECORD_BYTES;
use protocol::messages::{FallData, ReadFall};
use protocol::wire::Message;

use crate::{Result, Session};

impl Session {
    /// The bytes of the last fall's record, unchecked. It waits while a record is being written.
    pub async fn read_fall(&mut self) -> Result<[u8; RECORD_BYTES]> {
        let mut bytes = [0; RECORD_BYTES];
        for (index, part) in bytes.chunks_mut(FallData::LEN).enumerate() {
            let offset = (index * FallData::LEN) as u8;
            part.copy_from_slice(&self.call(&ReadFall { offset }).await?.data[..part.len()]);
        }
        Ok(bytes)
    }
}
