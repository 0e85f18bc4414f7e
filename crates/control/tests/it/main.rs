//! The control crate against its equations and outside references.

mod accepted;
mod broad;
mod damper;
mod envelope;
mod estimator;
mod faults;
mod lift;
mod observer;
mod paper;
mod pendulum;
mod skid;
mod stall;
mod stillness;
mod torque;
mod trajectory;

/// Fails unless `value` is within `tolerance` of `expected`.
#[track_caller]
fn assert_near(value: f32, expected: f32, tolerance: f32) {
    assert!(
        (value - expected).abs() <= tolerance,
        "{value} is not within {tolerance} of {expected}"
    );
}

/// The ticks in this time.
fn ticks(seconds: f32) -> usize {
    (seconds / control::TICK_S).round() as usize
}
