//! The battery, as a part of the body's mass that slides fore and aft on a spring.
//!
//! The body keeps its mass, centre and inertia, so a stiff spring gives the rigid robot back. The
//! slide is a millimetre or so, and terms in its square are left out.

use std::f64::consts::TAU;

use crate::params::Body;
use crate::rigid::{Attitude, Freedoms};

const DAMPING_RATIO: f64 = 0.05;

#[derive(Clone, Debug)]
pub struct Sway {
    /// Forward of its place on the frame.
    pub offset_m: f64,
    pub speed_m_s: f64,
    mass_kg: f64,
    height_m: f64,
    /// With the frame held still.
    natural_rad_s: f64,
}

impl Sway {
    /// `None` for a rigid body.
    pub fn new(body: &Body) -> Option<Self> {
        let (mass_kg, height_m) = body.swaying();
        body.battery_sway_hz.map(|hz| Self {
            offset_m: 0.0,
            speed_m_s: 0.0,
            mass_kg,
            height_m,
            natural_rad_s: TAU * hz,
        })
    }

    /// Lets it hang at rest.
    pub fn settle(&mut self, attitude: &Attitude) {
        let ((sin, cos), [gx, _, gz]) = (attitude.lean, attitude.gravity);
        self.offset_m = (gx * cos + gz * sin) / self.natural_rad_s.powi(2);
        self.speed_m_s = 0.0;
    }

    /// Adds its force on the frame, and returns its own acceleration along the slide.
    #[inline]
    pub fn react(&self, attitude: &Attitude, yaw_rad_s: f64, force: &mut Freedoms) -> f64 {
        let ((sin, cos), [gx, _, gz]) = (attitude.lean, attitude.gravity);
        let spring = self.natural_rad_s
            * (self.natural_rad_s * self.offset_m + 2.0 * DAMPING_RATIO * self.speed_m_s);
        let outward = yaw_rad_s * yaw_rad_s * self.height_m * sin;
        // The tiny term keeps a decay to zero out of the slow subnormal numbers.
        let acceleration = (gx + outward) * cos + gz * sin - spring + 1e-20;
        let force_n = self.mass_kg * acceleration;
        force.travel -= force_n * cos;
        force.heave += force_n * sin;
        force.pitch +=
            self.mass_kg * self.offset_m * (gz * cos - gx * sin) - force_n * self.height_m;
        acceleration
    }

    /// Changes its speed on the frame by what its `own` acceleration and the `frame`'s differ.
    #[inline]
    pub fn kick(&mut self, own: f64, attitude: &Attitude, frame: &Freedoms, dt_s: f64) {
        let (sin, cos) = attitude.lean;
        let carried = frame.travel * cos - frame.heave * sin + frame.pitch * self.height_m;
        self.speed_m_s += (own - carried) * dt_s;
    }
}
