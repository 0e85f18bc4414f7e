//! Text files as people really save them, written whole or not at all; and text fit to print.

mod decode;
mod error;
mod file;
mod lines;
mod print;

pub use decode::{NOT_TEXT, decode};
pub use error::Error;
pub use file::{MAX_BYTES, read, read_bytes, write, write_with};
pub use lines::{Lines, MAX_LINE_BYTES};
pub use print::{closest, excerpt, printable, shown};
