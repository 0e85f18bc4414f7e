//! A twin for a person to practise on, with a builder's hands and eyes.

mod builder;
pub mod faults;
pub mod scene;
pub mod simulator;

pub use builder::ScriptedBuilder;
