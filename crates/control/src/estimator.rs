//! The pitch and its rate, from the gyro, the accelerometer and the wheels.
//!
//! The gyro is integrated in every tick, and the [`GravityFilter`] corrects that in every other
//! round. With the gains 2ζω, ω² and k·ω², its low-pass filter is H = ω² / (s² + 2ζωs + ω²).
//!
//! At a yaw rate Ω, the gyro's bias goes round in the filter's frame, so its error has the poles of
//!
//! ```text
//! s + k·H(s + iΩ) = 0
//! ```
//!
//! They cross the imaginary axis where H lags by 90°, at Ω = ω − k/2ζ. And in any steady turn, an
//! offset of the accelerometer passes for a bias of Ω times that offset. So the bias is held while
//! the mean yaw rate is above ω/2. What is left is H itself, which no rotation affects.

use protocol::G_M_S2;
use protocol::float::{Operand, is_beyond, load};

use crate::gravity::GravityFilter;
use crate::math::{exceeds, follow, limit};
use crate::vector::{Vec3, X, Y, Z};
use crate::{GYRO_RAD_S, ROUND_HZ, ROUND_S, TICK_S};

/// ω. Lower trusts the gyro for longer.
const CUTOFF_RAD_S: f32 = 0.5;
/// ζ.
const DAMPING: f32 = 0.707;
/// k.
const BIAS_GAIN_PER_S: f32 = 0.06;
/// The same for the yaw bias, which the wheels give directly.
const YAW_GAIN_PER_S: f32 = 0.5;
/// A faster mean yaw is a turn.
const TURNING_RAD_S: f32 = CUTOFF_RAD_S / 2.0;
const _: () = assert!(TURNING_RAD_S < CUTOFF_RAD_S - BIAS_GAIN_PER_S / (2.0 * DAMPING));
/// The filter's delay, over which that mean is taken.
const MEMORY_S: f32 = 2.0 * DAMPING / CUTOFF_RAD_S;
/// 0.5 °/s: a hand that is this slow has under 0.1° of its movement left.
const TIPPING_RAD_S: f32 = 0.5f32.to_radians();
/// 0.25 °/s: the accelerometer's noise leaves 0.1 °/s rms in the bias that is fitted to a first rest.
const FIT_NOISE_RAD_S: f32 = 0.25f32.to_radians();

/// The filter's gains, in rounds.
const K1: f32 = 2.0 * DAMPING * CUTOFF_RAD_S * ROUND_S;
const K2: f32 = CUTOFF_RAD_S * CUTOFF_RAD_S * ROUND_S * ROUND_S;
const K3: f32 = K2 * BIAS_GAIN_PER_S * ROUND_S;
/// Each axis of the bias is learnt once in this many rounds.
const PHASES: u8 = 6;
/// The acceleration of a gain of 1 m/s in a round.
const G_PER_M_S: f32 = ROUND_HZ as f32 / G_M_S2;

/// Call [`Self::advance`] in each tick. In each round call [`Self::rotate`], [`Self::correct`] and
/// [`Self::update`], in the same tick or in later ones.
#[derive(Clone, Debug, Default)]
pub struct Estimator {
    pitch_rad: f32,
    /// `pitch_rad` at the end of the round that "up" stands for.
    round_pitch_rad: f32,
    /// What to add to the Y gyro for the pitch rate: its bias, and yaw seen through a roll.
    rate_offset_rad_s: f32,
    /// The wheels' speed over the floor, and its change in the last round.
    speed_m_s: f32,
    wheels_g: f32,
    /// Counts the rounds, for the work that takes turns.
    phase: u8,
    /// The size of a round's yaw, low-passed.
    mean_yaw_rad: f32,
    filter: GravityFilter,
    /// The fit to the present period of rest.
    alignment: GravityFilter,
    /// The mean of its rounds' turns about Y, by the gyro alone.
    mean_turn_rad: f32,
}

impl Estimator {
    /// Takes the sums of the readings of round `n` of a period of rest, which counts from 1.
    #[inline(always)]
    pub fn align(&mut self, n: u8, accel: &[i32; 3], gyro: &[i32; 3]) {
        self.alignment.align(n, accel, gyro);
        let turn_rad = gyro[Y] as f32 * (GYRO_RAD_S * TICK_S);
        follow(&mut self.mean_turn_rad, turn_rad, 1.0 / f32::from(n));
    }

    /// Whether the period's last round was part of a movement, however slow.
    pub fn is_tipping(&self) -> bool {
        is_beyond(self.alignment.turn_rad.0[Y], TIPPING_RAD_S * ROUND_S)
    }

    /// Takes "up" from the period so far, and the gyro's bias too if the period is `complete`. Where
    /// the fit shows no movement, the gyro's mean is the better measure of that.
    #[inline(always)]
    pub fn calibrate(&mut self, complete: bool) {
        self.filter.up_g.set(&self.alignment.up_g);
        self.filter.velocity = Vec3::default();
        if complete {
            self.filter.bias_rad.set(&self.alignment.bias_rad);
            let bias_rad = &mut self.filter.bias_rad.0[Y];
            let moved_rad = load(&self.mean_turn_rad).minus(bias_rad);
            if !is_beyond(moved_rad, FIT_NOISE_RAD_S * ROUND_S) {
                moved_rad.add_to(bias_rad);
            }
        }
    }

    /// The pitch rate for a reading of the Y gyro.
    #[inline(always)]
    pub fn pitch_rate_rad_s(&self, gyro_y: i16) -> f32 {
        (f32::from(gyro_y) * GYRO_RAD_S).plus(&self.rate_offset_rad_s)
    }

