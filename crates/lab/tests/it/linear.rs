//! The linear model against published figures, and against the twin.

use lab::linear::{Loop, Physics, STEP_M_S, Step};
use lab::tune::proof;
use plant::Params;
use protocol::messages::Drive;
use protocol::settings::Setting::*;
use protocol::settings::Settings;
use std::time::Duration;
use twin::Firmware;

fn reference() -> Physics {
    Physics::new(&Params::default())
}

#[track_caller]
fn assert_near(value: f64, wanted: f64, share: f64) {
    assert!(
        (value / wanted - 1.0).abs() < share,
        "{value} is not {wanted}"
    );
}

#[test]
fn the_reference_robot_has_its_known_constants() {
    let physics = reference();
    assert_near(physics.toppling_per_s2(), 38.0, 0.02);
    assert_near(physics.righting(), 0.25, 0.01);
    assert_near(physics.resonance_hz(), 22.0, 0.02);
    // The force on the floor is 0.021·u + 6.5·pitch + 0.04·push.
    let per_accel = physics.driven_inertia() / physics.radius;
    assert_near(per_accel, 0.021, 0.02);
    assert_near(per_accel * physics.lean_load(), 6.5, 0.02);
    assert_near(per_accel * physics.push_load(0.17), 0.04, 0.04);
}

#[test]
fn the_papers_printed_speed_gains_are_unstable_and_its_earlier_ones_are_not() {
    let paper = Settings::default().with(protocol::presets::PAPER.changes);
    let is_stable = |changes: &[_]| Loop::new(&reference(), &paper.with(changes)).is_stable();
    assert!(is_stable(&[]));
    assert!(is_stable(&[(SpeedKp, 0.02)]));
    assert!(!is_stable(&[(SpeedKp, 0.1)]));
    assert!(!is_stable(&[(SpeedKd, 0.002)]));
    assert!(!is_stable(&[(AngleKp, 140.0)]), "B·Kp is less than A");
    assert!(!is_stable(&[
        (AngleKp, 0.0),
        (AngleKi, 0.0),
        (AngleKd, 0.0)
    ]));
}

#[test]
fn each_gain_margin_is_where_a_pole_crosses_over() {
    let settings = Settings::default();
    let margins = Loop::new(&reference(), &settings).margins().unwrap();
    let is_stable = |db: f64| {
        let scaled =
            [AngleKp, AngleKd].map(|gain| (gain, settings[gain] * 10f32.powf(db as f32 / 20.0)));
        Loop::new(&reference(), &settings.with(&scaled)).is_stable()
    };
    assert!(is_stable(margins.gain_up_db - 0.05) && !is_stable(margins.gain_up_db + 0.05));
    assert!(is_stable(0.05 - margins.gain_down_db) && !is_stable(-0.05 - margins.gain_down_db));
}

#[test]
fn the_twin_follows_the_models_step_response() {
    let settings = Settings::default().with(&[(DriveAccel, 200.0)]);
    let step = Step::new(&reference(), &settings).unwrap();
    let (twin, mut session) =
        proof::standing(&Params::default(), &settings, Firmware::Native).unwrap();
    let drive = Drive {
        speed_rad_s: (STEP_M_S / reference().radius) as f32,
        steering_rad_s: 0.0,
    };
    // The pitch, and how far the wheels have rolled against the body.
    let look = || {
        let state = twin.lock().state();
        (state.pitch_rad, state.wheel_rad[0] * reference().radius)
    };
    let (rest_rad, mut rolled_m) = look();
    // The line and the ramp take this long.
    session.send(&drive).unwrap();
    session.sleep(Duration::from_millis(20)).unwrap();
    for n in (10..step.time_s.len()).step_by(10) {
        session.send(&drive).unwrap();
        session.sleep(Duration::from_millis(200)).unwrap();
        let (pitch_rad, now_m) = look();
        let speed_m_s = (now_m - std::mem::replace(&mut rolled_m, now_m)) / 0.2;
        let modelled_m_s = step.speed_m_s[n - 10..=n].iter().sum::<f64>() / 11.0;
        assert!(
            (speed_m_s - modelled_m_s).abs() < 0.02,
            "{n}: {speed_m_s} m/s"
        );
        assert!(
            (pitch_rad - rest_rad - step.pitch_rad[n]).abs() < 0.005,
            "{n}: {pitch_rad} rad"
        );
    }
}
