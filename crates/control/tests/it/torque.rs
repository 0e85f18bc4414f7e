//! The torque limit against its inequalities.

use std::f32::consts::TAU;

use control::torque::TorqueLimit;
use control::{ROUND_HZ, TICK_S};
use proptest::prelude::*;
use protocol::settings::Setting::*;
use protocol::settings::Settings;

use crate::{accepted, assert_near, ticks};

const FULL_RAD_S2: f32 = 300.0;
/// More than any setting allows.
const FLAT_OUT_RAD_S2: f32 = 10_000.0;

fn settings() -> Settings {
    Settings::default().with(&[
        (MotorAccel, FULL_RAD_S2),
        (MotorFade, 40.0),
        (MotorTop, 60.0),
        (LeanLoad, 250.0),
        (PushLoad, 2.0),
        (Ringing, 20.0),
    ])
}

fn at_speed(settings: &Settings, wheel_rad_s: f32) -> TorqueLimit {
    let mut limit = TorqueLimit::default();
    limit.update(settings, wheel_rad_s);
    limit
}

/// What it allows in each tick of a second, with the wanted acceleration, lean and residual held.
fn response(limit: &mut TorqueLimit, settings: &Settings, inputs: [f32; 3]) -> Vec<f32> {
    let [wanted_rad_s2, lean_rad, residual_rad_s2] = inputs;
    (0..ticks(1.0))
        .map(|_| limit.apply(settings, wanted_rad_s2, lean_rad, residual_rad_s2))
        .collect()
}

fn settled(limit: &mut TorqueLimit, settings: &Settings, inputs: [f32; 3]) -> f32 {
    response(limit, settings, inputs).pop().unwrap()
}

#[test]
fn under_half_comes_at_once_and_the_rest_over_a_period_of_the_ringing() {
    for (ringing_hz, way) in [(10.0, 1.0), (20.0, -1.0), (50.0, 1.0)] {
        let settings = settings().with(&[(Ringing, ringing_hz)]);
        let inputs = [way * FLAT_OUT_RAD_S2, 0.0, 0.0];
        let allowed = response(&mut at_speed(&settings, 0.0), &settings, inputs);
        let step = way * allowed[0] / FULL_RAD_S2;
        assert!((0.25..=0.5).contains(&step), "{step}");
        for (n, accel_rad_s2) in allowed.iter().enumerate() {
            let periods = n as f32 * TICK_S * ringing_hz;
            let share = step + (1.0 - step) * periods.min(1.0);
            assert_near(way * accel_rad_s2 / FULL_RAD_S2, share, 1e-3);
        }
    }
}

/// An undamped spring is left ringing by the Fourier transform of the torque's changes.
#[test]
fn the_ramp_adds_no_ringing_to_the_steps() {
    let settings = settings();
    let inputs = [FLAT_OUT_RAD_S2, 0.0, 0.0];
    let allowed = response(&mut at_speed(&settings, 0.0), &settings, inputs);
    let (mut real, mut imaginary) = (0.0, 0.0);
    for (n, pair) in allowed.windows(2).enumerate() {
        let (sin, cos) = (TAU * settings[Ringing] * n as f32 * TICK_S).sin_cos();
        real += (pair[1] - pair[0]) * cos;
        imaginary += (pair[1] - pair[0]) * sin;
    }
    assert_near(f32::hypot(real, imaginary), 0.0, 1e-3 * FULL_RAD_S2);
}

#[test]
fn a_small_demand_passes_bit_for_bit() {
    let settings = settings();
    let mut limit = at_speed(&settings, 0.0);
    for n in 0..ticks(1.0) {
        let wave = (0.3 * n as f32).sin();
        let wanted_rad_s2 = 20.0 * wave;
        let allowed_rad_s2 = limit.apply(&settings, wanted_rad_s2, 0.03 * wave, wave);
        assert_eq!(allowed_rad_s2, wanted_rad_s2);
    }
}