    /// Carries the pitch forward by a tick.
    #[inline(always)]
    pub fn advance(&mut self, pitch_rate_rad_s: f32) {
        (pitch_rate_rad_s * TICK_S).add_to(&mut self.pitch_rad);
    }

    /// Turns by the sums of a round's gyro counts or, if samples are missing, as the pitch has.
    #[inline(always)]
    pub fn rotate(&mut self, gyro: Option<&[i32; 3]>) {
        let filter = &mut self.filter;
        let pitched_rad = load(&self.pitch_rad).minus(&self.round_pitch_rad);
        pitched_rad.add_to(&mut self.round_pitch_rad);
        match gyro {
            Some(gyro) => filter.read_gyro(gyro),
            None => {
                filter.turn_rad = Vec3::default();
                pitched_rad.store(&mut filter.turn_rad.0[Y]);
            }
        }
        self.phase += 1;
        if self.phase == PHASES {
            self.phase = 0;
        }
        filter.up_g.rotate(&filter.turn_rad, self.phase & 1 == 0);
        filter
            .velocity
            .rotate(&filter.turn_rad, self.phase & 1 == 0);
    }

    /// Filters the sums of the same round's accelerometer counts, unless samples are missing. To
    /// `compensate` is to take out what the wheels explain: their gain in speed, and the sideways
    /// pull of a turn. The sensor's swing about the axle needs none: at a height h, H leaves
    /// h·ω²/g of it, which is under 1%.
    #[inline(always)]
    pub fn correct(&mut self, accel: Option<&[i32; 3]>, speed_m_s: f32, compensate: bool) {
        (speed_m_s.minus(&self.speed_m_s) * G_PER_M_S).store(&mut self.wheels_g);
        let speed_m_s = speed_m_s.store(&mut self.speed_m_s);
        let Some(accel) = accel else { return };
        let filter = &mut self.filter;
        if compensate {
            (speed_m_s.times(&filter.turn_rad.0[Z]) * -G_PER_M_S).add_to(&mut filter.velocity.0[Y]);
            (-load(&self.wheels_g)).add_to(&mut filter.velocity.0[X]);
        }
        filter.correct(accel, 1.0 - K1, K2);
    }

    /// Brings the pitch into line with "up" in one round, and learns an axis of the bias in the
    /// next. Gravity cannot show the bias about the vertical, so that is learnt while the wheels
    /// are `going_straight`.
    #[inline(always)]
    pub fn update(&mut self, going_straight: bool) {
        const ROUNDS: f32 = PHASES as f32;
        let filter = &mut self.filter;
        let (up_g, yaw_rad) = (&filter.up_g.0, &filter.turn_rad.0[Z]);
        follow(
            &mut self.mean_yaw_rad,
            load(yaw_rad).abs(),
            ROUND_S / MEMORY_S,
        );
        let axis = usize::from(self.phase / 2);
        if self.phase & 1 == 0 {
            let change_rad = pitch_of(&up_g[X], &up_g[Z]).minus(&self.round_pitch_rad);
            change_rad.add_to(&mut self.pitch_rad);
            change_rad.add_to(&mut self.round_pitch_rad);
            (load(yaw_rad).times(&up_g[Y]).plus(&filter.bias_rad.0[Y]) * -f32::from(ROUND_HZ))
                .store(&mut self.rate_offset_rad_s);
        } else if axis == Z && going_straight {
            // The limit is for a hand that turns it.
            (limit(load(yaw_rad), 0.1 * ROUND_S) * (YAW_GAIN_PER_S * ROUND_S * ROUNDS))
                .add_to(&mut filter.bias_rad.0[Z]);
        } else if !is_beyond(self.mean_yaw_rad, TURNING_RAD_S * ROUND_S) {
            filter.learn(axis, K3 * ROUNDS);
        }
    }

    pub fn pitch_rad(&self) -> f32 {
        self.pitch_rad
    }

    /// Up, in the robot's axes. Its length is what the accelerometer makes of 1 g.
    pub fn up_g(&self) -> [f32; 3] {
        self.filter.up_g.0
    }

    /// The last round's accelerations, less gravity.
    pub fn accelerations(&self) -> crate::Accelerations {
        let Vec3([forward_g, _, upward_g]) = self.filter.innovation_g;
        crate::Accelerations {
            wheels_g: self.wheels_g,
            forward_g,
            upward_g,
        }
    }

    /// Whether the robot is within `angle_rad` (at most 0.8) of upright, forwards and sideways.
    #[inline(never)]
    pub fn is_within(&self, angle_rad: f32) -> bool {
        let Vec3([_, y, z]) = self.filter.up_g;
        z.is_sign_positive()
            && is_beyond(z, 0.3)
            && !exceeds(self.pitch_rad, angle_rad)
            && !exceeds(y, angle_rad)
    }
}

/// atan2(−x, z), within 0.005 rad, for a third of its cycles and with no error near zero.
#[inline(always)]
fn pitch_of(x: &f32, z: &f32) -> f32 {
    use core::f32::consts::{FRAC_PI_2, PI};
    let steep = exceeds(*x, z.abs());
    let (small, large) = if steep { (z, x) } else { (x, z) };
    // The last term keeps a dead sensor's 0/0 from poisoning the pitch.
    let square = 0.28.times(small).times(small) + load(large).times(large) + 1e-9;
    let angle = load(x).times(z) / square;
    if steep {
        angle - FRAC_PI_2.copysign(*x)
    } else if z.is_sign_negative() {
        -angle - PI.copysign(*x)
    } else {
        -angle
    }
}
