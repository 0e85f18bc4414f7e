// Written by `cargo xtask generate` from crates/bringup. Do not edit.

export const OFFSET_UNITS_PER_G = 2048;
export const OFFSET_UNITS_PER_DEG_S = 32.8;
export const TOLERANCE_G = 0.0026;
export const TOLERANCE_DEG_S = 0.1;
export const MAX_ROUNDS = 9;
export const TURN_DEG = 330;
export const MAX_SKEW_G = 0.17;
export const PROPPED_G = 0.009;
export const PROPPED_DEG_S = 0.5;
export const IN_HAND_G = 0.035;
export const IN_HAND_DEG_S = 6;
export const WINDOW_SAMPLES = 200;
export const BLOCK_SAMPLES = 25;
export const STEADY_SAMPLES = 50;
export const PATIENCE_MS = 20000;
export const SET_UP_MS = 600;
export const MPU_6050 = 104;
export const FULL_STEPS = 200;
export const PROBE_STEPS = 1600;
export const PROBE_STEPS_PER_S = 320;
export const PROBE_STEPS_PER_S2 = 8000;
export const TURNS_PER_S = 0.4;
