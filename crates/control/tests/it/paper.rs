//! With the preset `paper`, the balancer is the two PIDs and nothing else.

use control::{Balancer, Command, ROUND_S, ROUND_TICKS, Sensed, TICK_S};
use protocol::presets::PAPER;
use protocol::settings::Setting::*;
use protocol::settings::Settings;

use crate::pendulum::take_turn;
use crate::ticks;

/// Whether the balancer does just what the cascade does, written out. The readings would set off
/// every addition: a lean that never topples, jumps of the rate, an accelerometer that shows
/// stalled wheels, and wheels that rest and then leave their place.
fn is_plain_cascade(settings: &Settings) -> bool {
    let halt = Command::default();
    let mut balancer = Balancer::default();
    let leaning = Sensed {
        pitch_rad: 0.005,
        ..Sensed::default()
    };
    balancer.start(settings, leaning.pitch_rad);
    for n in 0..ticks(4.0) {
        balancer.speed_rad_s = 0.0;
        balancer.balance(settings, &leaning, 0.0);
        take_turn(&mut balancer, settings, n, &halt, leaning.pitch_rad);
    }

    let (mut angle_i, mut speed_i) = (balancer.angle.i, balancer.speed.i);
    let (mut target_rad, mut round_pitch_rad) = (balancer.target_pitch_rad, 0.0);
    (0..ticks(2.0)).all(|n| {
        let way = if n % 100 < 50 { 1.0 } else { -1.0 };
        let sensed = Sensed {
            pitch_rad: target_rad + 0.02 * way,
            rate_rad_s: 0.6 * way,
            forward_counts: Some(0),
        };
        let accel_rad_s2 = settings[AngleKp] * (sensed.pitch_rad - target_rad)
            + settings[AngleKd] * sensed.rate_rad_s
            + angle_i;
        let speed_rad_s = balancer.speed_rad_s + accel_rad_s2 * TICK_S;
        match n % usize::from(ROUND_TICKS) {
            2 => round_pitch_rad = sensed.pitch_rad,
            3 => {
                target_rad = speed_i - settings[SpeedKp] * speed_rad_s;
                speed_i -= settings[SpeedKi] * speed_rad_s * ROUND_S;
                angle_i += settings[AngleKi] * (round_pitch_rad - target_rad) * ROUND_S;
            }
            _ => {}
        }

        balancer.balance(settings, &sensed, 0.0);
        let stalled = take_turn(&mut balancer, settings, n, &halt, sensed.pitch_rad);
        !stalled && (balancer.stepping_rad_s - speed_rad_s).abs() < 1e-4
    })
}

#[test]
fn the_preset_switches_every_addition_off() {
    let paper = Settings::default().with(PAPER.changes);
    assert!(is_plain_cascade(&paper));
    for addition in [
        (Damper, 0.018),
        (BalanceLearning, 1.0),
        (MotorAccel, 300.0),
        (StallSlip, 4.0),
        (PositionKp, 0.7),
        (MaxLean, 0.02),
        (GentleStart, 1.0),
    ] {
        assert!(!is_plain_cascade(&paper.with(&[addition])), "{addition:?}");
    }
    // These two act outside the balancer.
    assert!(!paper.is_on(StepDither) && !paper.is_on(WheelCompensation));
}

#[test]
fn slip_damping_has_no_effect() {
    let paper = Settings::default().with(PAPER.changes);
    assert!(is_plain_cascade(&paper.with(&[(SlipDamping, 200.0)])));
}
