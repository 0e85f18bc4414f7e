//! A robot's counters, by their names in JSON.

use protocol::messages::Status;

/// What the robot has counted since its reset, by name.
pub fn counters(status: &Status) -> [(&'static str, u16); 6] {
    [
        ("bus_errors", status.bus_errors),
        ("sensor_resets", status.sensor_resets),
        ("clipped", status.clipped),
        ("stalls", status.stalls),
        ("missed_ticks", status.missed_ticks),
        ("aborted", status.aborted),
    ]
}

/// The same on one line.
pub fn counted(status: &Status) -> String {
    let words = counters(status).map(|(name, count)| format!("{} {count}", name.replace('_', " ")));
    words.join(", ")
}
