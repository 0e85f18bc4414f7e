//! The body, its wheels and tyres, the floor and pushes, stepped through time.
//!
//! A step is drift, kick, drift: positions move for half of it, the forces found there change the
//! speeds, and positions move for the other half. Springs neither gain nor lose energy that way.

use crate::Params;
use crate::contact::{Outline, Placed};
use crate::floor::Sill;
use crate::hub::Hub;
use crate::maths::{Vector, add_scaled, cross, sin_cos};
use crate::rigid::{Attitude, Freedoms, Imposed, RigidBody};
use crate::sway::Sway;
use crate::tyres::{Rolling, Traction, Tyres};

/// What acts on the mechanics during a step.
#[derive(Clone, Copy, Debug, Default)]
pub struct Loads {
    /// Of each motor on its rotor: left, right. With play in the hubs, leave its dry friction out.
    pub torque_n_m: [f64; 2],
    /// Between the body and each wheel itself.
    pub brake_n_m: [f64; 2],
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
    pub tyres: Tyres,
    /// A tight wheel has none.
    pub hubs: [Option<Hub>; 2],
    pub battery: Option<Sway>,
    pub outline: Outline,
    acceleration: Freedoms,
    /// Of each shaft on its wheel, in the last step.
    shaft_n_m: [f64; 2],
    radius: f64,
    inverse_wheel_inertia: f64,
    balance: (f64, f64),
}

impl Mechanics {
    /// The seed shapes the floor.
    pub fn new(params: &Params, seed: u64) -> Self {
        let (body, wheels) = (RigidBody::new(params), &params.wheels);
        Self {
            position: Freedoms::default(),
            rate: Freedoms::default(),
            path_m: [0.0; 2],
            wheel_rad: [0.0; 2],
            wheel_rad_s: [0.0; 2],
            tyres: Tyres::new(params, &body, seed),
            hubs: [Hub::new(params), Hub::new(params)],
            battery: Sway::new(&params.body),
            outline: Outline::new(params, &body),
            acceleration: Freedoms::default(),
            shaft_n_m: [0.0; 2],
            radius: wheels.radius(),
            inverse_wheel_inertia: 1.0 / wheels.rolling_inertia(),
            balance: sin_cos(body.balance_point),
            body,
        }
    }

    /// Turns the whole robot to a pitch from the floor's normal, and leaves it at rest.
    pub fn place(&mut self, pitch_rad: f64) {
        let turn_rad = pitch_rad - self.position.pitch;
        self.position.pitch = pitch_rad;
        self.wheel_rad = self.wheel_rad.map(|angle| angle + turn_rad);
        (self.rate, self.wheel_rad_s) = Default::default();
        for hub in self.hubs.iter_mut().flatten() {
            (hub.rotor_rad, hub.rotor_rad_s) = (hub.rotor_rad + turn_rad, 0.0);
        }
        if let Some(battery) = &mut self.battery {
            battery.settle(&self.body.attitude(&self.position));
        }
    }

    /// Lays a sill across the path, `ahead_m` clear of the wheels. Negative is behind them.
    pub fn lay_sill(&mut self, ahead_m: f64, height_m: f64, width_m: f64) {
        let beyond_m = (self.radius + 0.5 * width_m).copysign(ahead_m);
        self.tyres.lay(Sill {
            middle_m: self.position.travel + ahead_m + beyond_m,
            width_m,
            height_m,
        });
    }

    /// How far along the path the body's top is, and its speed.
    pub fn top(&self) -> (f64, f64) {
        let (ahead_m, speed_m_s) = self.outline.top(self.position.pitch, self.rate.pitch);
        (self.position.travel + ahead_m, self.rate.travel + speed_m_s)
    }

