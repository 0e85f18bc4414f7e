//! STK500 version 1, as Optiboot and the old Nano's bootloader speak it.
//!
//! A command is its code, its arguments and [`END`]; the reply is [`IN_SYNC`], any data, and
//! [`OK`]. Nothing here touches the EEPROM, so the settings stay.

use std::time::Duration;

use crate::{Error, Port, Result};

/// The size of a page of flash.
pub const PAGE: usize = 128;
/// Optiboot's rate, then the old Nano's.
const BAUDS: [u32; 2] = [115_200, 57_600];
/// The ATmega328P, and the 328PB on many Nano clones, which runs the same programs.
const SIGNATURES: [[u8; 3]; 2] = [[0x1E, 0x95, 0x0F], [0x1E, 0x95, 0x16]];

const OK: u8 = 0x10;
const IN_SYNC: u8 = 0x14;
const END: u8 = 0x20;
const SYNC: u8 = 0x30;
const ENTER: u8 = 0x50;
const LEAVE: u8 = 0x51;
const ADDRESS: u8 = 0x55;
const WRITE_PAGE: u8 = 0x64;
const READ_PAGE: u8 = 0x74;
const SIGNATURE: u8 = 0x75;
/// A page's length, high byte first, and the memory that it is in.
const FLASH_PAGE: [u8; 3] = [0, PAGE as u8, b'F'];

/// The chip starts 65 ms after a reset, and hears nothing before.
const STARTING: Duration = Duration::from_millis(150);
/// Optiboot blinks for 0.4 s before it reads. A second command in that time would overrun its
/// UART and make it quit, so wait it out; it gives up after a further second.
const SYNC_TIMEOUT: Duration = Duration::from_millis(500);
const SYNC_TRIES: usize = 3;
const REPLY_TIMEOUT: Duration = Duration::from_millis(900);
const SETTLING: Duration = Duration::from_millis(20);

/// A bootloader that is listening.
pub struct Bootloader<'a> {
    port: &'a mut dyn Port,
    /// The rate at which it answered.
    pub baud: u32,
}

impl<'a> Bootloader<'a> {
    /// Resets the board into its bootloader, and checks that the chip is ours.
    pub async fn enter(port: &'a mut dyn Port) -> Result<Self> {
        let mut loader = Self { port, baud: 0 };
        for baud in BAUDS.into_iter().chain(BAUDS) {
            if !loader.wake(baud).await? {
                continue;
            }
            let signature = loader.command(&[&[SIGNATURE]]).await?;
            if !SIGNATURES.contains(&signature) {
                return Err(Error::WrongChip(signature));
            }
            loader.command::<0>(&[&[ENTER]]).await?;
            return Ok(loader);
        }
        loader.port.set_baud(protocol::BAUD).await?;
        Err(Error::NoBootloader)
    }

    async fn wake(&mut self, baud: u32) -> Result<bool> {
        self.baud = baud;
        self.port.set_baud(baud).await?;
        self.port.reset().await?;
        self.discard(STARTING).await?;
        for _ in 0..SYNC_TRIES {
            if self
                .exchange::<0>(&[&[SYNC]], SYNC_TIMEOUT)
                .await?
                .is_some()
            {
                // An earlier try may be answered too.
                self.discard(SETTLING).await?;
                return Ok(true);
            }
            self.discard(SETTLING).await?;
        }
        Ok(false)
    }

    /// Programs the page that starts at `address`.
    pub async fn write(&mut self, address: usize, page: &[u8; PAGE]) -> Result<()> {
        self.seek(address).await?;
        self.command::<0>(&[&[WRITE_PAGE], &FLASH_PAGE, page])
            .await
            .map(drop)
    }

    /// Reads the page that starts at `address`.
    pub async fn read(&mut self, address: usize) -> Result<[u8; PAGE]> {
        self.seek(address).await?;
        self.command(&[&[READ_PAGE], &FLASH_PAGE]).await
    }

    /// Starts the firmware, and goes back to its baud rate.
    pub async fn leave(mut self) -> Result<()> {
        self.command::<0>(&[&[LEAVE]]).await?;
        Ok(self.port.set_baud(protocol::BAUD).await?)
    }

    async fn seek(&mut self, address: usize) -> Result<()> {
        let word = (address / 2) as u16;
        self.command::<0>(&[&[ADDRESS], &word.to_le_bytes()])
            .await
            .map(drop)
    }

    async fn command<const N: usize>(&mut self, parts: &[&[u8]]) -> Result<[u8; N]> {
        self.exchange(parts, REPLY_TIMEOUT)
            .await?
            .ok_or(Error::FlashInterrupted)
    }

    /// The reply's data, or `None` if no proper reply came in time.
    async fn exchange<const N: usize>(
        &mut self,
        parts: &[&[u8]],
        timeout: Duration,
    ) -> Result<Option<[u8; N]>> {
        self.port
            .write(&[&parts.concat()[..], &[END]].concat())
            .await?;
        let deadline = self.port.now() + timeout;
        let mut reply = vec![0; N + 2];
        let mut len = 0;
        while len < reply.len() {
            let left = deadline.saturating_sub(self.port.now());
            if left.is_zero() {
                return Ok(None);
            }
            len += self.port.read(&mut reply[len..], left).await?;
            // The old firmware's last words may still be on their way.
            while len > 0 && reply[0] != IN_SYNC {
                reply.rotate_left(1);
                len -= 1;
            }
        }
        Ok(match &reply[..] {
            [IN_SYNC, data @ .., OK] => data.try_into().ok(),
            _ => None,
        })
    }

    async fn discard(&mut self, duration: Duration) -> Result<()> {
        let deadline = self.port.now() + duration;
        while self.port.now() < deadline {
            let left = deadline.saturating_sub(self.port.now());
            self.port.read(&mut [0; 256], left).await?;
        }
        Ok(())
    }
}
