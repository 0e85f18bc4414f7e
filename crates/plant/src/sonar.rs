//! An HC-SR04. A pulse on TRIG sends a burst, and ECHO is then high until that has come back.

use std::f64::consts::TAU;

use crate::Params;
use crate::contact::{Placed, WALL_NORMALS};
use crate::maths::{nanoseconds, seconds};
use crate::rng::{Rng, Stream};

/// At 20 °C.
const SOUND_M_S: f64 = 343.2;
/// The datasheet's shortest trigger, and its range.
const TRIGGER_NS: u64 = 10_000;
const RANGE_M: std::ops::RangeInclusive<f64> = 0.02..=4.0;
/// From the trigger's end to ECHO's rise.
const BURST_NS: u64 = 450_000;
/// A flat thing that is more askew than this, 15°, sends the sound elsewhere.
const LEAST_FACING: f64 = 0.966;
/// The datasheet's 3 mm, taken as three deviations.
const NOISE_M: f64 = 0.001;
/// The hand moves this far each way, once in this time.
const HAND_SWING_M: f64 = 0.15;
const HAND_PERIOD_S: f64 = 10.0;

#[derive(Clone, Debug)]
pub struct Sonar {
    /// Since when TRIG has been high.
    trigger_ns: Option<u64>,
    /// When ECHO last rose, and when it fell or will fall.
    pub echo_ns: [u64; 2],
    noise: Rng,
}

impl Sonar {
    pub fn new(seed: u64) -> Self {
        Self {
            trigger_ns: None,
            echo_ns: [0; 2],
            noise: Rng::on_stream(seed, Stream::Sonar),
        }
    }

    /// TRIG changes. Returns whether that sends a burst, which it cannot while it listens.
    pub fn trigger(&mut self, time_ns: u64, high: bool) -> bool {
        if high {
            self.trigger_ns.get_or_insert(time_ns);
            return false;
        }
        let rose_ns = self.trigger_ns.take();
        rose_ns.is_some_and(|rose_ns| time_ns >= rose_ns + TRIGGER_NS) && time_ns >= self.echo_ns[1]
    }

    /// Sends one at something that is `range_m` away, and that it nears at `closing_m_s`.
    pub fn send(&mut self, time_ns: u64, range_m: Option<f64>, closing_m_s: f64, no_echo_s: f64) {
        let flight_s = range_m.map_or(no_echo_s, |range_m| {
            let heard_m = range_m + NOISE_M * self.noise.normal();
            2.0 * heard_m / (SOUND_M_S + closing_m_s)
        });
        let rise_ns = time_ns + BURST_NS;
        self.echo_ns = [rise_ns, rise_ns + nanoseconds(flight_s)];
    }
}

/// The distance to the nearest wall or hand that would send an echo back.
pub fn range_m(robot: &Params, at: &Placed<'_>, time_ns: u64) -> Option<f64> {
    let swing_m = HAND_SWING_M * (TAU * seconds(time_ns) / HAND_PERIOD_S).sin();
    let hand = (
        WALL_NORMALS[0],
        robot.room.hand_m.map(|at_m| at_m + swing_m),
    );
    let (forward_m, _) = at.locate((robot.sonar.height_m, robot.body.depth_m / 2.0));
    let flats = WALL_NORMALS.into_iter().zip(robot.room.walls_m());
    let ranges = flats.chain([hand]).filter_map(|(normal, flat_m)| {
        let (facing, distance_m) = at.facing(normal, flat_m?);
        (facing * at.pitch.1 > LEAST_FACING).then_some(distance_m - forward_m * facing)
    });
    ranges
        .filter(|range_m| RANGE_M.contains(range_m))
        .reduce(f64::min)
}