#[test]
fn a_lean_and_a_push_use_up_torque() {
    let settings = settings();
    for (lean_rad, residual_rad_s2) in [(0.2, 0.0), (0.0, 60.0), (-0.1, 40.0), (-0.3, -20.0)] {
        let load_rad_s2 =
            settings[LeanLoad] * lean_rad + 0.5 * settings[PushLoad] * residual_rad_s2;
        for way in [1.0, -1.0] {
            let inputs = [way * FLAT_OUT_RAD_S2, lean_rad, residual_rad_s2];
            let allowed_rad_s2 = settled(&mut at_speed(&settings, 0.0), &settings, inputs);
            assert_near(allowed_rad_s2 + load_rad_s2, way * FULL_RAD_S2, 0.01);
        }
    }
}

#[test]
fn the_torque_fades_in_a_straight_line_to_nothing_at_the_top_speed() {
    let settings = settings();
    for (wheel_rad_s, share) in [
        (0.0, 1.0),
        (40.0, 1.0),
        (45.0, 0.75),
        (60.0, 0.0),
        (90.0, 0.0),
    ] {
        let inputs = [FLAT_OUT_RAD_S2, 0.0, 0.0];
        let allowed_rad_s2 = settled(&mut at_speed(&settings, wheel_rad_s), &settings, inputs);
        assert_near(allowed_rad_s2, share * FULL_RAD_S2, 0.01);
    }
}

#[test]
fn each_stall_takes_the_same_share_of_the_torque_for_a_while() {
    let settings = settings();
    let mut limit = TorqueLimit::default();
    let mut share_after = |stalls: u8, rounds: u16| {
        (0..stalls).for_each(|_| limit.derate());
        (0..rounds).for_each(|_| limit.update(&settings, 0.0));
        settled(&mut limit, &settings, [FLAT_OUT_RAD_S2, 0.0, 0.0]) / FULL_RAD_S2
    };
    let once = share_after(1, 1);
    assert!((0.5..0.95).contains(&once), "{once}");
    assert_near(share_after(1, 1), once * once, 0.01);
    assert_near(share_after(0, 20 * u16::from(ROUND_HZ)), 1.0, 0.01);
}

#[test]
fn switched_off_it_limits_nothing_but_still_knows_the_load() {
    let settings = settings().with(&[(MotorAccel, 0.0), (MaxAccel, 200.0)]);
    let mut limit = at_speed(&settings, 0.0);
    for (wanted_rad_s2, loaded) in [(5.0, false), (150.0, true), (-FLAT_OUT_RAD_S2, true)] {
        let allowed = response(&mut limit, &settings, [wanted_rad_s2, 0.01, 1.0]);
        assert!(allowed.iter().all(|&accel| accel == wanted_rad_s2));
        assert_eq!(limit.is_loaded(), loaded);
        assert_eq!(limit.onward(1.0), wanted_rad_s2.signum());
    }
}

proptest! {
    #![proptest_config(accepted::seeded())]

    /// A fade that changed sign would show as torque that comes back with speed. In about a
    /// quarter of the cases the fade begins beyond the top.
    #[test]
    fn no_settings_make_it_push_the_wrong_way_or_gain_with_speed(
        settings in accepted::settings(),
        wanted_rad_s2 in -FLAT_OUT_RAD_S2..FLAT_OUT_RAD_S2,
        lean_rad in -0.8..0.8f32,
        residual_rad_s2 in -200.0..200.0f32,
    ) {
        let way = wanted_rad_s2.signum();
        let mut slower_rad_s2 = wanted_rad_s2.abs();
        for wheel_rad_s in [0.0, 7.0, 15.0, 30.0, 50.0, 70.0, 100.0, 250.0] {
            let allowed = |lean_rad, residual_rad_s2| {
                let inputs = [wanted_rad_s2, lean_rad, residual_rad_s2];
                way * settled(&mut at_speed(&settings, wheel_rad_s), &settings, inputs)
            };
            let upright_rad_s2 = allowed(0.0, 0.0);
            prop_assert!((0.0..=slower_rad_s2).contains(&upright_rad_s2), "at {wheel_rad_s}");
            prop_assert!(allowed(lean_rad, residual_rad_s2) >= 0.0, "at {wheel_rad_s}");
            slower_rad_s2 = upright_rad_s2;
        }
    }
}
