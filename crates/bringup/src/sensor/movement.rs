//! Follows the robot through a movement of the builder's hand.

use std::array::from_fn;

use protocol::TICK_HZ;

use super::readings::{self, PATIENCE, Stillness, Vector, Window, counts, in_units, length, minus};
use crate::bench::{Bench, Step};
use crate::builder::Task;

/// Half a second of steady readings ends a movement.
pub const STEADY_SAMPLES: usize = 50;

/// What the sensor saw, in its own axes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Movement {
    pub before_g: Vector,
    pub after_g: Vector,
    /// The gyro's integral.
    pub turn_deg: Vector,
    /// The accelerometer's integral over the angle turned about the vertical.
    swept_g_deg: Vector,
}

fn dot(a: Vector, b: Vector) -> f64 {
    (0..3).map(|axis| a[axis] * b[axis]).sum()
}

fn unit(vector: Vector) -> Vector {
    vector.map(|part| part / length(vector))
}

impl Movement {
    /// The change of tilt, from the chord that gravity has drawn, which no bias alters.
    pub fn tilt_deg(&self) -> f64 {
        let chord = length(minus(self.after_g, self.before_g));
        2.0 * (chord / 2.0).min(1.0).asin().to_degrees()
    }

    /// The angle turned about the vertical.
    pub fn heading_deg(&self) -> f64 {
        dot(self.turn_deg, unit(self.before_g))
    }

    /// After a turn on the spot: the accelerometer's vertical less the gyro's.
    ///
    /// With u for "up", ∫ω dt = ∫u dψ + Δu × u, so the hand's wobble can be taken out.
    pub fn skew_g(&self) -> Vector {
        let (up, change) = (self.before_g, minus(self.after_g, self.before_g));
        let cross = |a: usize, b: usize| change[a % 3] * up[b % 3] - change[b % 3] * up[a % 3];
        let wobble_deg = from_fn(|axis| cross(axis + 1, axis + 2).to_degrees());
        let skew = minus(
            unit(self.swept_g_deg),
            unit(minus(self.turn_deg, wobble_deg)),
        );
        skew.map(|part| part * self.heading_deg().signum())
    }
}

/// Asks for a movement, and follows it until it is `enough`. `None` if it never is.
pub async fn follow(
    bench: &mut Bench<'_>,
    task: Task,
    enough: impl Fn(&Movement) -> bool,
) -> Step<Option<Movement>> {
    let (before_g, bias_deg_s) =
        in_units(readings::at_rest(bench, Stillness::IN_HAND).await?.mean());
    bench.pose(task).await?;
    let mut movement = Movement {
        before_g,
        ..Movement::default()
    };
    let (mut window, mut last_tick) = (Window::default(), None);
    let deadline = bench.session.now() + PATIENCE;
    while bench.session.now() < deadline {
        let sample = readings::next(bench).await?;
        // By the robot's clock, so that lost and bunched samples do no harm.
        let earlier = last_tick.replace(sample.tick).unwrap_or(sample.tick);
        let elapsed_s = f64::from(sample.tick.wrapping_sub(earlier)) / f64::from(TICK_HZ);
        let (accel_g, gyro_deg_s) = in_units(counts(&sample));
        let turn_deg = minus(gyro_deg_s, bias_deg_s).map(|rate| rate * elapsed_s);
        let heading_deg = dot(turn_deg, unit(before_g));
        for axis in 0..3 {
            movement.turn_deg[axis] += turn_deg[axis];
            movement.swept_g_deg[axis] += accel_g[axis] * heading_deg;
        }
        if window.slide(counts(&sample), STEADY_SAMPLES) && window.is_still(Stillness::IN_HAND) {
            movement.after_g = in_units(window.mean()).0;
            if enough(&movement) {
                bench.session.stream(0, 0).await?;
                return Ok(Some(movement));
            }
        }
    }
    Ok(None)
}
