//! Finds "up" from the gyro and the accelerometer.
//!
//! Whatever shakes a robot, its velocity stays bounded, so in a frame that does not rotate the
//! mean of the accelerometer is gravity. `up` is that mean, through a second-order low-pass filter:
//!
//! ```text
//! surge′ = (accel − up) − 2ζω·surge        up′ = ω²·surge
//! ```
//!
//! Both vectors are kept in the robot's axes, so the gyro turns them as the robot turns. A gyro
//! bias shows as a lasting correction to `up`, and is learnt from that.

use crate::math::{Vec3, exceeds, limit};
use crate::stillness::Rest;
use crate::{ACCEL_G, G_M_S2, GYRO_RAD_S, ROUND_HZ, ROUND_S, ROUND_TICKS, TICK_S};

const X: usize = 0;
const Y: usize = 1;
const Z: usize = 2;

/// ω. Lower trusts the gyro for longer.
const CUTOFF_RAD_S: f32 = 0.5;
/// ζ.
const DAMPING: f32 = 0.707;
/// ω², for a round's step and with `surge` in g·rounds.
const PULL: f32 = CUTOFF_RAD_S * CUTOFF_RAD_S * ROUND_S * ROUND_S;
/// 10 m/s, in g·rounds.
const MAX_SURGE: f32 = 100.0;
/// The share of the correction that goes to the bias each second.
const BIAS_LEARNING_PER_S: f32 = 0.06;
/// The same for the yaw bias, which the wheels give directly.
const YAW_LEARNING_PER_S: f32 = 0.5;

/// What the wheels say of the robot's motion over a round. All zero if they say nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rolling {
    /// The axle's gain in speed.
    pub axle_gain_m_s: f32,
    /// The sensor's gain in speed about the axle.
    pub swing_gain_m_s: f32,
    /// The speed, which in a turn pulls sideways.
    pub speed_m_s: f32,
}

/// Call [`Self::advance`] in each tick. In each round call [`Self::rotate`] with the round's gyro
/// readings, [`Self::correct`] with its accelerometer readings, then [`Self::settle`] and
/// [`Self::learn_bias`], in the same tick or in later ones.
#[derive(Clone, Debug, Default)]
pub struct Estimator {
    learning_axis: u8,
    odd_round: bool,
    up_g: Vec3,
    /// In g·rounds.
    surge: Vec3,
    /// The gyro's bias, as the false rotation of one round.
    bias_rad: Vec3,
    /// The last round's rotation.
    turn_rad: Vec3,
    /// Room for a step's work, which on the stack would cost the chip more code.
    work: [Vec3; 2],
    /// What to add to the Y gyro for the pitch rate: its bias, and yaw seen through a roll.
    rate_offset_rad_s: f32,
    pitch_rad: f32,
    /// `pitch_rad` at the end of the round that `up_g` stands for.
    round_pitch_rad: f32,
}

impl Estimator {
    /// Starts again from a spell of rest. The rest's mean rate becomes the bias, unless the bias
    /// already known agrees with it as well as its wobble allows: a table beats a hand.
    #[inline(always)]
    pub fn calibrate(&mut self, rest: &Rest) {
        let [bias_rad, change] = &mut self.work;
        let per_round = 1.0 / f32::from(rest.rounds);
        bias_rad.set_counts(&rest.gyro, per_round * (GYRO_RAD_S * TICK_S));
        *change = *bias_rad;
        change.subtract(&self.bias_rad);
        let doubt_rad = f32::from(rest.wobble) * (GYRO_RAD_S * ROUND_S / 8.0);
        if change.0.iter().any(|&axis| exceeds(axis, doubt_rad)) {
            self.bias_rad = *bias_rad;
        }
        self.up_g
            .set_counts(&rest.accel, per_round * (ACCEL_G / ROUND_TICKS as f32));
        self.surge = Vec3::default();
        // The next `settle` is to show it in the pitch.
        self.odd_round = true;
    }

    /// Takes "up" from one round's accelerometer counts, for as long as the bias is unknown.
    #[inline(never)]
    pub fn level(&mut self, accel: &[i32; 3]) {
        self.up_g.set_counts(accel, ACCEL_G / ROUND_TICKS as f32);
        self.surge = Vec3::default();
    }

    /// The pitch rate for a reading of the Y gyro.
    #[inline(always)]
    pub fn pitch_rate_rad_s(&self, gyro_y: i16) -> f32 {
        f32::from(gyro_y) * GYRO_RAD_S + self.rate_offset_rad_s
    }

    /// Carries the pitch forward by a tick.
    #[inline(always)]
    pub fn advance(&mut self, pitch_rate_rad_s: f32) {
        self.pitch_rad += pitch_rate_rad_s * TICK_S;
    }

    /// Turns `up` by the sums of a round's gyro counts.
    #[inline(always)]
    pub fn rotate(&mut self, gyro: &[i32; 3]) {
        self.turn_rad.set_counts(gyro, GYRO_RAD_S * TICK_S);
        self.turn_rad.subtract(&self.bias_rad);
        self.turn();
    }

    /// In place of [`Self::rotate`], for a round with samples missing: turns `up` as the pitch
    /// has turned.
    #[inline(always)]
    pub fn coast(&mut self) {
        self.turn_rad = Vec3([0.0, self.pitch_rad - self.round_pitch_rad, 0.0]);
        self.turn();
    }

