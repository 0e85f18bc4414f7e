//! The body, its wheels and tyres, the floor and pushes, stepped through time.
//!
//! A step is drift, kick, drift: positions move for half of it, the forces found there change the
//! speeds, and positions move for the other half. Springs neither gain nor lose energy that way.

use crate::Params;
use crate::maths::{Vector, add_scaled, cross, limit, sin_cos};
use crate::rigid::{Attitude, Freedoms, RigidBody};

/// How fast the body's top rings against the floor, and the damping ratio of that.
const LANDING_RAD_S: f64 = 300.0;
const LANDING_DAMPING: f64 = 0.35;
const BODY_FRICTION: f64 = 0.5;
/// Below this speed the body's friction on the floor is viscous, which keeps it from chattering.
const CREEP_M_S: f64 = 0.01;

/// What acts on the mechanics during a step.
#[derive(Clone, Copy, Debug, Default)]
pub struct Loads {
    /// Of each motor on its wheel: left, right.
    pub torque_n_m: [f64; 2],
    pub push_n: f64,
    /// The push times its distance along the body from the axle.
    pub push_n_m: f64,
    pub grip: Option<Grip>,
}

/// The accelerations that a hand dictates.
#[derive(Clone, Copy, Debug, Default)]
pub struct Grip {
    pub pitch: f64,
    pub yaw: f64,
    /// With none, the hand follows where the wheels roll.
    pub travel: Option<f64>,
    pub rise: f64,
    pub lifted: bool,
}

/// What a point of the body feels, in the body's axes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Motion {
    /// Acceleration less gravity.
    pub force_m_s2: Vector,
    pub rate_rad_s: Vector,
}

/// The robot without its electrics. Pairs are left, right.
#[derive(Clone, Debug)]
pub struct Mechanics {
    pub body: RigidBody,
    pub position: Freedoms,
    pub rate: Freedoms,
    pub path_m: [f64; 2],
    /// Against the floor's normal, not against the body.
    pub wheel_rad: [f64; 2],
    pub wheel_rad_s: [f64; 2],
    pub skidding: [bool; 2],
    pub touching: bool,
    pub friction: f64,
    acceleration: Freedoms,
    rise_m_s2: f64,
    stretch_m: [f64; 2],
    radius: f64,
    half_track: f64,
    inverse_wheel_inertia: f64,
    stiffness: f64,
    damping: f64,
    /// The body's top edges: above, and ahead of or behind, the axle.
    corner_m: (f64, f64),
    balance: (f64, f64),
    /// The weight that moves between the tyres for each m/s² to the side.
    transfer_kg: f64,
}

impl Mechanics {
    pub fn new(params: &Params) -> Self {
        let (body, wheels) = (RigidBody::new(params), &params.wheels);
        Self {
            position: Freedoms::default(),
            rate: Freedoms::default(),
            path_m: [0.0; 2],
            wheel_rad: [0.0; 2],
            wheel_rad_s: [0.0; 2],
            skidding: [false; 2],
            touching: false,
            friction: wheels.friction,
            acceleration: Freedoms::default(),
            rise_m_s2: 0.0,
            stretch_m: [0.0; 2],
            radius: wheels.radius(),
            half_track: wheels.track_m / 2.0,
            inverse_wheel_inertia: 1.0 / wheels.inertia(),
            stiffness: wheels.stiffness_n_m,
            damping: wheels.damping_n_s_m,
            corner_m: (params.body.height(wheels), params.body.depth_m / 2.0),
            balance: sin_cos(body.balance_point),
            transfer_kg: (body.mass * wheels.radius() + body.moment) / wheels.track_m,
            body,
        }
    }

    /// The pitch from the floor's normal at which the body touches the floor.
    pub fn lying_rad(&self) -> f64 {
        let (height, ahead) = self.corner_m;
        (-self.radius / height.hypot(ahead)).acos() - ahead.atan2(height)
    }

