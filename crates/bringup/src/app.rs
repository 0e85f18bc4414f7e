//! What the app shares with this crate.
//!
//! A phone reaches the robot with no `teeter` command at hand, so `web/src/setup` does the
//! calibration and the test of the wheels again, in TypeScript. Change a procedure in both places.
//! A browser test compares the offsets that the two find.

use protocol::FULL_STEPS;

use crate::motors::wheels;
use crate::sensor::readings::{self, Stillness};
use crate::sensor::{calibrate, movement, registers};

/// `cargo xtask generate` writes these to `web/src/generated/bringup.ts`.
pub const CONSTANTS: &[(&str, f32)] = &[
    ("OFFSET_UNITS_PER_G", calibrate::UNITS[0] as f32),
    ("OFFSET_UNITS_PER_DEG_S", calibrate::UNITS[1] as f32),
    ("TOLERANCE_G", calibrate::TOLERANCE[0] as f32),
    ("TOLERANCE_DEG_S", calibrate::TOLERANCE[1] as f32),
    ("MAX_ROUNDS", calibrate::MAX_ROUNDS as f32),
    ("TURN_DEG", calibrate::TURN_DEG as f32),
    ("MAX_SKEW_G", calibrate::MAX_SKEW_G as f32),
    ("PROPPED_G", Stillness::PROPPED.0 as f32),
    ("PROPPED_DEG_S", Stillness::PROPPED.1 as f32),
    ("IN_HAND_G", Stillness::IN_HAND.0 as f32),
    ("IN_HAND_DEG_S", Stillness::IN_HAND.1 as f32),
    ("WINDOW_SAMPLES", readings::WINDOW as f32),
    ("BLOCK_SAMPLES", readings::BLOCK as f32),
    ("STEADY_SAMPLES", movement::STEADY_SAMPLES as f32),
    ("PATIENCE_MS", readings::PATIENCE.as_millis() as f32),
    ("SET_UP_MS", readings::SET_UP.as_millis() as f32),
    ("MPU_6050", registers::MPU_6050 as f32),
    ("FULL_STEPS", FULL_STEPS as f32),
    ("PROBE_STEPS", wheels::PROBE_STEPS as f32),
    ("PROBE_STEPS_PER_S", wheels::PROBE_STEPS_PER_S),
    ("PROBE_STEPS_PER_S2", wheels::PROBE_STEPS_PER_S2),
    ("TURNS_PER_S", wheels::TURNS_PER_S),
];
