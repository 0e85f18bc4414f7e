//! The robot near upright. With θ the pitch, x the travel, w the wheels' angle, φ = w − θ the
//! rotors' and c the angle that the steps command, and both sides taken together:
//!
//! ```text
//! M·x″ + ml·θ″ = F                  F = (kt + ct·s)·(r·w − x)
//! ml·x″ + J·θ″ = ml·g·θ − τ         τ = k·(c − φ) + d·s·(c / (1 + lag·s) − φ) − viscous·s·φ
//!        Iw·w″ = τ − r·F
//! ```
//!
//! With stiff motors and tyres that is θ″ = A·θ − B·c″.

use std::f64::consts::TAU;

use plant::params::Feed;
use plant::rigid::RigidBody;
use plant::{GRAVITY_M_S2, Params};

use super::polynomial::{Ratio, poly};

/// A motor is damped about the speed of its steps through this lag.
const COMMAND_LAG_S: f64 = 0.002;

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

    /// Where the wheels and the body ring on the motors and the tyres, undamped.
    pub fn resonance_hz(&self) -> f64 {
        let mut undamped = self.clone();
        (undamped.motor_spring[1], undamped.tyre_spring[1]) = (0.0, 0.0);
        undamped.viscous = 0.0;
        let poles = undamped.pitch_per_accel().under.roots();
        let ringing = poles.iter().filter(|pole| pole.im > pole.re.abs());
        ringing.map(|pole| pole.im).reduce(f64::min).unwrap_or(0.0) / TAU
    }

    /// θ for c″, with no delay.
    pub(super) fn pitch_per_accel(&self) -> Ratio {
        let (mass, moment, r) = (self.mass, self.moment, self.radius);
        let (weight, rim) = (moment * GRAVITY_M_S2, self.wheel_inertia / r);
        let tyre = poly(&self.tyre_spring);
        // The three equations of motion leave one freedom, q. Each of these is a multiple of it.
        let tipping = &tyre * (moment + r * mass + rim) + poly(&[0.0, 0.0, rim * mass]);
        let pitch = (&tipping * -1.0).raised(2);
        let travel = &tyre * &poly(&[-weight, 0.0, self.pitch_inertia + r * moment])
            + poly(&[rim * moment]).raised(4);
        let bending = mass * self.pitch_inertia - moment * (moment + rim);
        let stretch = poly(&[-mass * weight, 0.0, bending]).raised(2);
        let force = &tyre * &stretch;
        let wheel = &(travel + stretch) * (1.0 / r);
        let torque = (&wheel * self.wheel_inertia).raised(2) + &force * r;

        let [k, d] = self.motor_spring;
        let resisted = torque + &poly(&[k, d + self.viscous]) * &(wheel - pitch);
        Ratio::new(
            &(&tipping * &poly(&[-k, -k * COMMAND_LAG_S - d])),
            &(&resisted * &poly(&[1.0, COMMAND_LAG_S])),
        )
    }
}
