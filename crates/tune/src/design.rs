//! Settings from physics and the linear model alone.
//!
//! The defaults are the pattern: a robot that topples faster gets the same loop, run faster. But a
//! description may be wrong, so a setting moves towards that only as far as the description shows
//! that it must. Then the gains give way as little as they can to keep the margins.

use measure::push::Method;
use plant::motor::available_current_a;
use plant::{GRAVITY_M_S2, Params};
use protocol::settings::Setting::*;
use protocol::settings::{Setting, Settings};

use super::stability::keep_margins;
use super::{put, scale, values};
use crate::linear::{Physics, supply_v};

/// How far below and above its scaled value a setting may stay: a logarithm, in units of the
/// uncertainty. They lean to the side on which an error costs less. Gains that are too high set
/// loose hubs rattling, as does a damper that is too low; a torque limit that is too high stalls the
/// motors; and a sensor that is taken to be too high makes a push pass for a stall. They were chosen
/// on a thousand random builds, none of them the campaign's.
const BANDS: [(Setting, [f64; 2]); 9] = [
    (AngleKp, [-2.5, -1.0]),
    (AngleKd, [-2.8, -1.3]),
    (SpeedKp, [-1.8, 0.3]),
    (Damper, [0.0, 2.2]),
    (Righting, [-1.0, -1.0]),
    (MotorAccel, [-1.5, 1.7]),
    (MotorFade, [-1.2, 1.2]),
    (MotorTop, [-1.2, 1.2]),
    (SensorHeight, [-4.0, 0.0]),
];
/// At the torque limit, a push's load is taken from the acceleration, whose effect on the pitch is
/// taken for a push as far as it was not foreseen. That loop's gain, B·`push_load`, must stay
/// well below 1.
const PUSH_LOOP_GAIN: f64 = 0.55;
/// The standard push helps a tall robot's wheels along, but one at its top does not.
const LEAST_PUSH_LOAD: f64 = 0.6;

/// All that [`balancing`] sets.
pub const BALANCING: &[Setting] = &[
    AngleKp,
    AngleKi,
    AngleKd,
    SpeedKp,
    SpeedKi,
    SpeedKd,
    PositionKp,
    BalanceLearning,
    MaxAccel,
    DriveAccel,
    MaxLean,
    StallSlip,
    Toppling,
    Righting,
    MotorAccel,
    LeanLoad,
    PushLoad,
    Damper,
    Ringing,
];
/// All that [`speeds`] sets.
pub const SPEEDS: &[Setting] = &[MaxWheelSpeed, MaxSpeed, MotorFade, MotorTop];
/// All that [`sizes`] sets. These cannot change while the robot balances.
pub const SIZES: &[Setting] = &[WheelRadius, Track, SensorHeight];

/// `base`, with everything designed from a description that may be off by the share `uncertainty`.
pub fn all(robot: &Params, uncertainty: f64, base: &Settings) -> Settings {
    let mut settings = balancing(robot, uncertainty, base);
    speeds(robot, uncertainty, base, &mut settings);
    sizes(robot, &mut settings);
    stay_near(base, uncertainty, SIZES, &mut settings);
    settings
}

/// `base`, with the gains and the torque limit designed.
pub fn balancing(robot: &Params, uncertainty: f64, base: &Settings) -> Settings {
    let mut settings = base.with(&values(&Settings::default(), BALANCING));
    scale_gains(robot, &mut settings);
    scale_torque(robot, &mut settings);
    stay_near(base, uncertainty, BALANCING, &mut settings);
    // The plain limit keeps its place above the torque limit.
    follow(&mut settings, MaxAccel, MotorAccel);
    keep_margins(robot, uncertainty, settings)
}

/// `design`, with each gain and limit only half as far from `base`'s.
pub fn halfway(base: &Settings, design: &Settings) -> Settings {
    let mut settings = *design;
    for &setting in BALANCING.iter().chain(SPEEDS) {
        let [from, to] = [base[setting], design[setting]].map(f64::from);
        // 0 is a switch, which has no half.
        if from * to > 0.0 {
            put(&mut settings, setting, (from * to).sqrt());
        }
    }
    settings
}

