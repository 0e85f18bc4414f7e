//! All the parts together, and time.

mod apply;
mod pins;
mod time_step;

use std::f64::consts::TAU;

use crate::driver::Driver;
use crate::hand::Hand;
use crate::maths::{Vector, limit, nanoseconds, seconds};
use crate::mechanics::{Loads, Mechanics};
use crate::motor::Stepper;
use crate::mpu::Mpu;
use crate::power::Supply;
use crate::rng::{Rng, Stream};
use crate::sonar::Sonar;
use crate::vibration::Vibration;
use crate::{Params, Radio, State};

/// The physics' time step, unless the robot is too stiff for it.
pub const DEFAULT_STEP_NS: u64 = 125_000;
const PUSH_NS: u64 = 50_000_000;
/// What a jam can hold.
const JAM_N_M: f64 = 2.0;
/// A body that has been raised this far from the floor no longer counts as lying.
const RAISED_RAD: f64 = 0.5;

#[derive(Clone, Copy, Debug)]
struct Push {
    start_ns: u64,
    force_n: f64,
    height_m: f64,
}

/// A simulated robot. It starts upright in a steady hand, with every pin floating.
///
/// Arrays of drivers, motors and jams are in the order A, B.
#[derive(Clone, Debug)]
pub struct Plant {
    params: Params,
    step_ns: u64,
    now_ns: u64,
    /// The end of the last whole time step.
    stepped_ns: u64,
    mechanics: Mechanics,
    hand: Hand,
    pushes: Vec<Push>,
    drivers: [Driver; 2],
    motors: [Stepper; 2],
    /// Until when a wheel is jammed, and at which angle.
    jams: [(u64, f64); 2],
    supply: Supply,
    sensor: Mpu,
    sensor_point_m: Vector,
    vibration: Vibration,
    radio: Radio,
    sonar: Sonar,
    /// The voltages that are put on pins from outside.
    inputs: Vec<(u8, f64)>,
    analog_noise: Rng,
    landed_ns: Option<u64>,
    raised_rad: f64,
}

impl Plant {
    /// `params` must have passed [`Params::validate`].
    pub fn new(params: &Params, seed: u64) -> Self {
        Self::with_time_step(params, seed, DEFAULT_STEP_NS)
    }

    /// With another time step, up to twice the default. A stiff robot shortens it in proportion.
    pub fn with_time_step(params: &Params, seed: u64, step_ns: u64) -> Self {
        let mechanics = Mechanics::new(params, seed);
        let step_ns = time_step::stable_ns(params, &mechanics, step_ns);
        let (dt_s, wiring, sensor) = (seconds(step_ns), &params.wiring, &params.sensor);
        let mut motor = params.motor.clone();
        if mechanics.hubs[0].is_some() {
            // The hubs find it for themselves.
            motor.friction_n_m = 0.0;
        }
        let mut motor = Stepper::new(&motor, params.driver.current_a, dt_s);
        motor.lowest_current_a = params.driver.lowest_current_a;
        Self {
            params: params.clone(),
            step_ns,
            now_ns: 0,
            stepped_ns: 0,
            raised_rad: mechanics.outline.lying_rad() - RAISED_RAD,
            mechanics,
            hand: Hand::new(seed),
            pushes: Vec::new(),
            drivers: [
                Driver::new(
                    params,
                    wiring.a_reversed,
                    wiring.a_motor,
                    Rng::on_stream(seed, Stream::DriverA),
                ),
                Driver::new(
                    params,
                    wiring.b_reversed,
                    wiring.b_motor,
                    Rng::on_stream(seed, Stream::DriverB),
                ),
            ],
            motors: [motor.clone(), motor],
            jams: [(0, 0.0); 2],
            supply: Supply::new(&params.power, params.driver.kind.lowest_supply_v(), dt_s),
            sensor: Mpu::new(sensor, seed),
            sensor_point_m: [sensor.ahead_m, sensor.left_m, sensor.height_m],
            vibration: Vibration::new(params),
            radio: Radio::new(&params.radio, seed),
            sonar: Sonar::new(seed),
            inputs: Vec::new(),
            analog_noise: Rng::on_stream(seed, Stream::Analog),
            landed_ns: None,
        }
    }

