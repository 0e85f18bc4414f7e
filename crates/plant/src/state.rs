//! The truth about the robot, which the firmware never sees.

/// A snapshot at the end of the last time step. Pairs are the left wheel, then the right.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct State {
    /// Of the body's axis from the vertical, whatever the slope and the balance point.
    pub pitch_rad: f64,
    pub pitch_rate_rad_s: f64,
    /// Of the axle's middle, along its path; backing up takes from it.
    pub travel_m: f64,
    pub speed_m_s: f64,
    /// On the floor. The robot starts at the origin, heading along X.
    pub x_m: f64,
    pub y_m: f64,
    /// Not wrapped.
    pub yaw_rad: f64,
    pub yaw_rate_rad_s: f64,
    /// How far the hand has lifted it.
    pub height_m: f64,
    /// How far the floor and the tyres' bounce have raised the axle.
    pub heave_m: f64,
    /// Against the body.
    pub wheel_rad: [f64; 2],
    pub wheel_rad_s: [f64; 2],
    /// The speed that the steps ask for.
    pub command_rad_s: [f64; 2],
    /// Full steps by which the rotor has fallen behind the steps, in fours.
    pub slipped_steps: [i64; 2],
    /// The tyre is sliding.
    pub skidding: [bool; 2],
    /// The coils carry current.
    pub energised: [bool; 2],
    /// STEP pulses so far, in either direction.
    pub steps: [u64; 2],
    /// Those of them that came while the coils carried current.
    pub live_steps: [u64; 2],
    pub last_step_ns: Option<u64>,
    /// The body has hit the floor, and has not been raised since.
    pub lying: bool,
    /// When it came to be lying.
    pub landed_ns: Option<u64>,
    pub on_skid: bool,
    /// How fast it was tipping when its skid last came down.
    pub touchdown_rad_s: f64,
    /// At any time so far.
    pub has_hit_wall: bool,
    pub held: bool,
    pub lifted: bool,
    /// At the battery's terminals.
    pub battery_v: f64,
    /// At the drivers.
    pub supply_v: f64,
    pub peak_supply_v: f64,
    /// Samples in which a reading of the sensor met the end of its range.
    pub clipped_samples: u64,
}
