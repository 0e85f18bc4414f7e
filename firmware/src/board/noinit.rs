//! A few bytes of RAM that the start-up code leaves alone, and so outlive a reset. Optiboot clears
//! MCUSR, so this is the only record of why the firmware stopped.

use robot::board::Restart;

use super::shared::Shared;

/// What RAM is unlikely to hold when the power comes on.
const SEAL: u32 = 0x7EE7_E12A;

struct NoInit {
    seal: Shared<u32>,
    /// The code of a `Restart`.
    cause: Shared<u8>,
    byte: Shared<u8>,
}

#[unsafe(link_section = ".noinit")]
static KEPT: NoInit = NoInit {
    seal: Shared::new(0),
    cause: Shared::new(0),
    byte: Shared::new(0),
};

static RESTART: Shared<Restart> = Shared::new(Restart::PowerOn);

/// Call once, at the start.
#[inline(always)]
pub fn recall() {
    if KEPT.seal.get() == SEAL {
        RESTART.set(Restart::from_code(KEPT.cause.get()));
    } else {
        KEPT.seal.set(SEAL);
        set(0);
    }
    blame(Restart::Reset);
}

/// Why the firmware last stopped.
pub fn restart() -> Restart {
    RESTART.get()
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