    /// Puts the robot at a pitch at once, at rest and in the hand. For the start of a run, after
    /// any slope: the sensor does not feel the move. Beyond about 90° it lies on the floor.
    pub fn place(&mut self, pitch_deg: f64) {
        let mechanics = &mut self.mechanics;
        let wanted_rad = pitch_deg.to_radians() + mechanics.vertical_rad();
        let pitch_rad = mechanics.outline.reachable_rad(wanted_rad);
        mechanics.place(pitch_rad);
        self.landed_ns =
            (pitch_rad.abs() > mechanics.outline.lying_rad() - 0.01).then_some(self.now_ns);
        self.hand
            .move_to(seconds(self.stepped_ns), mechanics, pitch_rad, 0.0);
        // With its coils off, a robot on a slope would roll away under a hand that follows it.
        self.hand.firm = mechanics.vertical_rad() != 0.0;
    }

    /// The robot as it was built.
    pub fn params(&self) -> &Params {
        &self.params
    }

    /// The latest time given to [`Plant::advance_to`].
    pub fn now_ns(&self) -> u64 {
        self.now_ns
    }

    /// The Bluetooth module.
    pub fn radio(&mut self) -> &mut Radio {
        &mut self.radio
    }

    /// Lets time pass. An earlier time does nothing, and how the calls divide time changes nothing.
    pub fn advance_to(&mut self, time_ns: u64) {
        self.now_ns = self.now_ns.max(time_ns);
        loop {
            let end_ns = self.stepped_ns + self.step_ns;
            while self.sensor.next_sample_ns() <= self.now_ns.min(end_ns - 1) {
                self.sample();
            }
            if end_ns > self.now_ns {
                return;
            }
            self.step(end_ns);
        }
    }

    /// The wheel that a driver turns, and the other way round.
    #[inline]
    fn side(&self, driver: usize) -> usize {
        driver ^ usize::from(self.params.wiring.swapped)
    }

    fn sample(&mut self) {
        let time_ns = self.sensor.next_sample_ns();
        let ahead_s = seconds(time_ns.saturating_sub(self.stepped_ns));
        let mut motion = self.mechanics.motion_at(self.sensor_point_m, ahead_s);
        let commands = [0, 1].map(|n| {
            let (motor, live) = (&self.motors[n], self.drivers[n].live(time_ns));
            if live {
                (motor.command_rad(ahead_s), motor.command_rad_s)
            } else {
                (0.0, 0.0)
            }
        });
        self.vibration
            .shake(seconds(time_ns), commands, &mut motion);
        self.sensor.sample(&motion);
    }

    #[inline]
    fn step(&mut self, end_ns: u64) {
        let (start_ns, dt_s) = (self.stepped_ns, seconds(self.step_ns));
        self.mechanics.drift(0.5 * dt_s);
        let mut loads = Loads::default();
        for n in 0..2 {
            let side = self.side(n);
            let rotor = self.mechanics.rotor(side);
            self.drivers[n].set_powered(self.supply.drivers_powered);
            let command = self.drivers[n].run(start_ns, end_ns);
            loads.torque_n_m[side] =
                self.motors[n].torque_n_m(&command, rotor, self.supply.supply_v);
            if start_ns < self.jams[n].0 {
                loads.brake_n_m[side] = self.jam_n_m(n, self.mechanics.wheel(side));
            }
        }
        if self.hand.holding {
            self.add_hand(&mut loads, seconds(start_ns) + 0.5 * dt_s);
        }
        if !self.pushes.is_empty() {
            self.add_pushes(&mut loads, end_ns);
        }
        self.mechanics.kick(&loads, dt_s);
        self.mechanics.drift(0.5 * dt_s);
        self.supply
            .draw(self.motors[0].power_w + self.motors[1].power_w);
        if self.mechanics.outline.lying {
            self.landed_ns.get_or_insert(end_ns);
        } else if self.mechanics.position.pitch.abs() < self.raised_rad {
            self.landed_ns = None;
        }
        self.stepped_ns = end_ns;
    }

    fn add_hand(&mut self, loads: &mut Loads, time_s: f64) {
        self.loosen_hand(time_s);
        if let Some(force_n) = self.hand.fingers_n(time_s, &self.mechanics) {
            loads.push_n += force_n;
            loads.push_n_m += force_n * self.params.body.height(&self.params.wheels);
        } else if self.hand.holding {
            loads.grip = Some(self.hand.grip(time_s, &self.mechanics));
        }
    }

