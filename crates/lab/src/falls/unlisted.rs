//! Faults for which `diagnose` has no rule. Any cause that it names for one is wrong.

use plant::params::Axis;
use plant::{Event, Rng};
use protocol::settings::Setting;

use super::plan::{Plan, either_way};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unlisted {
    LooseHub,
    Slope,
    Limits,
    Dropped,
    LateSensor,
    WheelSize,
    Overloaded,
    Twisted,
    Sideways,
    RoughFloor,
    Reckless,
    GyroScale,
}

impl Unlisted {
    /// Those whose falls were looked at while the rules were written.
    pub const SEEN: [Self; 8] = [
        Self::LooseHub,
        Self::Slope,
        Self::Limits,
        Self::Dropped,
        Self::LateSensor,
        Self::WheelSize,
        Self::Overloaded,
        Self::Twisted,
    ];
    /// Those on which the rules are scored. Whoever changes a rule for one of them must move it to
    /// the others, and find another.
    pub const HELD_OUT: [Self; 4] = [
        Self::Sideways,
        Self::RoughFloor,
        Self::Reckless,
        Self::GyroScale,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::LooseHub => "loose_hub",
            Self::Slope => "slope",
            Self::Limits => "limits",
            Self::Dropped => "dropped",
            Self::LateSensor => "late_sensor",
            Self::WheelSize => "wheel_size",
            Self::Overloaded => "overloaded",
            Self::Twisted => "twisted",
            Self::Sideways => "sideways",
            Self::RoughFloor => "rough_floor",
            Self::Reckless => "reckless",
            Self::GyroScale => "gyro_scale",
        }
    }

    /// Adds it to a sound plan, and gives it in words.
    pub(super) fn inflict(self, plan: &mut Plan, rng: &mut Rng) -> String {
        match self {
            Self::LooseHub => {
                plan.robot.wheels.play_deg = rng.between([4.0, 10.0]);
                format!("The hubs have {:.0}° of play", plan.robot.wheels.play_deg)
            }
            Self::Slope => {
                let angle_deg = either_way(rng, [8.0, 25.0]);
                plan.events.push(Event::Slope { angle_deg });
                format!("The floor tilts by {angle_deg:.0}°")
            }
            Self::Limits => {
                let (setting, range) = rng.pick(&[
                    (Setting::MaxAccel, [10.0, 40.0]),
                    (Setting::MaxWheelSpeed, [5.0, 12.0]),
                    (Setting::MaxLean, [0.02, 0.04]),
                ]);
                plan.settings[setting] = rng.between(range) as f32;
                format!(
                    "{} is only {:.2}",
                    setting.definition().name,
                    plan.settings[setting]
                )
            }
            Self::Dropped => {
                plan.events.push(Event::Lift {
                    height_m: rng.between([0.02, 0.2]),
                    over_s: rng.between([0.3, 1.0]),
                });
                plan.nudge = Some(Event::LetGo);
                "It is picked up, put down and let go".into()
            }
            Self::LateSensor => {
                plan.robot.sensor.extra_delay_s = rng.between([0.015, 0.05]);
                format!(
                    "The sensor's readings are {:.0} ms late",
                    1e3 * plan.robot.sensor.extra_delay_s
                )
            }
            Self::WheelSize => {
                let factor = rng.pick(&[0.4, 2.0, 2.5]);
                plan.settings[Setting::WheelRadius] =
                    (plan.settings[Setting::WheelRadius] * factor).clamp(0.015, 0.15);
                format!("The wheels' size is set {factor} times the true one")
            }
            Self::Overloaded => {
                let body = &mut plan.robot.body;
                (body.mass_kg, body.com_height_m) =
                    (rng.between([3.0, 5.0]), rng.between([0.15, 0.3]));
                "A heavy load sits high up".into()
            }
            Self::Twisted => {
                plan.events.push(Event::Turn {
                    rate_deg_s: either_way(rng, [60.0, 360.0]),
                });
                plan.nudge = Some(Event::LetGo);
                "A hand turns it round, and lets go".into()
            }
            Self::Sideways => {
                plan.robot.sensor.forward = rng.pick(&[Axis::PlusY, Axis::MinusY]);
                "The sensor is mounted sideways".into()
            }
            Self::RoughFloor => {
                plan.robot.floor.roughness_m = rng.between([0.0006, 0.001]);
                plan.drive_rad_s = rng.between([10.0, 40.0]);
                "It drives over a very rough floor".into()
            }
            Self::Reckless => {
                for limit in [Setting::MaxSpeed, Setting::DriveAccel] {
                    plan.settings[limit] =
                        limit.definition().range.max * rng.between([0.7, 1.0]) as f32;
                }
                plan.drive_rad_s = f64::from(plan.settings[Setting::MaxSpeed]);
                "Its top speed and its ramp are set far too high".into()
            }
            Self::GyroScale => {
                let error = either_way(rng, [0.35, 0.5]);
                plan.robot.sensor.gyro_scale_error = [error; 3];
                format!("The gyro's scale is out by {:.0}%", 100.0 * error)
            }
        }
    }
}
