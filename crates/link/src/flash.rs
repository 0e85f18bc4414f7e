//! Puts the firmware on a board, and makes sure that the robot then stays still.

use protocol::MAX_IMAGE_BYTES;
use protocol::settings::Setting;

use crate::bootloader::{Bootloader, PAGE};
use crate::{Error, Port, Result, Session};

/// STK500 cannot recover from a lost byte, except by starting over.
const TRIES: usize = 3;

/// A board with fresh firmware. It is held.
pub struct Flashed {
    pub session: Session,
    /// The rate at which its bootloader answered.
    pub baud: u32,
    /// Whether it already had our settings. If not, it now has the defaults, with `start_held`
    /// on and its pins unconfirmed.
    pub kept_settings: bool,
}

/// Writes and verifies `image`, which starts at address 0, then holds the robot. `progress` hears
/// how many steps are done, and of how many.
pub async fn flash(
    mut port: impl Port + 'static,
    image: &[u8],
    progress: impl FnMut(usize, usize),
) -> Result<Flashed> {
    let baud = program(&mut port, image, progress).await?;
    let (session, kept_settings) = hold(port)
        .await
        .map_err(|error| Error::NotHeld(error.into()))?;
    Ok(Flashed {
        session,
        baud,
        kept_settings,
    })
}

/// Writes and verifies any `image`, starts it, and returns the bootloader's baud rate.
pub async fn program(
    port: &mut dyn Port,
    image: &[u8],
    mut progress: impl FnMut(usize, usize),
) -> Result<u32> {
    if image.len() > MAX_IMAGE_BYTES {
        return Err(Error::ImageTooLarge(image.len()));
    }
    let mut padded = image.to_vec();
    padded.resize(image.len().next_multiple_of(PAGE), 0xFF);
    let pages = padded.as_chunks().0;
    let mut outcome = attempt(port, pages, &mut progress).await;
    for _ in 1..TRIES {
        if !matches!(
            outcome,
            Err(Error::FlashInterrupted | Error::FlashDiffers(_))
        ) {
            break;
        }
        outcome = match attempt(port, pages, &mut progress).await {
            // The user must still hear that the flash is half written.
            Err(Error::NoBootloader) => break,
            later => later,
        };
    }
    outcome
}

async fn attempt(
    port: &mut dyn Port,
    pages: &[[u8; PAGE]],
    progress: &mut dyn FnMut(usize, usize),
) -> Result<u32> {
    let mut loader = Bootloader::enter(port).await?;
    let steps = 2 * pages.len();
    for (index, page) in pages.iter().enumerate() {
        loader.write(index * PAGE, page).await?;
        progress(index + 1, steps);
    }
    for (index, page) in pages.iter().enumerate() {
        let found = loader.read(index * PAGE).await?;
        if let Some(offset) = found.iter().zip(page).position(|(a, b)| a != b) {
            return Err(Error::FlashDiffers(index * PAGE + offset));
        }
        progress(pages.len() + index + 1, steps);
    }
    let baud = loader.baud;
    loader.leave().await.map(|()| baud)
}

async fn hold(port: impl Port + 'static) -> Result<(Session, bool)> {
    let mut session = Session::connect(port).await?;
    session.hold().await?;
    // Only once it has read its EEPROM does the firmware know what is there.
    session.wait_until_stored().await?;
    let kept_settings = session.greet().await?.stored != 0;
    if !kept_settings {
        session
            .store(&[(Setting::PinsConfirmed, 0.0), (Setting::StartHeld, 1.0)])
            .await?;
    }
    Ok((session, kept_settings))
}
