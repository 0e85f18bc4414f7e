//! The filter that separates gravity, and the gyro's bias, from the robot's own motion.
//!
//! Whatever shakes a robot, its velocity stays bounded, so in a frame that does not rotate the
//! mean of the accelerometer is gravity. `up` is that mean, through a second-order low-pass filter
//! whose other state is the velocity that nothing explains. A gyro bias shows as a lasting
//! correction to `up`, and is learnt from that:
//!
//! ```text
//! velocity′ = (accel − up) − k₁·velocity        up′ = k₂·velocity        bias′ = k₃·up × velocity
//! ```
//!
//! The vectors are kept in the robot's axes, so the gyro turns them as the robot turns. Time is
//! counted in rounds.

use protocol::float::Operand;

use crate::math::limit;
use crate::vector::{Vec3, Z};
use crate::{ACCEL_G, GYRO_RAD_S, ROUND_S, ROUND_TICKS, TICK_S};

/// Far beyond any gyro's bias. It keeps the filter finite if the accelerometer reads many g.
const MAX_BIAS_RAD_S: f32 = 5.0;

#[derive(Clone, Debug, Default)]
pub struct GravityFilter {
    /// Its length is what the accelerometer makes of 1 g.
    pub up_g: Vec3,
    pub velocity: Vec3,
    /// The gyro's bias, as the false rotation of one round.
    pub bias_rad: Vec3,
    /// The last round's rotation.
    pub turn_rad: Vec3,
    /// The last round's accel − up.
    pub innovation_g: Vec3,
}

impl GravityFilter {
    /// Takes the sums of a round's gyro counts.
    #[inline(always)]
    pub fn read_gyro(&mut self, gyro: &[i32; 3]) {
        self.turn_rad
            .set_difference(gyro, GYRO_RAD_S * TICK_S, &self.bias_rad);
    }

    /// Takes the sums of a round's accelerometer counts, with 1 − k₁ and k₂.
    #[inline(never)]
    pub fn correct(&mut self, accel: &[i32; 3], retention: f32, k2: f32) {
        self.innovation_g
            .set_difference(accel, ACCEL_G / ROUND_TICKS as f32, &self.up_g);
        for axis in 0..3 {
            (retention.times(&self.velocity.0[axis]))
                .plus(&self.innovation_g.0[axis])
                .store(&mut self.velocity.0[axis]);
        }
        self.up_g.add_scaled(&self.velocity, k2);
    }

    /// Learns one axis of the bias from gravity.
    #[inline(never)]
    pub fn learn(&mut self, axis: usize, k3: f32) {
        let step_rad = self.up_g.cross(&self.velocity, axis) * k3;
        let bias_rad = &mut self.bias_rad.0[axis.min(Z)];
        limit(step_rad.plus(bias_rad), MAX_BIAS_RAD_S * ROUND_S).store(bias_rad);
    }

    /// Takes round `n`, from 1, of a period of rest: the alignment.
    ///
    /// A hand is never quite still, so the gyro's mean is not its bias. The bias is the steady drift
    /// of the gyro's "up" from the accelerometer's, whatever the movement. The gains 9/m, 36/m² and
    /// 60/m³ of a growing-memory filter fit that drift to all m rounds by least squares. Once n
    /// stops at 255, old rounds fade. Gravity cannot show a turn about the vertical, so about Z the
    /// bias is the mean rate.
    #[inline(always)]
    pub fn align(&mut self, n: u8, accel: &[i32; 3], gyro: &[i32; 3]) {
        if n == 1 {
            self.correct(accel, 0.0, 1.0);
            self.velocity = Vec3::default();
            self.read_gyro(gyro);
            return self.bias_rad.add_scaled(&self.turn_rad, 1.0);
        }
        self.read_gyro(gyro);
        self.up_g.rotate(&self.turn_rad, n & 1 == 0);
        // The first round counts for nine, so that k₁ is below 1.
        let share = 1.0 / f32::from(n.saturating_add(8));
        share
            .times(&self.turn_rad.0[Z])
            .add_to(&mut self.bias_rad.0[Z]);
        let k2 = 36.0 * share * share;
        self.correct(accel, 1.0 - 9.0 * share, k2);
        for axis in 0..3 {
            self.learn(axis, k2 * share * (60.0 / 36.0));
        }
    }
}
