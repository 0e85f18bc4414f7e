//! The builder's hand. Its grip is stronger than the motors, and dictates how the body moves.
//! Its fingers alone are only a spring at the body's top.

use std::f64::consts::TAU;

use crate::maths::sin_cos;
use crate::mechanics::{Grip, Mechanics};
use crate::rng::{Rng, Stream};

/// How quickly the hand pulls the body to where it wants it.
const STIFFNESS_RAD_S: f64 = 80.0;
/// How quickly it stops the axle, and changes a turn.
const BRAKING_PER_S: f64 = 15.0;
/// Sway, corrections and physiological tremor: frequency, and share of the amplitude.
const TREMOR: [(f64, f64); 3] = [(0.35, 0.7), (1.6, 0.25), (9.0, 0.05)];
/// Fingers at the top are this spring and damper.
pub const FINGERS_N_M: f64 = 500.0;
pub const FINGERS_N_S_M: f64 = 15.0;
/// Their far end moves this much at the tremor's frequencies: 1 mm of sway, 0.1 mm of trembling.
const FINGERS_WANDER_M: [f64; 3] = [0.7e-3, 0.3e-3, 0.1e-3];

/// What the hand does as soon as the wheels are down.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Next {
    Stay,
    LetGo,
    Fingers,
}

/// A movement of least jerk, as people make them.
#[derive(Clone, Copy, Debug, Default)]
struct Reach {
    start_s: f64,
    length_s: f64,
    from: f64,
    from_rate: f64,
    to: f64,
}

impl Reach {
    /// Position, rate and acceleration.
    fn at(&self, time_s: f64) -> [f64; 3] {
        if time_s >= self.start_s + self.length_s {
            return [self.to, 0.0, 0.0];
        }
        let u = (time_s - self.start_s) / self.length_s;
        let (span, c1) = (self.to - self.from, self.from_rate * self.length_s);
        let (c3, c4, c5) = (
            10.0 * span - 6.0 * c1,
            8.0 * c1 - 15.0 * span,
            6.0 * span - 3.0 * c1,
        );
        [
            self.from + u * (c1 + u * u * (c3 + u * (c4 + u * c5))),
            (c1 + u * u * (3.0 * c3 + u * (4.0 * c4 + u * 5.0 * c5))) / self.length_s,
            u * (6.0 * c3 + u * (12.0 * c4 + u * 20.0 * c5)) / (self.length_s * self.length_s),
        ]
    }
}

#[derive(Clone, Debug)]
pub struct Hand {
    pub holding: bool,
    /// It keeps the axle in place too.
    pub firm: bool,
    pub tremor_rad: f64,
    pub turn_rad_s: f64,
    pitch: Reach,
    height: Reach,
    next: Next,
    /// If only its fingers hold the robot: the middle of their wander, along the path.
    fingers_m: Option<f64>,
    /// The way that it tips the robot as it next lets go.
    tipping: f64,
    /// Frequency in rad/s and phase of each part of the tremor.
    waves: [(f64, f64); 3],
}

impl Hand {
    pub fn new(seed: u64) -> Self {
        let mut noise = Rng::on_stream(seed, Stream::Hand);
        Self {
            holding: true,
            firm: false,
            tremor_rad: 0.0,
            turn_rad_s: 0.0,
            pitch: Reach::default(),
            height: Reach::default(),
            next: Next::Stay,
            fingers_m: None,
            waves: TREMOR.map(|(hz, _)| {
                (
                    TAU * hz * noise.between([0.8, 1.2]),
                    noise.between([0.0, TAU]),
                )
            }),
            tipping: noise.between([-1.0, 1.0]).signum(),
        }
    }

    /// Moves the body to a pitch from the floor's normal, or as far as the floor lets it.
    pub fn move_to(&mut self, time_s: f64, mechanics: &Mechanics, pitch_rad: f64, length_s: f64) {
        // A falling body is first caught, not followed for the whole of the movement.
        let from_rate = crate::maths::limit(mechanics.rate.pitch, 0.2 / length_s.max(0.01));
        let from = mechanics.position.pitch;
        self.pitch = Reach {
            start_s: time_s,
            length_s,
            from,
            from_rate,
            to: mechanics.outline.reachable_rad(pitch_rad),
        };
        (self.holding, self.next, self.fingers_m) = (true, Next::Stay, None);
    }

    /// Takes hold of the body where it is, unless it is in the grip already.
    pub fn catch(&mut self, time_s: f64, mechanics: &Mechanics) {
        if !self.holding || self.fingers_m.is_some() {
            self.move_to(time_s, mechanics, mechanics.position.pitch, 0.2);
        }
        self.next = Next::Stay;
    }

