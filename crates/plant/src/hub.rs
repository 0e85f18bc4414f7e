//! A wheel that is loose on its shaft: the rotor is an inertia of its own, with backlash between them.
//!
//! Dry friction would stop the light rotor within one time step, so it is found from the speeds at
//! the step's end (backward Euler). The whole robot then needs no shorter step.

use crate::Params;
use crate::maths::limit;
use crate::motor::CREEP_RAD_S;
use crate::params::ROTOR_INERTIA_KG_M2;

/// What the shaft passes to the wheel inside the gap.
const FRICTION_N_M: f64 = 0.003;
/// The contact at either end of the gap.
const STIFFNESS_N_M_RAD: f64 = 100.0;
const DAMPING_N_M_S: f64 = 0.01;

/// One rotor, and its joint with the wheel. Angles are from the floor's normal.
#[derive(Clone, Debug)]
pub struct Hub {
    pub rotor_rad: f64,
    pub rotor_rad_s: f64,
    half_gap_rad: f64,
    wheel_inertia: f64,
    /// The motor's dry friction, between the rotor and the body.
    bearing_n_m: f64,
    /// The joint's friction in the last step.
    friction_n_m: f64,
}

impl Hub {
    /// `None` for a tight wheel. The shaft starts in the middle of the gap.
    pub fn new(params: &Params) -> Option<Self> {
        let wheels = &params.wheels;
        (wheels.play_deg > 0.0).then(|| Self {
            rotor_rad: 0.0,
            rotor_rad_s: 0.0,
            half_gap_rad: wheels.play_deg.to_radians() / 2.0,
            wheel_inertia: wheels.rolling_inertia(),
            bearing_n_m: params.motor.friction_n_m,
            friction_n_m: 0.0,
        })
    }

    /// The rate of the rotor's quickest spring or damper, given the motor's.
    pub fn quickest_per_s(&self, spring_n_m_rad: f64, damper_n_m_s: f64) -> f64 {
        let rate = |joint: f64, motor: f64| {
            (joint + motor) / ROTOR_INERTIA_KG_M2 + joint / self.wheel_inertia
        };
        rate(DAMPING_N_M_S, damper_n_m_s).max(rate(STIFFNESS_N_M_RAD, spring_n_m_rad).sqrt())
    }

    /// Changes the rotor's speed under the motor's torque, while `load_n_m` acts on the wheel.
    /// Returns the torque on the wheel, and the motor's torque less its dry friction.
    #[inline]
    pub fn kick(
        &mut self,
        motor_n_m: f64,
        load_n_m: f64,
        (wheel_rad, wheel_rad_s): (f64, f64),
        body_rad_s: f64,
        dt_s: f64,
    ) -> (f64, f64) {
        let twist_rad = self.rotor_rad - wheel_rad;
        let pressed_rad = twist_rad - limit(twist_rad, self.half_gap_rad);
        let contact_n_m =
            STIFFNESS_N_M_RAD * pressed_rad + DAMPING_N_M_S * (self.rotor_rad_s - wheel_rad_s);
        // A contact only pushes.
        let contact_n_m = if contact_n_m * pressed_rad > 0.0 {
            contact_n_m
        } else {
            0.0
        };
        let passed_n_m = contact_n_m + self.friction_n_m;
        // The rad/s that 1 N·m gives each in this step.
        let (rotor_gain, wheel_gain) = (
            dt_s * (1.0 / ROTOR_INERTIA_KG_M2),
            dt_s / self.wheel_inertia,
        );

        self.rotor_rad_s += (motor_n_m - passed_n_m) * rotor_gain;
        let viscosity = self.bearing_n_m / (CREEP_RAD_S + self.bearing_n_m * rotor_gain);
        let bearing_n_m = limit(
            viscosity * (self.rotor_rad_s - body_rad_s),
            self.bearing_n_m,
        );
        self.rotor_rad_s -= bearing_n_m * rotor_gain;

        let sliding_rad_s = self.rotor_rad_s - (wheel_rad_s + (load_n_m + passed_n_m) * wheel_gain);
        let sticking_n_m = self.friction_n_m + sliding_rad_s * (1.0 / (rotor_gain + wheel_gain));
        let friction_n_m = limit(sticking_n_m, FRICTION_N_M);
        self.rotor_rad_s -= (friction_n_m - self.friction_n_m) * rotor_gain;
        self.friction_n_m = friction_n_m;
        (contact_n_m + friction_n_m, motor_n_m - bearing_n_m)
    }
}
