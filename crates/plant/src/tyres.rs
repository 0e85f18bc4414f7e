//! Both tyres: springs along the floor that slide at their grip, and perhaps springs upright too.

use crate::floor::{Contact, Sill, Waves};
use crate::maths::limit;
use crate::motor::CREEP_RAD_S;
use crate::rigid::{Attitude, Freedoms, RigidBody};
use crate::{GRAVITY_M_S2, Params};

/// Pairs are left, right.
#[derive(Clone, Debug)]
pub struct Tyres {
    pub friction: f64,
    pub skidding: [bool; 2],
    /// Whether they give upright. If not, the axle keeps its height.
    pub sprung: bool,
    waves: Waves,
    sill: Option<Sill>,
    /// Of the treads: on the floor, then on the sill.
    stretch_m: [[f64; 2]; 2],
    radius: f64,
    half_track: f64,
    stiffness: f64,
    upright_stiffness: f64,
    damping: f64,
    /// What each carries at rest.
    rest_n: f64,
    /// The rolling resistance, as a torque for each newton of load.
    rolling_m: f64,
    /// The weight that moves between the tyres for each m/s² to the side.
    transfer_kg: f64,
}

/// What the ground does to each wheel.
#[derive(Clone, Copy, Debug, Default)]
pub struct Traction {
    pub torque_n_m: [f64; 2],
    /// The mean of the two.
    pub load_n: f64,
}

/// How the robot moves over the ground during a time step.
#[derive(Clone, Copy, Debug)]
pub struct Rolling<'a> {
    pub attitude: &'a Attitude,
    pub position: &'a Freedoms,
    pub rate: &'a Freedoms,
    pub wheel_rad_s: [f64; 2],
    pub dt_s: f64,
}

impl Tyres {
    pub fn new(params: &Params, body: &RigidBody, seed: u64) -> Self {
        let (wheels, roughness_m) = (&params.wheels, params.floor.roughness_m);
        let rest_n = 0.5 * body.mass * GRAVITY_M_S2;
        // The chord that the load flattens.
        let footprint_m = (8.0 * wheels.radius() * rest_n / params.upright_stiffness()).sqrt();
        Self {
            friction: wheels.friction,
            skidding: [false; 2],
            sprung: wheels.upright_stiffness_n_m.is_some() || roughness_m > 0.0,
            waves: Waves::new(roughness_m, footprint_m, seed),
            sill: None,
            stretch_m: [[0.0; 2]; 2],
            radius: wheels.radius(),
            half_track: wheels.track_m / 2.0,
            stiffness: wheels.stiffness_n_m,
            upright_stiffness: params.upright_stiffness(),
            damping: wheels.damping_n_s_m,
            rest_n,
            rolling_m: wheels.rolling_resistance * wheels.radius(),
            transfer_kg: (body.mass * wheels.radius() + body.moment) / wheels.track_m,
        }
    }

    /// Takes the place of any other. Only tyres that give can climb it.
    pub fn lay(&mut self, sill: Sill) {
        (self.sill, self.sprung) = (Some(sill), true);
    }

    /// They are off the ground.
    pub fn lift(&mut self) -> Traction {
        (self.stretch_m, self.skidding) = Default::default();
        Traction::default()
    }

    /// Adds the forces of tyres that do not give, and that carry `load_n` together.
    #[inline]
    pub fn roll(&mut self, motion: &Rolling<'_>, load_n: f64, force: &mut Freedoms) -> Traction {
        let mut traction = Traction::default();
        self.skidding = self.grip(0, (0.0, 1.0), 0.5 * load_n, motion, force, &mut traction);
        traction
    }

    /// Adds the forces of tyres that give.
    #[inline]
    pub fn ride(&mut self, motion: &Rolling<'_>, force: &mut Freedoms) -> Traction {
        let (at, mut traction) = (motion.position, Traction::default());
        let floor = self.waves.contact(at.travel, at.heave);
        let load_n = self.load_n(&floor, motion.rate);
        self.skidding = self.grip(0, floor.normal, load_n, motion, force, &mut traction);
        if let Some(sill) = self.sill {
            let sill = sill.contact(at.travel, at.heave, self.radius);
            let sill_n = self.load_n(&sill, motion.rate);
            let skidding = self.grip(1, sill.normal, sill_n, motion, force, &mut traction);
            if sill_n > load_n {
                self.skidding = skidding;
            }
        }
        traction
    }

    /// Of one tyre.
    #[inline]
    fn load_n(&self, contact: &Contact, rate: &Freedoms) -> f64 {
        let spring_n = self.rest_n + self.upright_stiffness * contact.depth_m;
        let leaving_m_s = contact.normal.0 * rate.travel + contact.normal.1 * rate.heave;
        if spring_n > 0.0 {
            spring_n - self.damping * leaving_m_s
        } else {
            0.0
        }
    }

    /// Adds the forces where the tyres press on one surface, and returns which of them slide. Each
    /// can bear its friction circle, less what cornering takes, and cornering shifts the load outward.
    #[inline(always)]
    fn grip(
        &mut self,
        surface: usize,
        (forward, up): (f64, f64),
        load_n: f64,
        motion: &Rolling<'_>,
        force: &mut Freedoms,
        traction: &mut Traction,
    ) -> [bool; 2] {
        let (rate, load_n) = (motion.rate, load_n.max(0.0));
        let leftward = rate.travel * rate.yaw - motion.attitude.gravity[1];
        let side_friction = leftward * (1.0 / GRAVITY_M_S2);
        let friction_squared =
            (self.friction * self.friction - side_friction * side_friction).max(0.0);
        let shifted_n = limit(self.transfer_kg * leftward, load_n);
        let (mut along_n, mut skidding) = ([0.0; 2], [false; 2]);
        for (side, outward) in [-1.0, 1.0].into_iter().enumerate() {
            let axle_m_s = rate.travel + outward * self.half_track * rate.yaw;
            let slip_m_s =
                self.radius * motion.wheel_rad_s[side] - (up * axle_m_s - forward * rate.heave);
            let stretch_m = &mut self.stretch_m[surface][side];
            *stretch_m += slip_m_s * motion.dt_s;
            let mut force_n = self.stiffness * *stretch_m + self.damping * slip_m_s;
            let grip_n2 = friction_squared * (load_n + outward * shifted_n).powi(2);
            skidding[side] = force_n * force_n > grip_n2;
            if skidding[side] {
                let grip_n = grip_n2.sqrt();
                *stretch_m = limit(*stretch_m, grip_n / self.stiffness);
                force_n = limit(force_n, grip_n);
            }
            along_n[side] = force_n;
            traction.torque_n_m[side] -= self.radius * force_n;
        }
        let both_n = along_n[0] + along_n[1];
        force.travel += both_n * up + 2.0 * load_n * forward;
        force.heave += 2.0 * load_n * up - both_n * forward;
        force.yaw += (along_n[1] - along_n[0]) * up * self.half_track;
        traction.load_n += load_n;
        skidding
    }

    /// The rolling resistance on a wheel that would end the step at `wheel_rad_s` without it, and
    /// that 1 N·m changes by `gain_rad_s`. Like the motor's friction, it is viscous at a creep.
    #[inline]
    pub fn resistance_n_m(&self, load_n: f64, wheel_rad_s: f64, gain_rad_s: f64) -> f64 {
        if self.rolling_m == 0.0 {
            return 0.0;
        }
        let most_n_m = self.rolling_m * load_n;
        let viscosity = most_n_m / (CREEP_RAD_S + most_n_m * gain_rad_s);
        limit(viscosity * wheel_rad_s, most_n_m)
    }
}
