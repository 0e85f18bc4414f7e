//! Steady driving: a command is held for a long time, and then changed abruptly.
//!
//! The robot must stay up, and reach nearly all the speed and the steering that are allowed.

use std::f64::consts::TAU;
use std::fmt;

use measure::push;
use plant::{Event, GRAVITY_M_S2, Params};
use protocol::settings::{Setting, Settings};
use twin::Twin;

use crate::sticks;

/// Shares of `max_speed_rad_s`. The smallest is a crawl.
const SPEEDS: [f64; 7] = [-1.0, -0.4, 0.0, 0.05, 0.25, 0.6, 1.0];
/// Shares of `max_steering_rad_s`.
const STEERINGS: [f64; 7] = [-1.0, -0.6, -0.3, 0.0, 0.2, 0.4, 1.0];
const FRICTIONS: [f64; 3] = [0.35, 0.6, 0.9];
/// The share of what is allowed that it must reach.
const REACHED: f64 = 0.9;
/// Speeds are means over this long, at the end of a hold.
const MEASURED_S: f64 = 2.0;
/// After its ramp has ended, it has this long before that.
const SETTLING_S: f64 = 3.0;
/// The wheels keep a quarter of their top speed for balancing, or this much if it is less.
const RESERVE_RAD_S: f64 = 10.0;

/// Speed and steering, in rad/s at the wheels.
type Stick = [f64; 2];

/// One point of the sweep.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Case {
    /// Speed and steering, as shares of their limits in the settings.
    pub shares: [f64; 2],
    pub friction: f64,
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [speed, steering] = self.shares.map(|share| 100.0 * share);
        write!(
            f,
            "{speed:.0}% speed, {steering:.0}% steering, friction {}",
            self.friction
        )
    }
}

/// Every speed with every steering on every floor.
pub fn cases() -> Vec<Case> {
    let sticks = SPEEDS.map(|speed| STEERINGS.map(|steering| [speed, steering]));
    let on_floors = |&shares: &[f64; 2]| FRICTIONS.map(|friction| Case { shares, friction });
    sticks.as_flattened().iter().flat_map(on_floors).collect()
}

/// How much of a command the settings, the grip and the step rate allow. Neither has a sign.
///
/// The outer wheel stays within `max_speed_rad_s`, and keeps its reserve below the wheels' top speed.
/// Speed times steering, which is the sideways acceleration, stays within `max_cornering_m_s2` and
/// the grip, and it is the steering that gives way to those.
pub fn allowed(stick: Stick, settings: &Settings, robot: &Params, friction: f64) -> Stick {
    let setting = |setting| f64::from(settings[setting]);
    let steps = f64::from(robot.motor.full_steps) * f64::from(robot.driver.microsteps);
    let steppable_rad_s = f64::from(protocol::MAX_STEPS_PER_S) * TAU / steps;
    let top_rad_s = steppable_rad_s.min(setting(Setting::MaxWheelSpeed));
    let outer_rad_s =
        setting(Setting::MaxSpeed).min(top_rad_s - RESERVE_RAD_S.min(top_rad_s / 4.0));
    let sideways_m_s2 = setting(Setting::MaxCornering).min(friction * GRAVITY_M_S2);
    let cornering_rad2_s2 =
        sideways_m_s2 * robot.wheels.track_m / (2.0 * robot.wheels.radius().powi(2));

    let wanted_speed = stick[0].abs();
    let wanted_steering = stick[1]
        .abs()
        .min(setting(Setting::MaxSteering))
        .min(outer_rad_s);
    // Each bounds the other. From the highest speed down, this converges within a few rounds.
    (0..50).fold([wanted_speed.min(outer_rad_s), 0.0], |[speed, _], _| {
        let steering = wanted_steering.min(cornering_rad2_s2 / speed);
        [wanted_speed.min(outer_rad_s - steering), steering]
    })
}

impl Case {
    /// Holds its command on a settled robot for `hold_s`, once the ramp is over. Copies of the robot
    /// then stop, reverse both speed and steering, brake into a full turn, and dash straight ahead.
    /// An error says what went wrong first.
    pub fn drive(&self, mut twin: Twin, settings: &Settings, hold_s: f64) -> Result<(), String> {
        let friction = self.friction;
        twin.apply(&Event::Floor { friction });
        let full =
            [Setting::MaxSpeed, Setting::MaxSteering].map(|limit| f64::from(settings[limit]));
        let [speed, steering] = [0, 1].map(|at| self.shares[at] * full[at]);
        let leg = |twin: &mut Twin, from: Stick, to: Stick, hold_s: f64| {
            let change_rad_s = (to[0] - from[0]).abs().max((to[1] - from[1]).abs());
            let ramp_s = change_rad_s / f64::from(settings[Setting::DriveAccel]);
            let allowed = allowed(to, settings, twin.robot(), friction);
            reaches(twin, to, allowed, ramp_s + SETTLING_S + hold_s)
                .map_err(|what| format!("mov{:.1},{:.1} {what}", to[0], to[1]))
        };
        leg(&mut twin, [0.0; 2], [speed, steering], hold_s)?;
        let changes = [
            [0.0, 0.0],
            [-speed, -steering],
            [0.0, full[1].copysign(-steering)],
            [full[0].copysign(speed), 0.0],
        ];
        changes.into_iter().try_for_each(|to| {
            leg(&mut twin.clone(), [speed, steering], to, 0.0)
                .map_err(|what| format!("then {what}"))
        })
    }
}

/// Holds the stick, and then measures what the robot does over the floor.
fn reaches(twin: &mut Twin, stick: Stick, allowed: Stick, after_s: f64) -> Result<(), String> {
    let began_s = twin.now_s();
    let fell = |at_s: f64| format!("fell after {:.1} s", at_s - began_s);
    sticks::hold(twin, stick, after_s).map_err(fell)?;
    let before = twin.state();
    sticks::hold(twin, stick, MEASURED_S).map_err(fell)?;
    if !push::is_upright(twin) {
        return Err(fell(twin.now_s()));
    }
    let (after, wheels) = (twin.state(), &twin.robot().wheels);
    let moved_m = [
        after.travel_m - before.travel_m,
        (after.yaw_rad - before.yaw_rad) * wheels.track_m / 2.0,
    ];
    for (at, name) in ["speed", "steering"].into_iter().enumerate() {
        let rad_s = moved_m[at] / wheels.radius() / MEASURED_S * stick[at].signum();
        if allowed[at] > 0.0 && rad_s < REACHED * allowed[at] {
            return Err(format!(
                "reached a {name} of {rad_s:.2} rad/s, of {:.2}",
                allowed[at]
            ));
        }
    }
    Ok(())
}
