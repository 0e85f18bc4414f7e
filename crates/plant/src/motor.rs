//! A hybrid stepper as a spring: its torque follows the sine of the load angle.

use std::f64::consts::FRAC_PI_4;

use crate::maths::{limit, sin_cos};
use crate::params::Motor;

/// The commanded speed is the steps through this lag.
const COMMAND_LAG_S: f64 = 0.002;
/// Below this speed dry friction is viscous, which keeps it from chattering.
pub(crate) const CREEP_RAD_S: f64 = 0.05;

/// The peak coil current that a driver set to `current_a` can hold at a steady speed.
///
/// The supply has to cover `V² = (R·I + K·ω)² + (N·ω·L·I)²`, with the current in phase with the
/// back-EMF. A real chopper does better at speed, because its current falls out of phase and
/// weakens the field. Braking gets no more than driving.
pub fn available_current_a(motor: &Motor, current_a: f64, supply_v: f64, speed_rad_s: f64) -> f64 {
    reachable_current_a(motor, current_a, supply_v, speed_rad_s, speed_rad_s)
}

/// In a stall the field turns faster than the rotor.
#[inline]
fn reachable_current_a(
    motor: &Motor,
    current_a: f64,
    supply_v: f64,
    rotor_rad_s: f64,
    field_rad_s: f64,
) -> f64 {
    let emf_v = motor.torque_n_m_a * rotor_rad_s.abs();
    let reactance = motor.teeth() * motor.inductance_h * field_rad_s;
    let impedance_squared = motor.resistance_ohm * motor.resistance_ohm + reactance * reactance;
    let (half_linear, spare) = (
        motor.resistance_ohm * emf_v,
        supply_v * supply_v - emf_v * emf_v,
    );
    if current_a * (impedance_squared * current_a + 2.0 * half_linear) <= spare {
        current_a
    } else if spare <= 0.0 {
        0.0
    } else {
        ((half_linear * half_linear + impedance_squared * spare).sqrt() - half_linear)
            / impedance_squared
    }
}

/// What a driver asks of its motor.
#[derive(Clone, Copy, Debug)]
pub struct Command {
    /// The coils' currents, as shares of the peak.
    pub sin: f64,
    pub cos: f64,
    /// The electrical angle, not wrapped.
    pub angle_rad: f64,
}

/// One motor, stepped through time.
#[derive(Clone, Debug)]
pub struct Stepper {
    /// The current that the driver is set to.
    pub current_a: f64,
    /// The least, other than none, that the driver can hold in a coil at rest.
    pub lowest_current_a: f64,
    /// The commanded speed.
    pub command_rad_s: f64,
    /// What the coils take from the supply; negative when braking gives more than they burn.
    pub power_w: f64,
    motor: Motor,
    teeth: f64,
    /// The electrical angle of the command, through the lag.
    lagged_rad: f64,
    lag_share: f64,
    /// From a step's change of that angle to the rotor's rad/s.
    to_speed: f64,
}

impl Stepper {
    pub fn new(motor: &Motor, current_a: f64, dt_s: f64) -> Self {
        Self {
            current_a,
            lowest_current_a: 0.0,
            command_rad_s: 0.0,
            power_w: 0.0,
            motor: motor.clone(),
            teeth: motor.teeth(),
            lagged_rad: FRAC_PI_4,
            lag_share: 1.0 - (-dt_s / COMMAND_LAG_S).exp(),
            to_speed: 1.0 / (dt_s * motor.teeth()),
        }
    }

    /// The rotor's electrical angle. It starts at the driver's home.
    #[inline]
    pub fn electrical_rad(&self, rotor_rad: f64) -> f64 {
        self.teeth * rotor_rad + FRAC_PI_4
    }

    /// The commanded angle of the rotor, through the lag and `ahead_s` after the last time step.
    pub fn command_rad(&self, ahead_s: f64) -> f64 {
        self.lagged_rad / self.teeth + self.command_rad_s * ahead_s
    }

    /// A chopper's shortest pulses put a mean voltage on the coil, so a small current comes out too
    /// large. That ends at the speed where the back-EMF is as much.
    #[inline]
    fn chopped(&self, command: &Command, rotor_rad_s: f64) -> Command {
        if self.lowest_current_a == 0.0 {
            return *command;
        }
        let emf_a = self.motor.torque_n_m_a * rotor_rad_s.abs() / self.motor.resistance_ohm;
        let least = ((self.lowest_current_a - emf_a) / self.current_a).min(1.0);
        // A coil that is to carry nothing is switched off.
        let held = |share: f64| {
            if share.abs() < 1e-9 {
                0.0
            } else {
                share.abs().max(least).copysign(share)
            }
        };
        Command {
            sin: held(command.sin),
            cos: held(command.cos),
            ..*command
        }
    }

    /// Advances one time step, and returns the torque on the wheel.
    #[inline]
    pub fn torque_n_m(
        &mut self,
        command: &Command,
        (rotor_rad, rotor_rad_s): (f64, f64),
        supply_v: f64,
    ) -> f64 {
        let (motor, command) = (&self.motor, self.chopped(command, rotor_rad_s));
        let change = (command.angle_rad - self.lagged_rad) * self.lag_share;
        self.lagged_rad += change;
        self.command_rad_s = change * self.to_speed;

        let field_rad_s = self.command_rad_s.abs().max(rotor_rad_s.abs());
        let current_a =
            reachable_current_a(motor, self.current_a, supply_v, rotor_rad_s, field_rad_s);
        let strength = if current_a < self.current_a {
            current_a / self.current_a
        } else {
            1.0
        };
        let (sin, cos) = sin_cos(self.electrical_rad(rotor_rad));
        let (sin_load, cos_load) = (
            command.sin * cos - command.cos * sin,
            command.cos * cos + command.sin * sin,
        );
        // The cosine keeps its sign, so that damping averages to nothing in a stall.
        let damping = limit(
            motor.damping_n_m_s * (self.command_rad_s - rotor_rad_s),
            motor.damping_cap_n_m,
        );
        let magnetic = motor.torque_n_m_a * current_a * sin_load + damping * strength * cos_load;
        let live = command.sin * command.sin + command.cos * command.cos;
        self.power_w = live * current_a * current_a * motor.resistance_ohm + magnetic * rotor_rad_s;

        let sin_four = 4.0 * sin * cos * (cos * cos - sin * sin);
        let friction = motor.friction_n_m * limit(rotor_rad_s * (1.0 / CREEP_RAD_S), 1.0)
            + motor.viscous_n_m_s * rotor_rad_s;
        magnetic - motor.detent_n_m * sin_four - friction
    }
}
