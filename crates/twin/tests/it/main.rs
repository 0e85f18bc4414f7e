//! The firmware in the twin.

mod files;
mod hand;
mod native;
mod runner;
mod scenarios;
mod wire;

#[cfg(feature = "emulator")]
mod images;