    /// The pitch from the floor's normal at which the body is vertical.
    pub fn vertical_rad(&self) -> f64 {
        let [forward, _, down] = self.body.attitude(&self.position).gravity;
        if forward == 0.0 {
            0.0
        } else {
            (-forward).atan2(down)
        }
    }

    /// A rotor's angle and speed against the body.
    #[inline]
    pub fn rotor(&self, side: usize) -> (f64, f64) {
        (
            self.wheel_rad[side] - self.position.pitch,
            self.wheel_rad_s[side] - self.rate.pitch,
        )
    }

    #[inline]
    fn slip_m_s(&self, side: usize) -> f64 {
        let outward = [-self.half_track, self.half_track][side];
        self.radius * self.wheel_rad_s[side] - (self.rate.travel + outward * self.rate.yaw)
    }

    /// Moves the positions at the present speeds.
    #[inline]
    pub fn drift(&mut self, dt_s: f64) {
        self.position.advance(&self.rate, dt_s);
        for side in 0..2 {
            self.wheel_rad[side] += self.wheel_rad_s[side] * dt_s;
            self.stretch_m[side] += self.slip_m_s(side) * dt_s;
        }
    }

    /// Changes the speeds by the forces at the present positions.
    #[inline]
    pub fn kick(&mut self, loads: &Loads, dt_s: f64) {
        let attitude = self.body.attitude(&self.position);
        let (sin, cos) = self.pitch_sin_cos(&attitude);
        let mut force = Freedoms {
            travel: loads.push_n,
            pitch: loads.push_n_m * cos - loads.torque_n_m[0] - loads.torque_n_m[1],
            yaw: 0.0,
        };
        let lifted = loads.grip.is_some_and(|grip| grip.lifted);
        self.touching =
            !lifted && self.radius + self.corner_m.0 * cos < self.corner_m.1 * sin.abs();
        let carried_n = if self.touching {
            self.land(sin, cos, &mut force)
        } else {
            0.0
        };
        let grip_n2 = if lifted {
            [0.0; 2]
        } else {
            self.grip_squared(&attitude, carried_n)
        };
        let tyre_n = [self.tyre(0, grip_n2[0]), self.tyre(1, grip_n2[1])];
        force.travel += tyre_n[0] + tyre_n[1];
        force.yaw += (tyre_n[1] - tyre_n[0]) * self.half_track;

        // Centrifugal and Coriolis forces need the rates of the step's middle, or they add energy.
        let mut rate = self.rate;
        rate.advance(&self.acceleration, 0.5 * dt_s);
        self.rise_m_s2 = loads.grip.map_or(0.0, |grip| grip.rise);
        self.acceleration = match loads.grip {
            None => self.body.accelerations(&attitude, &rate, &force),
            Some(Grip {
                pitch, yaw, travel, ..
            }) => {
                let rolling = || {
                    self.body
                        .travel_acceleration(&attitude, &rate, &force, pitch)
                };
                Freedoms {
                    travel: travel.unwrap_or_else(rolling),
                    pitch,
                    yaw,
                }
            }
        };
        let moved_m = (self.rate.travel + 0.5 * dt_s * self.acceleration.travel) * dt_s;
        self.path_m[0] += moved_m * attitude.heading.1;
        self.path_m[1] += moved_m * attitude.heading.0;
        self.rate.advance(&self.acceleration, dt_s);
        for (side, tyre_n) in tyre_n.into_iter().enumerate() {
            self.wheel_rad_s[side] += (loads.torque_n_m[side] - self.radius * tyre_n)
                * (self.inverse_wheel_inertia * dt_s);
        }
    }

    #[inline]
    fn pitch_sin_cos(&self, attitude: &Attitude) -> (f64, f64) {
        let ((sin, cos), (sin_b, cos_b)) = (attitude.lean, self.balance);
        (sin * cos_b + cos * sin_b, cos * cos_b - sin * sin_b)
    }

