//! The estimator and the balance law.
#![no_std]
