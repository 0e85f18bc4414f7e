//! The robot's firmware against its physics, and the scenarios that test it.
//!
//! A [`Twin`] is a [`Chip`] in a [`World`]. The chip has two tiers: the image that users flash, on
//! an emulated ATmega328P, and the same `robot` crate compiled for the host. Both meet the world
//! only at pins and buses. A run depends only on its [`Setup`] and on what is done to it.

pub mod as_built;
mod boot;
mod chip;
#[cfg(feature = "emulator")]
pub mod emulated;
pub mod files;
mod line;
pub mod native;
mod port;
#[cfg(unix)]
pub mod pty;
pub mod scenario;
mod setup;
mod twin;
mod world;

pub use boot::Bootloader;
pub use chip::{Chip, Crash, Measurements, Reset};
pub use line::{Byte, Link};
pub use port::{Handle, TwinPort};
pub use setup::{Firmware, Hosted, NoEmulator, Release, Setup};
pub use twin::Twin;
pub use world::{Probe, Steps, Violation, World};

/// A time in the twin's unit, to the nearest. Negative times become 0.
pub fn nanoseconds(seconds: f64) -> u64 {
    (seconds * 1e9).round() as u64
}

/// The other way.
pub fn seconds(nanoseconds: u64) -> f64 {
    nanoseconds as f64 / 1e9
}
