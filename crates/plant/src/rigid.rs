//! The equations of motion of a body on two wheels that cannot slide sideways.
//!
//! With `a` the lean of the centre of mass from the floor's normal, `v` the axle's speed, `ψ` the
//! yaw, `M` the whole mass, `ml` the body's mass times its height and `D = ml² + Iroll − Iyaw`:
//!
//! ```text
//! M·v′ + ml·cos a·a″                = force + M·gx + ml·sin a·(a′² + ψ′²)
//! ml·cos a·v′ + (Ipitch + ml²)·a″   = pitch torque + ml·(gx·cos a + gz·sin a) + D·sin a·cos a·ψ′²
//! (Iwhole + D·sin² a)·ψ″            = yaw torque + ml·sin a·(gy − v·ψ′) − 2D·sin a·cos a·a′·ψ′
//! ```
//!
//! On tyres that give, the axle's height `z` is free too. It adds `−ml·sin a·z″` to the second line's left:
//!
//! ```text
//! M·z″ − ml·sin a·a″                = upward force − M·gz + ml·cos a·a′²
//! ```
//!
//! A mass `b` that sways at the height `h` leaves the mass matrix along its slide, which takes
//! `b·e·eᵀ` from it, with `e = (cos a, h, −sin a)`.

use crate::maths::sin_cos;
use crate::{GRAVITY_M_S2, Params};

/// A value for each of the body's four freedoms: a position, a rate, an acceleration or a force.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Freedoms {
    pub travel: f64,
    /// From the floor's normal.
    pub pitch: f64,
    pub yaw: f64,
    /// Of the axle, above where it rests on a flat floor.
    pub heave: f64,
}

/// The accelerations that something stronger than the robot imposes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Imposed {
    /// Of the pitch and the yaw.
    pub turning: Option<(f64, f64)>,
    /// This counts only with `turning`.
    pub travel: Option<f64>,
    pub heave: Option<f64>,
}

impl Freedoms {
    /// Adds `rate` for `dt_s` seconds.
    #[inline]
    pub fn advance(&mut self, rate: &Self, dt_s: f64) {
        self.travel += rate.travel * dt_s;
        self.pitch += rate.pitch * dt_s;
        self.yaw += rate.yaw * dt_s;
        self.heave += rate.heave * dt_s;
    }
}

/// Which way the body leans, and which way is down.
#[derive(Clone, Copy, Debug, Default)]
pub struct Attitude {
    /// Sine and cosine of the centre of mass's lean.
    pub lean: (f64, f64),
    /// Sine and cosine of the yaw.
    pub heading: (f64, f64),
    /// Gravity: forward, leftward and into the floor.
    pub gravity: [f64; 3],
}

/// The masses and inertias, in SI units.
#[derive(Clone, Debug)]
pub struct RigidBody {
    pub mass: f64,
    /// The body's mass times the height of its centre.
    pub moment: f64,
    pub balance_point: f64,
    /// About the axle.
    pub pitch_inertia: f64,
    pub yaw_inertia: f64,
    /// What the yaw inertia gains when the body lies flat.
    pub yaw_inertia_gain: f64,
    /// The part of the mass that sways, and its height.
    pub swaying: (f64, f64),
    slope: (f64, f64),
}

impl RigidBody {
    pub fn new(params: &Params) -> Self {
        let (body, wheels) = (&params.body, &params.wheels);
        let offset_inertia = body.mass_kg * body.com_height_m.powi(2);
        let yaw_inertia = body.yaw_inertia(wheels);
        Self {
            mass: body.mass_kg + 2.0 * wheels.mass_kg,
            moment: body.mass_kg * body.com_height_m,
            balance_point: body.balance_point_deg.to_radians(),
            pitch_inertia: body.pitch_inertia(wheels) + offset_inertia,
            yaw_inertia,
            yaw_inertia_gain: offset_inertia + body.roll_inertia(wheels)
                - (yaw_inertia - wheels.yaw_inertia()),
            swaying: body.swaying(),
            slope: (0.0, 1.0),
        }
    }

    /// Tilts the floor, uphill along the heading of zero yaw.
    pub fn set_slope(&mut self, slope_rad: f64) {
        self.slope = sin_cos(slope_rad);
    }

    #[inline]
    pub fn attitude(&self, position: &Freedoms) -> Attitude {
        let heading = sin_cos(position.yaw);
        let downhill = GRAVITY_M_S2 * self.slope.0;
        Attitude {
            lean: sin_cos(position.pitch - self.balance_point),
            heading,
            gravity: [
                -downhill * heading.1,
                downhill * heading.0,
                GRAVITY_M_S2 * self.slope.1,
            ],
        }
    }

    /// The right-hand sides of the equations.
    #[inline]
    fn total(&self, attitude: &Attitude, rate: &Freedoms, force: &Freedoms) -> Freedoms {
        let ((sin, cos), [gx, gy, gz]) = (attitude.lean, attitude.gravity);
        let swing = self.yaw_inertia_gain * sin * cos * rate.yaw;
        Freedoms {
            travel: force.travel
                + self.mass * gx
                + self.moment * sin * (rate.pitch * rate.pitch + rate.yaw * rate.yaw),
            pitch: force.pitch + self.moment * (gx * cos + gz * sin) + swing * rate.yaw,
            yaw: force.yaw + self.moment * sin * (gy - rate.travel * rate.yaw)
                - 2.0 * swing * rate.pitch,
            heave: force.heave - self.mass * gz + self.moment * cos * rate.pitch * rate.pitch,
        }
    }

    /// The accelerations of the body, of which some may be imposed.
    #[inline]
    pub fn accelerations(
        &self,
        attitude: &Attitude,
        rate: &Freedoms,
        force: &Freedoms,
        imposed: &Imposed,
    ) -> Freedoms {
        let total = self.total(attitude, rate, force);
        let ((sin, cos), (swaying_kg, height)) = (attitude.lean, self.swaying);
        let moment = self.moment - swaying_kg * height;
        let (heave_travel, heave_pitch) = (swaying_kg * sin * cos, -moment * sin);
        // The heave is `lift − yielding·(heave_travel·v′ + heave_pitch·a″)`. That leaves two equations.
        let (lift, yielding) = imposed.heave.map_or_else(
            || {
                let inverse = 1.0 / (self.mass - swaying_kg * sin * sin);
                (total.heave * inverse, inverse)
            },
            |heave| (heave, 0.0),
        );
        let mass = self.mass - swaying_kg * cos * cos - yielding * heave_travel * heave_travel;
        let coupling = moment * cos - yielding * heave_travel * heave_pitch;
        let inertia = self.pitch_inertia
            - swaying_kg * height * height
            - yielding * heave_pitch * heave_pitch;
        let (force_n, torque_n_m) = (
            total.travel - heave_travel * lift,
            total.pitch - heave_pitch * lift,
        );
        let (travel, pitch, yaw) = if let Some((pitch, yaw)) = imposed.turning {
            let travel = imposed
                .travel
                .unwrap_or((force_n - coupling * pitch) / mass);
            (travel, pitch, yaw)
        } else {
            let inverse = 1.0 / (mass * inertia - coupling * coupling);
            let inverse_yaw = 1.0 / (self.yaw_inertia + self.yaw_inertia_gain * sin * sin);
            (
                (inertia * force_n - coupling * torque_n_m) * inverse,
                (mass * torque_n_m - coupling * force_n) * inverse,
                total.yaw * inverse_yaw,
            )
        };
        Freedoms {
            travel,
            pitch,
            yaw,
            heave: lift - yielding * (heave_travel * travel + heave_pitch * pitch),
        }
    }
}
