//! The ways in which robots differ. Each method draws one, and a population is a choice of them.

use plant::params::{Chip, Module, NoiseProfile};
use plant::{Params, Rng};

/// A tyre's damping, for each N/m of its lengthwise stiffness.
const TYRE_DAMPING_S: f64 = 0.0017;

/// To three decimals, which keeps a failure's scenario file readable.
pub fn rounded(value: f64) -> f64 {
    (value * 1e3).round() / 1e3
}

/// Changes a robot at random.
pub struct Generator<'a> {
    pub robot: &'a mut Params,
    pub rng: &'a mut Rng,
}

impl Generator<'_> {
    fn within(&mut self, limit: f64) -> [f64; 3] {
        [(); 3].map(|()| rounded(self.rng.between([-limit, limit])))
    }

    /// Play, springs, roughness and what calibration leaves, each on its own. A body with too little
    /// pitch inertia to have its battery high up stays rigid.
    pub fn imperfections(&mut self) {
        let Self { robot, rng } = self;
        robot.motor.damping_n_m_s = rng.log_between([0.002, 0.015]);
        robot.motor.detent_n_m = rng.between([0.010, 0.022]);
        robot.driver.microstep_error = rng.between([0.0, 0.1]);

        let wheels = &mut robot.wheels;
        wheels.play_deg = rng.between([0.0, 1.0]);
        wheels.stiffness_n_m = rng.log_between([3e3, 2e4]);
        wheels.damping_n_s_m = TYRE_DAMPING_S * wheels.stiffness_n_m;
        wheels.upright_stiffness_n_m = None;
        wheels.rolling_resistance = rng.between([0.005, 0.03]);
        // Stated, so that the tyres give on a flat floor too.
        robot.wheels.upright_stiffness_n_m = Some(robot.upright_stiffness());
        robot.floor.roughness_m = rng.between([0.0, 1e-4]);

        let sensor = &mut robot.sensor;
        sensor.full_step_vibration_g = rng.between([0.0, 0.5]);
        sensor.accel_bias_g = [[-0.02, 0.02]; 3].map(|range| rng.between(range));
        sensor.gyro_bias_deg_s = [[-3.0, 3.0]; 3].map(|range| rng.between(range));

        robot.body.let_go_lean_deg = rng.between([-2.0, 2.0]);
        robot.body.battery_sway_hz = Some(rng.log_between([14.0, 40.0]));
        if !robot.body.has_a_frame(&robot.wheels) {
            robot.body.battery_sway_hz = None;
        }
    }

    /// A centre of mass that is off the axle, either way.
    pub fn balance_point(&mut self, limit_deg: f64) {
        self.robot.body.balance_point_deg = rounded(self.rng.between([-limit_deg, limit_deg]));
    }

    /// Three cells, from half full to full.
    pub fn charge(&mut self) {
        self.robot.power.battery_v = rounded(self.rng.between([11.1, 12.6]));
    }

    /// The motors' plugs, in either order and either way round.
    pub fn plugs(&mut self) {
        let wiring = &mut self.robot.wiring;
        [wiring.swapped, wiring.a_reversed, wiring.b_reversed] =
            [(); 3].map(|()| self.rng.pick(&[false, true]));
    }

    /// Each of the wires that a robot can do without.
    pub fn optional_wires(&mut self) {
        let wiring = &mut self.robot.wiring;
        [
            wiring.step_pull_downs,
            wiring.enable_wired,
            wiring.divider_wired,
        ] = [(); 3].map(|()| self.rng.pick(&[false, true]));
    }

    /// The MPU-6050 or a clone, at either address.
    pub fn sensor_model(&mut self) {
        let (sensor, rng) = (&mut self.robot.sensor, &mut self.rng);
        (sensor.chip, sensor.who_am_i) = rng.pick(&[
            (Chip::Mpu6050, None),
            (Chip::Mpu6050, None),
            (Chip::Mpu6500, None),
            (Chip::Mpu6500, Some(0x72)),
            (Chip::Icm20689, None),
        ]);
        sensor.address = rng.pick(&[0x68, 0x69]);
        sensor.noise = rng.pick(&[NoiseProfile::Datasheet, NoiseProfile::Measured]);
    }

    /// A bias on each of the gyro's axes, and a drift of a twentieth of that.
    pub fn gyro_bias(&mut self, limit_deg_s: f64) {
        self.robot.sensor.gyro_bias_deg_s = self.within(limit_deg_s);
        self.robot.sensor.gyro_drift_deg_s = self.within(limit_deg_s / 20.0);
    }

    /// Adds to the bias on each of the accelerometer's axes, and returns what it added.
    pub fn accel_bias(&mut self, limit_g: f64) -> [f64; 3] {
        self.robot.sensor.accel_bias_g.each_mut().map(|bias_g| {
            let added_g = self.rng.between([-limit_g, limit_g]);
            *bias_g = rounded(*bias_g + added_g);
            added_g
        })
    }

    /// The datasheet's 3% of scale, on a board that sits up to 2° askew.
    pub fn sensor_skew(&mut self) {
        self.robot.sensor.accel_scale_error = self.within(0.03);
        self.robot.sensor.gyro_scale_error = self.within(0.03);
        self.robot.sensor.tilt_deg = self.within(2.0);
    }

    /// The motors' wires on any pins that are free for them, with ENABLE on one pin or two.
    pub fn any_pins(&mut self) {
        let (wiring, rng) = (&mut self.robot.wiring, &mut self.rng);
        wiring.divider_pin = rng.pick(&[0, 1, 2, 3]);
        let mut free: Vec<u8> = (2..=17)
            .filter(|&pin| pin != 13 && pin != 14 + wiring.divider_pin)
            .collect();
        let mut take = || {
            let pin = rng.pick(&free);
            free.retain(|&other| other != pin);
            pin
        };
        [
            wiring.a_step_pin,
            wiring.a_dir_pin,
            wiring.b_step_pin,
            wiring.b_dir_pin,
            wiring.enable_pin,
        ] = [(); 5].map(|()| take());
        let own_enable = take();
        wiring.b_enable_pin = rng.pick(&[None, Some(own_enable)]);
    }

    /// YABR's board, whose battery wire has a diode.
    pub fn yabr(&mut self) {
        let wiring = &mut self.robot.wiring;
        [
            wiring.a_step_pin,
            wiring.a_dir_pin,
            wiring.b_step_pin,
            wiring.b_dir_pin,
        ] = [2, 3, 4, 5];
        (
            wiring.enable_wired,
            wiring.divider_ratio,
            wiring.divider_drop_v,
        ) = (false, 2.5, 0.85);
    }

    pub fn balancingwii(&mut self) {
        let wiring = &mut self.robot.wiring;
        [
            wiring.a_step_pin,
            wiring.a_dir_pin,
            wiring.b_step_pin,
            wiring.b_dir_pin,
        ] = [5, 7, 6, 8];
        (wiring.enable_wired, wiring.enable_pin, wiring.divider_ratio) = (true, 4, 84.0 / 33.0);
    }

    pub fn cnc_shield(&mut self) {
        let wiring = &mut self.robot.wiring;
        [
            wiring.a_step_pin,
            wiring.a_dir_pin,
            wiring.b_step_pin,
            wiring.b_dir_pin,
        ] = [2, 5, 3, 6];
        (
            wiring.enable_wired,
            wiring.enable_pin,
            wiring.enable_pulled_up,
        ) = (true, 8, true);
    }

    /// This module, at the rate at which it was sold or left, and as slow to start as any. One that
    /// takes no commands can only have the first.
    pub fn radio(&mut self, module: Module) {
        let (radio, rng) = (&mut self.robot.radio, &mut self.rng);
        let baud = rng.pick(&[9600, 9600, 9600, 4800, 19_200, 38_400, 57_600, 115_200]);
        radio.module = module;
        radio.baud = if module != Module::Transparent && module.has_rate(baud) {
            baud
        } else {
            9600
        };
        radio.boot_s = rounded(rng.between([0.5, 1.5]));
    }
}