    #[inline(never)]
    fn turn(&mut self) {
        // The midpoint rule: within 0.1% of the angle up to 400 °/s.
        let [midway, step] = &mut self.work;
        *midway = self.up_g;
        step.set_cross(midway, &self.turn_rad);
        midway.add_scaled(step, 0.5);
        step.set_cross(midway, &self.turn_rad);
        self.up_g.add(step);
        self.round_pitch_rad = self.pitch_rad;
    }

    /// Takes in the sums of the same round's accelerometer counts, less what the wheels explain.
    #[inline(always)]
    pub fn correct(&mut self, accel: &[i32; 3], rolling: &Rolling) {
        const G_ROUNDS_PER_M_S: f32 = ROUND_HZ as f32 / G_M_S2;
        let [excess, turned] = &mut self.work;
        excess.set_counts(accel, ACCEL_G / ROUND_TICKS as f32);
        excess.subtract(&self.up_g);
        excess.0[X] -=
            (rolling.axle_gain_m_s * self.up_g.0[Z] + rolling.swing_gain_m_s) * G_ROUNDS_PER_M_S;
        excess.0[Y] -= rolling.speed_m_s * self.turn_rad.0[Z] * G_ROUNDS_PER_M_S;
        excess.0[Z] += rolling.axle_gain_m_s * self.up_g.0[X] * G_ROUNDS_PER_M_S;
        turned.set_cross(&self.surge, &self.turn_rad);
        self.surge.add(turned);
        self.surge.add(excess);
    }

    /// Just after [`Self::correct`]: the acceleration along the robot's Z axis, less gravity.
    pub fn rising_g(&self) -> f32 {
        self.work[0].0[Z]
    }

    /// Moves `up` by the filter in one round, and the pitch with it in the next.
    #[inline(always)]
    pub fn settle(&mut self) {
        self.odd_round = !self.odd_round;
        if self.odd_round {
            return self.filter();
        }
        let Vec3([x, y, z]) = self.up_g;
        let pitch_rad = pitch_of(-x, z);
        self.pitch_rad += pitch_rad - self.round_pitch_rad;
        self.round_pitch_rad = pitch_rad;
        self.rate_offset_rad_s =
            (self.bias_rad.0[Y] + self.turn_rad.0[Z] * y) * -f32::from(ROUND_HZ);
    }

    #[inline(always)]
    fn filter(&mut self) {
        const ROUNDS: f32 = 2.0;
        self.up_g.add_scaled(&self.surge, PULL * ROUNDS);
        // Each round's turn of `surge` also lengthens it, which the damping outweighs up to
        // 12 rad/s. The limit keeps a faster tumble from growing without end.
        for surge in &mut self.surge.0 {
            *surge = limit(
                *surge * (1.0 - 2.0 * DAMPING * CUTOFF_RAD_S * ROUND_S * ROUNDS),
                MAX_SURGE,
            );
        }
    }

    /// Learns the bias about the level axes from gravity. Gravity cannot show the bias about the
    /// vertical, so that is learnt whenever the wheels say that the robot is not turning.
    #[inline(always)]
    pub fn learn_bias(&mut self, going_straight: bool) {
        // The bias changes slowly, so each round takes one axis.
        const STEP_S: f32 = 3.0 * ROUND_S;
        let axis = usize::from(self.learning_axis).min(Z);
        self.learning_axis = if axis == Z { 0 } else { self.learning_axis + 1 };
        let mut step_rad =
            self.up_g.cross(&self.surge, axis) * (PULL * BIAS_LEARNING_PER_S * STEP_S);
        if axis == Z && going_straight {
            step_rad = limit(self.turn_rad.0[Z], 0.1 * ROUND_S) * (YAW_LEARNING_PER_S * STEP_S);
        }
        self.bias_rad.0[axis] += step_rad;
    }

    pub fn pitch_rad(&self) -> f32 {
        self.pitch_rad
    }

    /// Up, in the robot's axes. Its length is what the accelerometer makes of 1 g.
    pub fn up_g(&self) -> &Vec3 {
        &self.up_g
    }

    /// Whether the robot is within `angle_rad` (at most 0.8) of upright, forwards and sideways.
    #[inline(never)]
    pub fn is_within(&self, angle_rad: f32) -> bool {
        let Vec3([_, y, z]) = self.up_g;
        z.is_sign_positive()
            && exceeds(z, 0.3)
            && !exceeds(self.pitch_rad, angle_rad)
            && !exceeds(y, angle_rad)
    }
}

/// atan2, within 0.005 rad, for a third of its cycles and with no error near zero.
#[inline(always)]
fn pitch_of(forward: f32, up: f32) -> f32 {
    use core::f32::consts::{FRAC_PI_2, PI};
    let steep = exceeds(forward, up.abs());
    let (small, large) = if steep { (up, forward) } else { (forward, up) };
    // The last term keeps a dead sensor's 0/0 from poisoning the pitch.
    let angle = small * large / (large * large + 0.28 * small * small + 1e-9);
    if steep {
        FRAC_PI_2.copysign(forward) - angle
    } else if up.is_sign_negative() {
        PI.copysign(forward) + angle
    } else {
        angle
    }
}
