//! The robot near upright. With θ the pitch, x the travel, w the wheels' angle, φ = w − θ the
//! rotors', c the angle that the steps command and y the battery's sway, and both sides taken
//! together:
//!
//! ```text
//! M·x″ + ml·θ″ + b·y″ = F                         F = (kt + ct·s)·(r·w − x)
//! ml·x″ + J·θ″ + b·h·y″ = ml·g·θ + b·g·y − τ      τ = k·(c − φ) + d·s·(c / (1 + lag·s) − φ)
//! Iw·w″ = τ − r·F                                     − viscous·s·φ
//! x″ + h·θ″ + y″ = g·θ − (ω² + 2ζω·s)·y
//! ```
//!
//! The hubs have no play. With stiff springs that is θ″ = A·θ − B·c″.

use std::f64::consts::TAU;

use plant::params::Feed;
use plant::rigid::RigidBody;
use plant::{GRAVITY_M_S2, Params};

use super::polynomial::{Ratio, determinant, poly};

/// A motor is damped about the speed of its steps through this lag.
const COMMAND_LAG_S: f64 = 0.002;
/// ζ.
const SWAY_DAMPING: f64 = 0.05;

/// The constants of the equations, in SI units.
#[derive(Clone, Debug, PartialEq)]
pub struct Physics {
    /// M: the whole robot's.
    pub mass: f64,
    /// ml: the body's mass times the height of its centre.
    pub moment: f64,
    /// J: the body's, about the axle.
    pub pitch_inertia: f64,
    /// Iw.
    pub wheel_inertia: f64,
    /// r.
    pub radius: f64,
    /// The most that both motors give.
    pub pull_out_n_m: f64,
    /// k and d.
    motor_spring: [f64; 2],
    viscous: f64,
    /// kt and ct.
    tyre_spring: [f64; 2],
    /// b and h.
    swaying: (f64, f64),
    /// ω² and 2ζω, unless the body is rigid.
    sway_spring: Option<[f64; 2]>,
}

/// What reaches the drivers while both motors stand.
pub fn supply_v(robot: &Params) -> f64 {
    let power = &robot.power;
    match power.feed {
        Feed::Buck => power.buck_v.min(power.battery_v - 1.0),
        Feed::Battery | Feed::Usb => power.battery_v,
    }
}

impl Physics {
    pub fn new(robot: &Params) -> Self {
        let (body, wheels, motor) = (RigidBody::new(robot), &robot.wheels, &robot.motor);
        // A supply too low for any current is taken as one that gives a little.
        let reachable_a = (supply_v(robot) / motor.resistance_ohm).max(0.01);
        let pull_out_n_m = 2.0 * motor.torque_n_m_a * robot.driver.current_a.min(reachable_a);
        Self {
            mass: body.mass,
            moment: body.moment,
            pitch_inertia: body.pitch_inertia,
            wheel_inertia: 2.0 * wheels.inertia(),
            radius: wheels.radius(),
            pull_out_n_m,
            motor_spring: [pull_out_n_m * motor.teeth(), 2.0 * motor.damping_n_m_s],
            viscous: 2.0 * motor.viscous_n_m_s,
            tyre_spring: [2.0 * wheels.stiffness_n_m, 2.0 * wheels.damping_n_s_m],
            swaying: body.swaying,
            sway_spring: (robot.body.battery_sway_hz)
                .map(|hz| [(TAU * hz).powi(2), 2.0 * SWAY_DAMPING * TAU * hz]),
        }
    }

    /// The inertias of the rigid robot in φ and θ: that of rolling, the coupling of the two, and
    /// that of tipping on locked wheels.
    fn inertias(&self) -> [f64; 3] {
        let rolling = self.mass * self.radius.powi(2) + self.wheel_inertia;
        let coupling = rolling + self.moment * self.radius;
        let tipping = 2.0 * coupling - rolling + self.pitch_inertia;
        [rolling, coupling, tipping]
    }

    /// A.
    pub fn toppling_per_s2(&self) -> f64 {
        self.moment * GRAVITY_M_S2 / self.inertias()[2]
    }

    /// B.
    pub fn righting(&self) -> f64 {
        let [_, coupling, tipping] = self.inertias();
        coupling / tipping
    }

    /// The torque for each rad/s² of the wheels, upright.
    pub fn driven_inertia(&self) -> f64 {
        let [rolling, coupling, _] = self.inertias();
        rolling - coupling * self.righting()
    }

    /// The wheels' acceleration that takes all of the motors' torque, upright.
    pub fn pull_out_rad_s2(&self) -> f64 {
        self.pull_out_n_m / self.driven_inertia()
    }

    /// How much of that acceleration each radian of lean uses up.
    pub fn lean_load(&self) -> f64 {
        self.inertias()[1] * self.toppling_per_s2() / self.driven_inertia()
    }

    /// How much of it a push at this height uses up, for each rad/s² that it pitches the body.
    pub fn push_load(&self, height_m: f64) -> f64 {
        let [_, coupling, tipping] = self.inertias();
        (coupling - tipping * self.radius / (height_m + self.radius)) / self.driven_inertia()
    }

    /// The lowest frequency at which it rings, undamped.
    pub fn resonance_hz(&self) -> f64 {
        let mut undamped = self.clone();
        (undamped.motor_spring[1], undamped.tyre_spring[1]) = (0.0, 0.0);
        undamped.viscous = 0.0;
        undamped.sway_spring = self.sway_spring.map(|[spring, _]| [spring, 0.0]);
        let poles = undamped.pitch_per_accel().under.roots();
        let ringing = poles.iter().filter(|pole| pole.im > pole.re.abs());
        ringing.map(|pole| pole.im).reduce(f64::min).unwrap_or(0.0) / TAU
    }

    /// θ for c″, with no delay.
    pub(super) fn pitch_per_accel(&self) -> Ratio {
        let (mass, moment, r) = (self.mass, self.moment, self.radius);
        let ((b, h), [k, d], g) = (self.swaying, self.motor_spring, GRAVITY_M_S2);
        let (tyre, motor) = (poly(&self.tyre_spring), poly(&[k, d + self.viscous]));
        let inertia = |value: f64| poly(&[0.0, 0.0, value]);
        let rim = self.wheel_inertia / r;

        // The columns are θ, x, the tyres' stretch r·w − x, and y. Only the wheels' row holds τ.
        let travel = [inertia(moment), inertia(mass), &tyre * -1.0, inertia(b)];
        let body_and_wheels = [
            poly(&[-moment * g, 0.0, self.pitch_inertia]),
            inertia(moment + rim),
            inertia(rim) + &tyre * r,
            poly(&[-b * g, 0.0, b * h]),
        ];
        let sway = match self.sway_spring {
            Some([spring, damper]) => [
                poly(&[-g, 0.0, h]),
                inertia(1.0),
                poly(&[]),
                poly(&[spring, damper, 1.0]),
            ],
            None => [0.0, 0.0, 0.0, 1.0].map(|value| poly(&[value])),
        };
        let turning = inertia(rim) + &motor * (1.0 / r);
        let wheels = [
            &motor * -1.0,
            turning.clone(),
            turning + &tyre * r,
            poly(&[]),
        ];

        // Cramer's rule.
        let with = |row| determinant([row, &travel, &body_and_wheels, &sway]);
        let pitch = [1.0, 0.0, 0.0, 0.0].map(|value| poly(&[value]));
        Ratio::new(
            &(&with(&pitch).lowered(2) * &poly(&[k, k * COMMAND_LAG_S + d])),
            &(&with(&wheels) * &poly(&[1.0, COMMAND_LAG_S])),
        )
    }
}
