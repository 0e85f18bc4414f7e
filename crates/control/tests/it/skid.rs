//! The skid's phases, for a body that never moves.

use control::skid::{BACKING_PER_S, Phase};
use control::{Balancer, Command, Sensed, TICK_S};
use protocol::codes::Fault;
use protocol::settings::Setting::RestAngle;

use crate::{assert_near, pendulum, ticks};

/// The time to `Down`, the lowest speed on the way, and the balancer then.
fn run_down(phase: Phase, pitch_rad: f32) -> (f32, f32, Balancer) {
    let settings = pendulum::settings().with(&[(RestAngle, 0.4)]);
    let mut balancer = pendulum::balancer(&settings);
    balancer.in_hand = phase == Phase::Backing;
    balancer.skid.begin(phase);
    let (sensed, mut lowest_rad_s) = (
        Sensed {
            pitch_rad,
            ..Sensed::default()
        },
        0.0_f32,
    );
    let down = (0..ticks(10.0)).find(|&n| {
        balancer.balance(&settings, &sensed, 0.0);
        pendulum::take_turn(&mut balancer, &settings, n, &Command::default(), pitch_rad);
        lowest_rad_s = lowest_rad_s.min(balancer.speed_rad_s);
        balancer.skid.phase == Phase::Down
    });
    (down.unwrap() as f32 * TICK_S, lowest_rad_s, balancer)
}

#[test]
fn a_try_backs_away_and_gives_up_at_rest() {
    let (time_s, lowest_rad_s, balancer) = run_down(Phase::Backing, 0.4);
    assert!(
        time_s < 1.5 && balancer.skid.fault == Fault::NotUp,
        "{time_s}"
    );
    assert_near(lowest_rad_s, -0.4 * BACKING_PER_S, 1e-3);
    assert_eq!(balancer.speed_rad_s, 0.0);
}

#[test]
fn parking_ends_even_if_the_skid_never_touches() {
    let (time_s, _, balancer) = run_down(Phase::Halting, 0.0);
    assert!(
        time_s < 5.0 && balancer.skid.fault == Fault::None,
        "{time_s}"
    );
}
