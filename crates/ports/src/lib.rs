//! This computer's serial ports, as [`link::Port`]s. A browser has its own.

mod error;
pub mod find;
mod interrupt;
pub mod list;
pub mod serial;

pub use error::{Error, Result};
