//! All that the firmware decides.
#![no_std]

pub mod board;