    /// The square of the lengthwise force that each tyre can bear: its friction circle, less what
    /// cornering takes. The body's swing changes the load, and cornering shifts it outward.
    #[inline]
    fn grip_squared(&self, attitude: &Attitude, carried_n: f64) -> [f64; 2] {
        let (sin, cos) = attitude.lean;
        let sinking = sin * self.acceleration.pitch + cos * self.rate.pitch * self.rate.pitch;
        let load_n = self.body.mass * attitude.gravity[2] - self.body.moment * sinking - carried_n;
        let leftward = self.rate.travel * self.rate.yaw - attitude.gravity[1];
        let side_friction = leftward * (1.0 / crate::GRAVITY_M_S2);
        let friction_squared =
            (self.friction * self.friction - side_friction * side_friction).max(0.0);
        [-1.0, 1.0].map(|outward| {
            let normal_n = (0.5 * load_n + outward * self.transfer_kg * leftward).max(0.0);
            friction_squared * normal_n * normal_n
        })
    }

    /// The floor's forward force on a tyre.
    #[inline]
    fn tyre(&mut self, side: usize, grip_n2: f64) -> f64 {
        let force_n = self.stiffness * self.stretch_m[side] + self.damping * self.slip_m_s(side);
        self.skidding[side] = force_n * force_n > grip_n2;
        if !self.skidding[side] {
            return force_n;
        }
        let grip_n = grip_n2.sqrt();
        self.stretch_m[side] = limit(self.stretch_m[side], grip_n / self.stiffness);
        limit(force_n, grip_n)
    }

    /// Adds the floor's force on the body's lower top edge, and returns its upward part.
    #[cold]
    fn land(&self, sin: f64, cos: f64, force: &mut Freedoms) -> f64 {
        let (height, ahead) = (self.corner_m.0, self.corner_m.1.copysign(sin));
        let (forward_m, up_m) = (height * sin + ahead * cos, height * cos - ahead * sin);
        let mass = (self.body.pitch_inertia - self.body.moment.powi(2) / self.body.mass)
            / (height * height + ahead * ahead);
        let (depth_m, sinking_m_s) = (-(self.radius + up_m), forward_m * self.rate.pitch);
        let up_n = (mass
            * LANDING_RAD_S
            * (LANDING_RAD_S * depth_m + 2.0 * LANDING_DAMPING * sinking_m_s))
            .max(0.0);
        let sliding = [
            self.rate.travel + up_m * self.rate.pitch,
            forward_m * self.rate.yaw,
        ];
        let drag = BODY_FRICTION * up_n / sliding[0].hypot(sliding[1]).max(CREEP_M_S);
        force.travel -= drag * sliding[0];
        force.pitch -= drag * sliding[0] * up_m + up_n * forward_m;
        force.yaw -= drag * sliding[1] * forward_m;
        up_n
    }

    /// What a sensor at `point_m` feels, `ahead_s` after the end of the last step.
    pub fn motion_at(&self, point_m: Vector, ahead_s: f64) -> Motion {
        let (mut position, mut rate, change) = (self.position, self.rate, &self.acceleration);
        position.advance(&rate, ahead_s);
        rate.advance(change, ahead_s);
        let attitude = self.body.attitude(&position);
        let (sin, cos) = self.pitch_sin_cos(&attitude);
        let to_body = |[x, y, z]: Vector| [x * cos - z * sin, y, x * sin + z * cos];
        let [gx, gy, gz] = attitude.gravity;
        let axle = to_body([
            change.travel - gx,
            rate.travel * rate.yaw - gy,
            self.rise_m_s2 + gz,
        ]);
        let spin = to_body([0.0, rate.pitch, rate.yaw]);
        let spin_change = to_body([-rate.pitch * rate.yaw, change.pitch, change.yaw]);
        let lever = add_scaled(
            cross(spin_change, point_m),
            1.0,
            cross(spin, cross(spin, point_m)),
        );
        Motion {
            force_m_s2: add_scaled(axle, 1.0, lever),
            rate_rad_s: spin,
        }
    }
}