    /// As the hand leaves, it gives the top the push that tips a robot with locked wheels at
    /// `let_go_rate_deg_s`.
    fn loosen_hand(&mut self, time_s: f64) {
        let Some(way) = self.hand.loosen(time_s, &self.mechanics) else {
            return;
        };
        let (body, wheels, rigid) = (&self.params.body, &self.params.wheels, &self.mechanics.body);
        let (height_m, radius) = (body.height(wheels), wheels.radius());
        let inertia = rigid.pitch_inertia
            + radius * (2.0 * rigid.moment + rigid.mass * radius)
            + 2.0 * wheels.inertia();
        let impulse_n_s = way * body.let_go_rate_deg_s.to_radians() * inertia / (height_m + radius);
        self.pushes.push(Push {
            start_ns: self.stepped_ns,
            force_n: impulse_n_s / seconds(PUSH_NS),
            height_m,
        });
    }

    /// A jam is a stiff, damped spring that slips beyond its strength.
    #[cold]
    fn jam_n_m(&mut self, driver: usize, (wheel_rad, wheel_rad_s): (f64, f64)) -> f64 {
        const JAM_RAD_S: f64 = 2_000.0;
        let inertia = self.params.wheels.rolling_inertia().min(1e-4);
        let stiffness = inertia * JAM_RAD_S * JAM_RAD_S;
        let twist_rad = limit(wheel_rad - self.jams[driver].1, JAM_N_M / stiffness);
        self.jams[driver].1 = wheel_rad - twist_rad;
        -limit(
            stiffness * twist_rad + inertia * JAM_RAD_S * wheel_rad_s,
            JAM_N_M,
        )
    }

    /// A push that starts or ends within the step counts for its part of it.
    #[cold]
    fn add_pushes(&mut self, loads: &mut Loads, end_ns: u64) {
        for push in &self.pushes {
            let overlap_ns = end_ns
                .min(push.start_ns + PUSH_NS)
                .saturating_sub(self.stepped_ns.max(push.start_ns));
            let force_n = push.force_n * overlap_ns as f64 / self.step_ns as f64;
            loads.push_n += force_n;
            loads.push_n_m += force_n * push.height_m;
        }
        self.pushes.retain(|push| push.start_ns + PUSH_NS > end_ns);
    }

    /// The true state.
    pub fn state(&self) -> State {
        let mechanics = &self.mechanics;
        let by_side = [self.side(0), self.side(1)];
        let height_m = self.hand.height_m(seconds(self.now_ns));
        let slipped = |side: usize| {
            let n = self.side(side);
            let lag_rad = self.drivers[n].angle_rad()
                - self.motors[n].electrical_rad(mechanics.rotor(side).0);
            4 * (lag_rad / TAU + 0.5f64.copysign(lag_rad)) as i64
        };
        State {
            pitch_rad: mechanics.position.pitch - mechanics.vertical_rad(),
            pitch_rate_rad_s: mechanics.rate.pitch,
            travel_m: mechanics.position.travel,
            speed_m_s: mechanics.rate.travel,
            x_m: mechanics.path_m[0],
            y_m: mechanics.path_m[1],
            yaw_rad: mechanics.position.yaw,
            yaw_rate_rad_s: mechanics.rate.yaw,
            height_m,
            heave_m: mechanics.position.heave,
            wheel_rad: [0, 1].map(|side| mechanics.wheel(side).0),
            wheel_rad_s: [0, 1].map(|side| mechanics.wheel(side).1),
            command_rad_s: by_side.map(|n| self.motors[n].command_rad_s),
            slipped_steps: [0, 1].map(slipped),
            skidding: mechanics.tyres.skidding,
            energised: by_side.map(|n| self.drivers[n].live(self.now_ns)),
            steps: by_side.map(|n| self.drivers[n].steps),
            live_steps: by_side.map(|n| self.drivers[n].live_steps),
            last_step_ns: self.drivers[0]
                .last_step_ns
                .max(self.drivers[1].last_step_ns),
            lying: self.landed_ns.is_some(),
            landed_ns: self.landed_ns,
            on_skid: mechanics.outline.on_skid,
            touchdown_rad_s: mechanics.outline.touchdown_rad_s,
            has_hit_wall: mechanics.outline.has_hit_wall,
            held: self.hand.holding,
            lifted: height_m > 0.0,
            battery_v: self.supply.battery_v,
            supply_v: self.supply.supply_v,
            peak_supply_v: self.supply.peak_supply_v,
            clipped_samples: self.sensor.clipped_samples(),
        }
    }

    fn until_ns(&self, for_s: Option<f64>) -> u64 {
        for_s.map_or(u64::MAX, |for_s| {
            self.now_ns.saturating_add(nanoseconds(for_s))
        })
    }
}
