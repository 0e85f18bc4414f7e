//! The control crate against its equations and outside references.

mod broad;
mod estimator;
mod lift;
