//! The flash as the bootloader sees it.

use std::sync::Arc;

use image::FLASH_BYTES;

pub const PAGE_BYTES: usize = 128;
const ERASED: u8 = 0xff;

/// Clones of a twin share it until one of them writes.
#[derive(Clone, Debug)]
pub struct Flash {
    bytes: Arc<Vec<u8>>,
    /// The chip has not seen the present contents.
    changed: bool,
}

impl Flash {
    /// `program` is what the chip was made with; `None` is a board fresh from the shop.
    pub fn new(program: Option<&[u8]>) -> Self {
        let mut bytes = program.unwrap_or_default().to_vec();
        bytes.resize(FLASH_BYTES, ERASED);
        Self {
            bytes: Arc::new(bytes),
            changed: program.is_none(),
        }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Erases the page that holds `address`, and writes `content` at its start.
    pub fn write_page(&mut self, address: usize, content: &[u8]) {
        let start = address % FLASH_BYTES / PAGE_BYTES * PAGE_BYTES;
        let page = &mut Arc::make_mut(&mut self.bytes)[start..][..PAGE_BYTES];
        page.fill(ERASED);
        page[..content.len()].copy_from_slice(content);
        self.changed = true;
    }

    /// The contents, if they are new since the last call.
    pub fn take_change(&mut self) -> Option<&[u8]> {
        std::mem::take(&mut self.changed).then_some(&self.bytes)
    }
}
