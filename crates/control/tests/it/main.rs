//! The control crate against outside references.

mod broad;