/// Gives each of `which` that has a band the value in it that is nearest to `base`'s.
fn stay_near(base: &Settings, uncertainty: f64, which: &[Setting], settings: &mut Settings) {
    for (setting, band) in BANDS.into_iter().filter(|(one, _)| which.contains(one)) {
        // A sensor below the axle has its ends the other way round.
        let [a, b] = band.map(|log| f64::from(settings[setting]) * (log * uncertainty).exp());
        let nearest = f64::from(base[setting]).clamp(a.min(b), a.max(b));
        put(settings, setting, nearest);
    }
}

/// Sets `setting` in the same proportion to `leader` as their defaults are.
fn follow(settings: &mut Settings, setting: Setting, leader: Setting) {
    let defaults = Settings::default();
    let value = settings[leader] * defaults[setting] / defaults[leader];
    put(settings, setting, value.into());
}

/// A quantity of `robot`, over the reference robot's.
fn relative(robot: &Params, of: impl Fn(&Params, &Physics) -> f64) -> f64 {
    let [own, pattern] = [robot, &Params::default()].map(|one| of(one, &Physics::new(one)));
    own / pattern
}

fn scale_gains(robot: &Params, settings: &mut Settings) {
    let ratio = |of: fn(&Physics) -> f64| relative(robot, |_, physics| of(physics));
    let (pace, effect) = (
        ratio(Physics::toppling_per_s2).sqrt(),
        ratio(Physics::righting),
    );
    // The wheels' acceleration that goes with a steady lean.
    let per_lean = pace * pace / effect;
    for (setting, factor) in [
        (Toppling, pace * pace),
        (Righting, effect),
        (AngleKp, per_lean),
        (AngleKd, pace / effect),
        (SpeedKp, pace / per_lean),
        (PositionKp, pace),
        (BalanceLearning, pace),
        (DriveAccel, per_lean),
        (Ringing, ratio(Physics::resonance_hz)),
        // The same damping ratio on the motors' spring.
        (Damper, ratio(Physics::pull_out_rad_s2).sqrt().recip()),
    ] {
        scale(settings, setting, factor);
    }
}

fn scale_torque(robot: &Params, settings: &mut Settings) {
    let accel = relative(robot, |robot, physics| {
        let grip_n_m = robot.wheels.friction * physics.mass * GRAVITY_M_S2 * physics.radius;
        physics.pull_out_n_m.min(grip_n_m) / physics.driven_inertia()
    });
    // 0 would switch the limit off.
    put(
        settings,
        MotorAccel,
        (accel * f64::from(settings[MotorAccel])).max(1.0),
    );
    scale(
        settings,
        LeanLoad,
        relative(robot, |_, physics| physics.lean_load()),
    );
    let push = relative(robot, |_, physics| {
        physics.push_load(Method::default().height_m)
    });
    let most = PUSH_LOOP_GAIN / Physics::new(robot).righting();
    let push_load = (push * f64::from(settings[PushLoad])).max(LEAST_PUSH_LOAD);
    put(settings, PushLoad, push_load.min(most));
}

/// The speeds at which the motors' torque starts to fade and ends, and the limits that follow.
fn speeds(robot: &Params, uncertainty: f64, base: &Settings, settings: &mut Settings) {
    let top_rad_s = |robot: &Params| supply_v(robot) / robot.motor.torque_n_m_a;
    let fade_rad_s = |robot: &Params| {
        let (motor, set_a) = (&robot.motor, robot.driver.current_a);
        let current_a = |rad_s| available_current_a(motor, set_a, supply_v(robot), rad_s);
        let mut speeds = (0..90).map(|percent| f64::from(percent) / 100.0 * top_rad_s(robot));
        let fading = speeds.find(|&rad_s| current_a(rad_s) < 0.99 * current_a(0.0));
        fading.unwrap_or(0.9 * top_rad_s(robot))
    };
    *settings = settings.with(&values(&Settings::default(), SPEEDS));
    scale(
        settings,
        MotorTop,
        relative(robot, |robot, _| top_rad_s(robot)),
    );
    scale(
        settings,
        MotorFade,
        relative(robot, |robot, _| fade_rad_s(robot)),
    );
    stay_near(base, uncertainty, SPEEDS, settings);
    follow(settings, MaxWheelSpeed, MotorTop);
    follow(settings, MaxSpeed, MaxWheelSpeed);
}

fn sizes(robot: &Params, settings: &mut Settings) {
    put(settings, WheelRadius, robot.wheels.radius());
    put(settings, Track, robot.wheels.track_m);
    put(settings, SensorHeight, robot.sensor.height_m);
}
