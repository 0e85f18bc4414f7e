//! The baseline: the paper's design, done properly.
//!
//! It has the paper's two PIDs at the DMP's 100 Hz, behind the DMP's filter, with the paper's limit
//! of 200 rad/s². It has none of the printed program's mistakes, perfect offsets, and the best
//! gains that a search could find. The [`Sketch`] has all but the two PIDs.

use measure::Entrant;
use protocol::settings::Setting::*;
use protocol::settings::{Setting, Settings};
use twin::Firmware;
use twin::scenario::Scenario;

use crate::paper::{self, Law, PERIOD_S, Reading, Sketch};

/// The best stable gains and ramp on real builds, from `cargo xtask baseline`.
pub const GAINS: [(Setting, f32); 5] = [
    (AngleKp, 332.0),
    (AngleKd, 49.7),
    (SpeedKp, 0.0124),
    (SpeedKi, 0.00553),
    (DriveAccel, 25.2),
];

/// The paper's two PIDs, each with its derivative on the measurement.
#[derive(Clone, Debug, Default)]
struct Cascade {
    /// The smoothed commands.
    speed_rad_s: f32,
    steering_rad_s: f32,
    speed_i_rad: f32,
    angle_i_rad_s2: f32,
    accel_rad_s2: f32,
}

impl Law for Cascade {
    fn wheels_rad_s(&mut self, settings: &Settings, reading: &Reading) -> [f32; 2] {
        if reading.first {
            *self = Self::default();
        }
        let within = |value: f32, bound: Setting| value.clamp(-settings[bound], settings[bound]);
        let smooth = |value: &mut f32, wanted: f32| {
            *value += within((wanted - *value) / PERIOD_S, DriveAccel) * PERIOD_S;
        };
        smooth(
            &mut self.speed_rad_s,
            within(reading.drive_speed_rad_s, MaxSpeed),
        );
        smooth(
            &mut self.steering_rad_s,
            within(reading.drive_steering_rad_s, MaxSteering),
        );

        let speed_rad_s = (reading.left_rad_s + reading.right_rad_s) / 2.0;
        let error_rad_s = self.speed_rad_s - speed_rad_s;
        // While it is driven the speed lags the command, which would only wind the integral up.
        if self.speed_rad_s == 0.0 {
            self.speed_i_rad += settings[SpeedKi] * error_rad_s * PERIOD_S;
        }
        let target_rad = settings[SpeedKp] * error_rad_s + self.speed_i_rad
            - settings[SpeedKd] * self.accel_rad_s2;

        let error_rad = reading.pitch_rad - target_rad;
        self.angle_i_rad_s2 += settings[AngleKi] * error_rad * PERIOD_S;
        let wanted_rad_s2 = settings[AngleKp] * error_rad
            + self.angle_i_rad_s2
            + settings[AngleKd] * reading.pitch_rate_rad_s;
        self.accel_rad_s2 = within(wanted_rad_s2, MaxAccel);

        let speed_rad_s = speed_rad_s + self.accel_rad_s2 * PERIOD_S;
        [
            speed_rad_s - self.steering_rad_s,
            speed_rad_s + self.steering_rad_s,
        ]
    }
}

/// The program, which takes its gains from the settings that [`scenario`] gives it.
pub fn firmware() -> Firmware {
    Firmware::hosted("the paper's design", Sketch::new(Cascade::default()))
}

/// The same robot, wired and calibrated as the paper has it, with the baseline's settings.
pub fn scenario(base: &Scenario) -> Scenario {
    let mut scenario = base.clone();
    paper::rewire(&mut scenario);
    let balance_point_rad = base.robot.body.balance_point_deg.to_radians() as f32;
    let paper = protocol::presets::PAPER.changes.iter().copied();
    scenario.settings = paper
        .chain(GAINS)
        .chain([(BalancePoint, balance_point_rad)])
        .collect();
    scenario
}

/// The paper's design on the scenario's robot, to be measured.
pub fn entrant(scenario: &Scenario) -> Entrant {
    Entrant::new(&self::scenario(scenario), firmware())
}
