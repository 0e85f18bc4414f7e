//! A few bytes of RAM that the start-up code leaves alone, and so outlive a reset. Optiboot clears
//! MCUSR, so this is the only record of why the firmware stopped.

use robot::board::Restart;

use super::shared::Shared;

/// What RAM is unlikely to hold when the power comes on.
const SEAL: u32 = 0x7EE7_E12A;

struct Keepsake {
    seal: Shared<u32>,
    /// The code of a `Restart`.
    cause: Shared<u8>,
    byte: Shared<u8>,
}

#[unsafe(link_section = ".noinit")]
static KEPT: Keepsake = Keepsake {
    seal: Shared::new(0),
    cause: Shared::new(0),
    byte: Shared::new(0),
};

/// Call once, at the start: why the firmware last stopped.
pub fn recall() -> Restart {
    let mut cause = Restart::from_code(KEPT.cause.get());
    if KEPT.seal.get() != SEAL {
        KEPT.seal.set(SEAL);
        set(0);
        cause = Restart::PowerOn;
    }
    blame(Restart::Reset);
    cause
}

/// Names the cause of the next restart.
#[inline(always)]
pub fn blame(cause: Restart) {
    KEPT.cause.set(cause as u8);
}

pub fn get() -> u8 {
    KEPT.byte.get()
}

pub fn set(byte: u8) {
    KEPT.byte.set(byte);
}
