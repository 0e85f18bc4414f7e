//! Small programs that probe the chip. The expected figures are the datasheet's.

mod avr_gcc;
mod float;
mod interrupts;
mod memories;
mod probe;
mod resets;
mod serial;
mod timers;
mod two_wire;
mod whole;
