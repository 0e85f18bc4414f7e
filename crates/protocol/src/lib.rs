//! What the robot and its clients agree on.
#![no_std]
