//! What the app's tables and the Python package's have in common.

use protocol::messages::{MAX_MOVE, MOVE_M_S};
use protocol::settings::{Definition, Kind, UNSET};
use protocol::{frame, pins};

pub const CONSTANTS: [(&str, f32); 18] = [
    ("VERSION", frame::VERSION as f32),
    ("MARKER", frame::MARKER as f32),
    ("MAX_FRAME", frame::MAX_FRAME as f32),
    ("TICK_HZ", protocol::TICK_HZ as f32),
    ("BAUD", protocol::BAUD as f32),
    ("SLOW_BAUD", protocol::SLOW_BAUD as f32),
    ("SLOW_STREAM_PERIOD", protocol::SLOW_STREAM_PERIOD as f32),
    ("GYRO_COUNTS_PER_DEG_S", protocol::GYRO_COUNTS_PER_DEG_S),
    ("ACCEL_COUNTS_PER_G", protocol::ACCEL_COUNTS_PER_G),
    ("UNSET", UNSET),
    ("MAX_MOVE", MAX_MOVE),
    ("SLOWEST_MOVE_M_S", MOVE_M_S[0]),
    ("FASTEST_MOVE_M_S", MOVE_M_S[1]),
    ("A0", pins::A0 as f32),
    ("SERVO_0_US", pins::SWEEP_US[0] as f32),
    ("SERVO_180_US", pins::SWEEP_US[1] as f32),
    ("ECHO_M_PER_COUNT", pins::ECHO_M_PER_COUNT),
    ("SONAR_RANGE_M", pins::SONAR_RANGE_M),
];

pub fn each<T>(items: impl IntoIterator<Item = T>, text: impl Fn(T) -> String) -> String {
    items.into_iter().map(text).collect()
}

/// The values of a setting that have names.
pub fn choices(row: &Definition) -> &'static [(u8, &'static str)] {
    match row.kind {
        Kind::Switch => &[(0, "off"), (1, "on")],
        Kind::Choice(choices) => choices,
        Kind::Real | Kind::Whole | Kind::Offset => &[],
    }
}