    /// Tells `look` where the robot is.
    pub fn placed<T>(&self, look: impl FnOnce(&Placed<'_>) -> T) -> T {
        look(&Placed {
            attitude: &self.body.attitude(&self.position),
            pitch: sin_cos(self.position.pitch),
            heave_m: self.position.heave,
            path_m: self.path_m,
            rate: &self.rate,
        })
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

    /// A wheel's angle and speed against the body.
    #[inline]
    pub fn wheel(&self, side: usize) -> (f64, f64) {
        (
            self.wheel_rad[side] - self.position.pitch,
            self.wheel_rad_s[side] - self.rate.pitch,
        )
    }

    /// A rotor's angle and speed against the body.
    #[inline]
    pub fn rotor(&self, side: usize) -> (f64, f64) {
        match &self.hubs[side] {
            Some(hub) => (
                hub.rotor_rad - self.position.pitch,
                hub.rotor_rad_s - self.rate.pitch,
            ),
            None => self.wheel(side),
        }
    }

    /// Moves the positions at the present speeds.
    #[inline]
    pub fn drift(&mut self, dt_s: f64) {
        self.position.advance(&self.rate, dt_s);
        for side in 0..2 {
            self.wheel_rad[side] += self.wheel_rad_s[side] * dt_s;
            if let Some(hub) = &mut self.hubs[side] {
                hub.rotor_rad += hub.rotor_rad_s * dt_s;
            }
        }
        if let Some(battery) = &mut self.battery {
            battery.offset_m += battery.speed_m_s * dt_s;
        }
    }

    /// Changes the speeds by the forces at the present positions.
    #[inline]
    pub fn kick(&mut self, loads: &Loads, dt_s: f64) {
        let attitude = self.body.attitude(&self.position);
        let (sin, cos) = self.pitch_sin_cos(&attitude);
        let mut force = Freedoms {
            travel: loads.push_n,
            pitch: loads.push_n_m * cos,
            ..Freedoms::default()
        };
        let lifted = loads.grip.is_some_and(|grip| grip.lifted);
        let placed = Placed {
            attitude: &attitude,
            pitch: (sin, cos),
            heave_m: self.position.heave,
            path_m: self.path_m,
            rate: &self.rate,
        };
        self.outline.touch(&placed, lifted, &mut force);
        let traction = self.traction(&attitude, lifted, dt_s, &mut force);
        for side in 0..2 {
            force.pitch -= self.turn_wheel(side, loads, &traction, dt_s);
        }

        // Centrifugal and Coriolis forces need the rates of the step's middle, or they add energy.
        let mut rate = self.rate;
        rate.advance(&self.acceleration, 0.5 * dt_s);
        let swaying = (self.battery.as_ref()).map_or(0.0, |battery| {
            battery.react(&attitude, rate.yaw, &mut force)
        });
        let bouncing = self.tyres.sprung && !lifted;
        let imposed = Imposed {
            turning: loads.grip.map(|grip| (grip.pitch, grip.yaw)),
            travel: loads.grip.and_then(|grip| grip.travel),
            heave: (!bouncing).then(|| loads.grip.map_or(0.0, |grip| grip.rise)),
        };
        self.acceleration = self.body.accelerations(&attitude, &rate, &force, &imposed);
        if let Some(battery) = &mut self.battery {
            battery.kick(swaying, &attitude, &self.acceleration, dt_s);
        }
        let moved_m = (self.rate.travel + 0.5 * dt_s * self.acceleration.travel) * dt_s;
        self.path_m[0] += moved_m * attitude.heading.1;
        self.path_m[1] += moved_m * attitude.heading.0;
        self.rate.advance(&self.acceleration, dt_s);
        if !bouncing {
            // The hand keeps its own account of the height.
            self.rate.heave = 0.0;
        }
    }

    /// Adds the ground's forces on the tyres to `force`, which holds its force on the body.
    #[inline]
    fn traction(
        &mut self,
        attitude: &Attitude,
        lifted: bool,
        dt_s: f64,
        force: &mut Freedoms,
    ) -> Traction {
        let motion = Rolling {
            attitude,
            position: &self.position,
            rate: &self.rate,
            wheel_rad_s: self.wheel_rad_s,
            dt_s,
        };
        if lifted {
            self.tyres.lift()
        } else if self.tyres.sprung {
            self.tyres.ride(&motion, force)
        } else {
            // The body's swing changes the load.
            let (sin, cos) = attitude.lean;
            let sinking = sin * self.acceleration.pitch + cos * self.rate.pitch * self.rate.pitch;
            let load_n = self.body.mass * attitude.gravity[2] - self.body.moment * sinking;
            self.tyres.roll(&motion, load_n - force.heave, force)
        }
    }

    /// Changes the speeds of a wheel and its rotor, and returns the body's torque on them.
    #[inline]
    fn turn_wheel(&mut self, side: usize, loads: &Loads, traction: &Traction, dt_s: f64) -> f64 {
        let (motor_n_m, brake_n_m) = (loads.torque_n_m[side], loads.brake_n_m[side]);
        let (wheel_rad_s, gain) = (self.wheel_rad_s[side], self.inverse_wheel_inertia * dt_s);
        let mut load_n_m = traction.torque_n_m[side] + brake_n_m;
        let unresisted_rad_s = wheel_rad_s + (load_n_m + self.shaft_n_m[side]) * gain;
        load_n_m -= (self.tyres).resistance_n_m(traction.load_n, unresisted_rad_s, gain);
        let wheel = (self.wheel_rad[side], wheel_rad_s);
        let (shaft_n_m, stator_n_m) = match &mut self.hubs[side] {
            Some(hub) => hub.kick(motor_n_m, load_n_m, wheel, self.rate.pitch, dt_s),
            None => (motor_n_m, motor_n_m),
        };
        self.shaft_n_m[side] = shaft_n_m;
        self.wheel_rad_s[side] += (shaft_n_m + load_n_m) * gain;
        stator_n_m + brake_n_m
    }

    #[inline]
    fn pitch_sin_cos(&self, attitude: &Attitude) -> (f64, f64) {
        let ((sin, cos), (sin_b, cos_b)) = (attitude.lean, self.balance);
        (sin * cos_b + cos * sin_b, cos * cos_b - sin * sin_b)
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
            change.heave + gz,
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