    pub fn raise_to(&mut self, time_s: f64, height_m: f64, length_s: f64) {
        let from = self.height_m(time_s);
        self.height = Reach {
            start_s: time_s,
            length_s,
            from,
            from_rate: 0.0,
            to: height_m,
        };
    }

    /// A lifted robot is set down first.
    pub fn let_go(&mut self, time_s: f64) {
        self.set_down_for(time_s, Next::LetGo);
    }

    /// Holds the top, where it is, with the fingers alone. A lifted robot is set down first.
    pub fn use_fingers(&mut self, time_s: f64) {
        self.holding = true;
        self.set_down_for(time_s, Next::Fingers);
    }

    fn set_down_for(&mut self, time_s: f64, next: Next) {
        if self.height.to > 0.0 {
            self.raise_to(time_s, 0.0, 0.5);
        }
        self.next = next;
    }

    /// Ends the grip if that is due. If the hand has let go, returns the way that it tips the robot.
    pub fn loosen(&mut self, time_s: f64, mechanics: &Mechanics) -> Option<f64> {
        if !self.holding || self.next == Next::Stay || self.height_m(time_s) > 0.0 {
            return None;
        }
        self.holding = std::mem::replace(&mut self.next, Next::Stay) == Next::Fingers;
        self.fingers_m = (self.holding).then(|| mechanics.top().0 - self.wander(time_s).0);
        (self.firm, self.turn_rad_s, self.tremor_rad) = (false, 0.0, 0.0);
        if self.holding {
            return None;
        }
        self.tipping = -self.tipping;
        Some(self.tipping)
    }

    /// How far the fingers are from the middle of their wander, and their speed.
    fn wander(&self, time_s: f64) -> (f64, f64) {
        let waves = self.waves.iter().zip(FINGERS_WANDER_M);
        waves.fold((0.0, 0.0), |sum, (&(rad_s, phase), size_m)| {
            let (sin, cos) = sin_cos(rad_s * time_s + phase);
            (sum.0 + size_m * sin, sum.1 + size_m * rad_s * cos)
        })
    }

    /// The fingers' forward force on the top, if only they hold it.
    pub fn fingers_n(&self, time_s: f64, mechanics: &Mechanics) -> Option<f64> {
        let middle_m = self.fingers_m?;
        let (fingers, top) = (self.wander(time_s), mechanics.top());
        Some(FINGERS_N_M * (middle_m + fingers.0 - top.0) + FINGERS_N_S_M * (fingers.1 - top.1))
    }

    pub fn height_m(&self, time_s: f64) -> f64 {
        self.height.at(time_s)[0]
    }

    /// The tremor's angle and rate; another `axis` gives another, unrelated one.
    fn tremor(&self, time_s: f64, axis: f64) -> (f64, f64) {
        if self.tremor_rad == 0.0 {
            return (0.0, 0.0);
        }
        self.waves
            .iter()
            .zip(TREMOR)
            .fold((0.0, 0.0), |sum, (&(rad_s, phase), (_, share))| {
                let rad_s = rad_s * (1.0 + 0.13 * axis);
                let (sin, cos) = sin_cos(rad_s * time_s + phase * (1.0 + axis));
                (
                    sum.0 + self.tremor_rad * share * sin,
                    sum.1 + self.tremor_rad * share * rad_s * cos,
                )
            })
    }

    pub fn grip(&self, time_s: f64, mechanics: &Mechanics) -> Grip {
        let [pitch, pitch_rate, pitch_change] = self.pitch.at(time_s);
        let [height_m, _, rise] = self.height.at(time_s);
        let (shake, shake_rate) = self.tremor(time_s, 0.0);
        let (error, rate_error) = (
            pitch + shake - mechanics.position.pitch,
            pitch_rate + shake_rate - mechanics.rate.pitch,
        );
        let lifted = height_m > 0.0;
        Grip {
            pitch: pitch_change + STIFFNESS_RAD_S * (STIFFNESS_RAD_S * error + 2.0 * rate_error),
            yaw: BRAKING_PER_S
                * settled(self.turn_rad_s + self.tremor(time_s, 1.0).1 - mechanics.rate.yaw),
            travel: (lifted || self.firm).then(|| -BRAKING_PER_S * settled(mechanics.rate.travel)),
            rise,
            lifted,
        }
    }
}

/// Ends a decay before it reaches the subnormal numbers, which are many times slower.
fn settled(error: f64) -> f64 {
    if error.abs() < 1e-12 { 0.0 } else { error }
}
