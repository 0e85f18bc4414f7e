//! The linear model against published figures, and against the twin.

use std::time::Duration;

use lab::tuning;
use plant::Params;
use pollster::FutureExt;
use protocol::messages::Drive;
use protocol::settings::Setting::*;
use protocol::settings::{Setting, Settings};
use tune::linear::{Loop, Physics, STEP_M_S, Step};
use twin::Firmware;

use crate::bench::{NONE, entrant, misses};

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
fn the_bode_plot_has_the_rigid_robot_and_the_phase_margin() {
    let (physics, cascade) = (reference(), Loop::new(&reference(), &Settings::default()));
    let [open, robot] = cascade.bode();
    let at_rest = physics.righting() / physics.toppling_per_s2();
    assert_near(10_f64.powf(robot[0].gain_db / 20.0), at_rest, 0.02);
    let crossings = open
        .windows(2)
        .filter(|pair| pair[0].gain_db * pair[1].gain_db < 0.0);
    let margins_deg = crossings.map(|pair| (pair[0].phase_deg.rem_euclid(360.0) - 180.0).abs());
    assert_near(
        margins_deg.fold(180.0, f64::min),
        cascade.margins().unwrap().phase_deg,
        0.1,
    );
}

#[test]
fn the_papers_printed_speed_gains_are_unstable_and_its_earlier_ones_are_not() {
    let paper = Settings::default().with(protocol::presets::PAPER.changes);
    assert!(!Loop::new(&reference(), &paper).is_stable(), "it rings");
    let mut damped = Params::default();
    damped.motor.damping_n_m_s = 0.03;
    let damped = Physics::new(&damped);
    let is_stable = |changes: &[_]| Loop::new(&damped, &paper.with(changes)).is_stable();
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
    let typical = Physics::new(&twin::files::robot("typical").unwrap().params);
    for physics in [reference(), typical] {
        let margins = Loop::new(&physics, &settings).margins().unwrap();
        let limits: [(&[Setting], f64); 4] = [
            (&[AngleKp, AngleKd], margins.gain_up_db),
            (&[AngleKp, AngleKd], -margins.gain_down_db),
            (&[Damper], margins.damper_up_db),
            (&[Damper], -margins.damper_down_db),
        ];
        for (gains, limit_db) in limits {
            let is_stable = |db: f64| {
                let mut scaled = settings;
                for &gain in gains {
                    scaled[gain] *= 10f32.powf(db as f32 / 20.0);
                }
                Loop::new(&physics, &scaled).is_stable()
            };
            assert!(
                is_stable(0.99 * limit_db) && !is_stable(1.01 * limit_db),
                "{gains:?}: {limit_db} dB"
            );
        }
    }
}

#[test]
fn the_defaults_have_their_margins_however_the_motors_are_damped() {
    let missed = |changes| misses(&entrant(Firmware::Native, changes), "model");
    assert_eq!(missed(&[]), NONE);
    assert!(missed(&[(Damper, 0.03)]).contains(&"model_damper_db"));
    assert!(missed(&[(AngleKd, 160.0)]).contains(&"model_gain_db"));
}

/// With no friction, detents or coarse steps, the twin is linear too.
#[test]
fn the_twin_starts_to_ring_where_the_model_says() {
    let mut robot = Params::default();
    (robot.motor.friction_n_m, robot.motor.detent_n_m) = (0.0, 0.0);
    (robot.driver.microsteps, robot.body.battery_sway_hz) = (16, Some(24.0));
    let settings = Settings::default().with(&[(Microsteps, 16.0)]);
    let margins = Loop::new(&Physics::new(&robot), &settings)
        .margins()
        .unwrap();
    let buzz_deg_s = |gains: &[Setting], db: f64| {
        let mut scaled = settings;
        for &gain in gains {
            scaled[gain] *= 10f32.powf(db as f32 / 20.0);
        }
        let setup = twin::Setup {
            robot: robot.clone(),
            firmware: Firmware::Native,
            ..Default::default()
        };
        let mut twin = measure::push::settled(&setup.with_settings(&scaled));
        let square = |_| {
            twin.advance(0.001);
            twin.state().pitch_rate_rad_s.to_degrees().powi(2)
        };
        ((0..1000).map(square).sum::<f64>() / 1000.0).sqrt()
    };
    let limits: [(&[Setting], f64); 3] = [
        (&[AngleKp, AngleKd], margins.gain_up_db),
        (&[Damper], margins.damper_up_db),
        (&[Damper], -margins.damper_down_db),
    ];
    for (gains, limit_db) in limits {
        let [within, beyond] =
            [-2.0, 2.5].map(|db| buzz_deg_s(gains, limit_db + db * limit_db.signum()));
        assert!(
            within < 2.0 && beyond > 10.0,
            "{gains:?}, {limit_db} dB: {within} and {beyond} °/s"
        );
    }
}

#[test]
fn the_twin_follows_the_models_step_response() {
    let settings = Settings::default().with(&[(DriveAccel, 200.0)]);
    let step = Step::new(&reference(), &settings).unwrap();
    let (twin, mut session) =
        tuning::standing(&Params::default(), &settings, Firmware::Native).unwrap();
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
    session.send(&drive).block_on().unwrap();
    session.sleep(Duration::from_millis(20)).block_on().unwrap();
    for n in (10..step.time_s.len()).step_by(10) {
        session.send(&drive).block_on().unwrap();
        session
            .sleep(Duration::from_millis(200))
            .block_on()
            .unwrap();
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
