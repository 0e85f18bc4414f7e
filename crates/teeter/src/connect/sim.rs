//! The twin in place of a robot.

use link::Port;

use super::Options;

/// The twin that a command is talking to.
pub struct Simulated;

impl Simulated {
    pub(super) fn start(_options: &Options) -> miette::Result<Self> {
        miette::bail!("This build has no twin.")
    }

    pub fn push(&self) {}

    pub fn stand_up(&self) {}

    pub fn power_up_with_module(&self, _seconds: u64) {}

    pub(super) fn port(&self) -> Box<dyn Port> {
        unreachable!()
    }
}
