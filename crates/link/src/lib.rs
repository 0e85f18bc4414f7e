//! The host's end of the wire, to a robot or to the twin alike.
//!
//! A [`Port`] carries bytes and keeps time. A [`Session`] on top of it makes requests that survive
//! a bad line. Nothing above a port looks at the wall clock, since the twin's time is its own.

pub mod bootloader;
mod error;
pub mod flash;
mod inbox;
mod port;
mod session;

pub use error::{Error, Result};
pub use inbox::Event;
pub use port::Port;
pub use session::Session;
