//! How long a time step may be.

use super::DEFAULT_STEP_NS;
use crate::Params;
use crate::hand::{FINGERS_N_M, FINGERS_N_S_M};
use crate::maths::seconds;
use crate::mechanics::Mechanics;
use crate::motor::CREEP_RAD_S;

/// `wanted_ns`, divided until the quickest spring and damper stay stable.
pub fn stable_ns(params: &Params, mechanics: &Mechanics, wanted_ns: u64) -> u64 {
    let wanted_ns = wanted_ns.min(2 * DEFAULT_STEP_NS);
    let (wheels, motor, body) = (&params.wheels, &params.motor, &mechanics.body);
    let (swaying_kg, sway_height_m) = body.swaying;
    let frame_inertia = params.body.frame_inertia(wheels);
    let axle_kg = body.mass
        - swaying_kg
        - (body.moment - swaying_kg * sway_height_m).powi(2)
            / (body.pitch_inertia - swaying_kg * sway_height_m.powi(2));

    // The acceleration that a unit force or torque gives, at each place where a spring acts.
    let at_shaft = 1.0 / wheels.rolling_inertia() + 2.0 / frame_inertia;
    let at_tread = wheels.radius().powi(2) / wheels.rolling_inertia()
        + (2.0 / axle_kg).max(wheels.track_m.powi(2) / (2.0 * body.yaw_inertia));
    let at_top = 1.0 / axle_kg + params.body.height(wheels).powi(2) / frame_inertia;

    let spring =
        motor.teeth() * (motor.torque_n_m_a * params.driver.current_a + 4.0 * motor.detent_n_m);
    let damper = motor.damping_n_m_s + motor.viscous_n_m_s;
    let dampers =
        (damper + motor.friction_n_m / CREEP_RAD_S) * at_shaft + wheels.damping_n_s_m * at_tread;
    let springs = spring * at_shaft
        + wheels.stiffness_n_m * at_tread
        + params.upright_stiffness() * 2.0 / axle_kg
        + FINGERS_N_M * at_top;
    let quickest_per_s = dampers
        .max(FINGERS_N_S_M * at_top)
        .max(2.0 * springs.sqrt());

    // Those are left room for twice the default step. A loose rotor has none to spare.
    let rotor_per_s =
        (mechanics.hubs[0].as_ref()).map_or(0.0, |hub| hub.quickest_per_s(spring, damper));
    let divisor = (quickest_per_s * seconds(DEFAULT_STEP_NS)).max(rotor_per_s * seconds(wanted_ns));
    (wanted_ns / divisor.ceil().max(1.0) as u64).max(100)
}
