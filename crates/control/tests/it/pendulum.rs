//! The balancer on a rigid pendulum, pitch″ = A·pitch − B·accel + push, whose wheels follow their
//! steps exactly.

use control::{ACCEL_G, Balancer, Command, ROUND_TICKS, Sensed, TICK_S};
use protocol::G_M_S2;
use protocol::settings::Setting::*;
use protocol::settings::Settings;

use crate::ticks;

pub const TOPPLING_PER_S2: f32 = 38.0;
pub const RIGHTING: f32 = 0.25;
pub const RADIUS_M: f32 = 0.04;
pub const TRACK_M: f32 = 0.17;
/// How long a push lasts.
const PUSH_S: f32 = 0.05;

/// The defaults for this pendulum, which has no spring for a damper to act through.
pub fn settings() -> Settings {
    Settings::default().with(&[
        (Toppling, TOPPLING_PER_S2),
        (Righting, RIGHTING),
        (WheelRadius, RADIUS_M),
        (Track, TRACK_M),
        (Damper, 0.0),
        (GentleStart, 0.0),
    ])
}

/// A balancer that has been let go.
pub fn balancer(settings: &Settings) -> Balancer {
    let mut balancer = Balancer::default();
    balancer.start(settings, 0.0);
    balancer.in_hand = false;
    balancer
}

/// The work that follows tick `n`, in the firmware's order. Returns whether it caught a stall.
pub fn take_turn(
    balancer: &mut Balancer,
    settings: &Settings,
    n: usize,
    command: &Command,
    pitch_rad: f32,
) -> bool {
    let mut stalled = false;
    match n % usize::from(ROUND_TICKS) {
        2 => {
            balancer.navigate(settings, command, pitch_rad);
            stalled = balancer.catch_stall(settings);
            balancer.limit_speed(settings);
            balancer.limit_torque(settings);
        }
        3 => balancer.regulate(settings),
        _ => {}
    }
    stalled
}

/// What is added to the truth in a tick.
#[derive(Clone, Copy, Default)]
pub struct Disturbance {
    pub push_rad_s2: f32,
    pub shaking_g: f32,
    pub gyro_error_rad_s: f32,
    pub pitch_error_rad: f32,
}

pub struct Pendulum {
    pub settings: Settings,
    pub balancer: Balancer,
    pub command: Command,
    /// The true sizes, which the settings may have wrong.
    pub radius_m: f32,
    pub sensor_height_m: f32,
    /// While this is set, the wheels keep their speed, whatever the steps do.
    pub stalled: bool,
    pub pitch_rad: f32,
    pub wheel_rad_s: f32,
    pub travel_m: f32,
    pub heading_rad: f32,
    pub stalls_caught: u32,
    rate_rad_s: f32,
    forward_m_s2: f32,
    ticks: usize,
}

impl Pendulum {
    pub fn new(settings: Settings) -> Self {
        Self {
            settings,
            balancer: balancer(&settings),
            command: Command::default(),
            radius_m: RADIUS_M,
            sensor_height_m: settings[SensorHeight],
            stalled: false,
            pitch_rad: 0.0,
            wheel_rad_s: 0.0,
            travel_m: 0.0,
            heading_rad: 0.0,
            stalls_caught: 0,
            rate_rad_s: 0.0,
            forward_m_s2: 0.0,
            ticks: 0,
        }
    }

    pub fn yaw_rad_s(&self) -> f32 {
        2.0 * self.radius_m * self.balancer.trajectory.steering_rad_s / TRACK_M
    }

    pub fn tick(&mut self, disturbance: Disturbance) {
        let forward_g =
            self.forward_m_s2 / G_M_S2 + disturbance.shaking_g + disturbance.pitch_error_rad;
        let sensed = Sensed {
            pitch_rad: self.pitch_rad + disturbance.pitch_error_rad,
            rate_rad_s: self.rate_rad_s + disturbance.gyro_error_rad_s,
            forward_counts: Some((forward_g / ACCEL_G).round() as i16),
        };
        self.balancer.balance(&self.settings, &sensed, 0.0);

        let accel_rad_s2 = if self.stalled {
            0.0
        } else {
            (self.balancer.stepping_rad_s - self.wheel_rad_s) / TICK_S
        };
        let pitch_rad_s2 =
            TOPPLING_PER_S2 * self.pitch_rad - RIGHTING * accel_rad_s2 + disturbance.push_rad_s2;
        self.forward_m_s2 =
            self.radius_m * (accel_rad_s2 + pitch_rad_s2) + self.sensor_height_m * pitch_rad_s2;
        self.wheel_rad_s += accel_rad_s2 * TICK_S;
        self.rate_rad_s += pitch_rad_s2 * TICK_S;
        self.pitch_rad += self.rate_rad_s * TICK_S;
        self.travel_m += self.radius_m * (self.wheel_rad_s + self.rate_rad_s) * TICK_S;
        self.heading_rad += self.yaw_rad_s() * TICK_S;
        assert!(self.pitch_rad.abs() < 0.785, "it fell");

        self.stalls_caught += u32::from(take_turn(
            &mut self.balancer,
            &self.settings,
            self.ticks,
            &self.command,
            sensed.pitch_rad,
        ));
        self.ticks += 1;
    }

    /// Runs with a disturbance that is given for each time from now.
    pub fn disturb(&mut self, seconds: f32, disturbance: impl Fn(f32) -> Disturbance) {
        for n in 0..ticks(seconds) {
            self.tick(disturbance(n as f32 * TICK_S));
        }
    }

    pub fn run(&mut self, seconds: f32) {
        self.disturb(seconds, |_| Disturbance::default());
    }

    pub fn drive(&mut self, speed_rad_s: f32, steering_rad_s: f32, seconds: f32) {
        self.command = Command {
            speed_rad_s,
            steering_rad_s,
        };
        self.run(seconds);
    }

    /// A push that adds this pitch rate. 1 N·s adds 7.6 rad/s to the reference robot's.
    pub fn push(&mut self, rate_rad_s: f32) {
        self.disturb(PUSH_S, |_| Disturbance {
            push_rad_s2: rate_rad_s / PUSH_S,
            ..Disturbance::default()
        });
    }
}
