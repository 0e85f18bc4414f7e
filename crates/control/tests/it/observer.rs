//! The disturbance observer against the pendulum's equation.

use control::observer::{Observer, RIGHTING_UNCERTAINTY, SMOOTHING_S};
use control::{ROUND_HZ, ROUND_S, ROUND_TICKS, TICK_S};
use protocol::settings::{Setting, Settings};

use crate::pendulum::{self, RIGHTING, TOPPLING_PER_S2};
use crate::{assert_near, ticks};

const LEARNING_PER_S: f32 = 1.0;

/// An observer of a body whose pitch is held at zero, so that only its rate moves.
struct Observed {
    settings: Settings,
    observer: Observer,
    rate_rad_s: f32,
}

impl Observed {
    fn new() -> Self {
        Self {
            settings: pendulum::settings().with(&[(Setting::BalanceLearning, LEARNING_PER_S)]),
            observer: Observer::default(),
            rate_rad_s: 0.0,
        }
    }

    /// A tick of these accelerations of the wheels and the body. Returns the residual.
    fn tick(&mut self, accel_rad_s2: f32, pitch_rad_s2: f32) -> f32 {
        let lean_rad = -self.observer.balance_point_rad;
        self.observer
            .predict(&self.settings, lean_rad, &accel_rad_s2);
        self.rate_rad_s += pitch_rad_s2 * TICK_S;
        self.observer.observe(self.rate_rad_s)
    }

    /// Holds them, and returns the balance point that it has then.
    fn learn(&mut self, seconds: f32, accel_rad_s2: f32, pitch_rad_s2: f32) -> f32 {
        for n in 1..=ticks(seconds) {
            self.tick(accel_rad_s2, pitch_rad_s2);
            if n % usize::from(ROUND_TICKS) == 0 {
                self.observer
                    .learn(&self.settings, accel_rad_s2 * ROUND_S, 0.0, 1.0);
            }
        }
        self.observer.balance_point_rad
    }
}

#[test]
fn the_residual_is_what_the_equation_does_not_explain() {
    let mut body = Observed::new();
    body.observer.balance_point_rad = -0.1;
    for (accel_rad_s2, push_rad_s2) in [(0.0, 0.0), (200.0, 0.0), (-80.0, 30.0), (0.0, -5.0)] {
        let pitch_rad_s2 = TOPPLING_PER_S2 * 0.1 - RIGHTING * accel_rad_s2 + push_rad_s2;
        assert_near(body.tick(accel_rad_s2, pitch_rad_s2), push_rad_s2, 1e-3);
    }
}

/// With the low-pass's τ, the error has the poles of τ·s² + s + balance_learning.
#[test]
fn it_learns_a_balance_point_at_the_set_rate() {
    let root = (1.0 - 4.0 * SMOOTHING_S * LEARNING_PER_S).sqrt();
    let [slow, fast] = [root, -root].map(|root| (root - 1.0) / (2.0 * SMOOTHING_S));
    for true_rad in [0.09, -0.02] {
        let mut body = Observed::new();
        for tenths in 1..=60u8 {
            let time_s = 0.1 * f32::from(tenths);
            let error =
                (fast * (slow * time_s).exp() - slow * (fast * time_s).exp()) / (fast - slow);
            assert_near(
                body.learn(0.1, 0.0, -TOPPLING_PER_S2 * true_rad),
                true_rad * (1.0 - error),
                // A round's worth of learning.
                true_rad.abs() * LEARNING_PER_S * ROUND_S,
            );
        }
    }
}

#[test]
fn it_ignores_a_push_and_then_learns_again() {
    for way in [1.0, -1.0] {
        let mut body = Observed::new();
        // 0.3 N·s on the reference robot.
        let (push_rad_s2, push_s) = (45.0 * way, 0.05);
        body.learn(push_s, 0.0, push_rad_s2);
        let if_believed_rad = LEARNING_PER_S * push_rad_s2.abs() * push_s / TOPPLING_PER_S2;
        assert_near(body.learn(0.5, 0.0, 0.0), 0.0, 0.05 * if_believed_rad);
        assert_near(body.learn(8.0, 0.0, -TOPPLING_PER_S2 * 0.05), 0.05, 1e-3);
    }
}

#[test]
fn wheels_that_right_it_a_little_less_than_set_teach_it_nothing() {
    let pitch_rad_s2 = -(1.0 - RIGHTING_UNCERTAINTY) * RIGHTING * 20.0;
    assert_near(Observed::new().learn(2.0, 20.0, pitch_rad_s2), 0.0, 1e-4);
}

#[test]
fn the_balance_point_stays_within_its_settings_range() {
    let mut body = Observed::new();
    // It moves slowly enough never to pass for a push.
    for tenths in 1..=6u8 {
        body.learn(3.0, 0.0, -TOPPLING_PER_S2 * 0.1 * f32::from(tenths));
    }
    let farthest_rad = Setting::BalancePoint.definition().range.max;
    assert_eq!(body.observer.balance_point_rad, farthest_rad);
}

#[test]
fn friction_opposes_the_rolling_whatever_its_speed() {
    let friction_rad = |speed_rad_s: f32| {
        let mut observer = Observer::default();
        let rounds = (0..ROUND_HZ).map(|_| observer.friction_rad(&speed_rad_s));
        rounds.fold(0.0, |_, friction_rad| friction_rad)
    };
    let full_rad = friction_rad(1.0);
    assert!(full_rad > 0.0);
    assert_eq!(
        [0.0, 30.0, -1.0].map(friction_rad),
        [0.0, full_rad, -full_rad]
    );

    // Rolling forward, it takes the balance point back, which brakes.
    let mut body = Observed::new();
    body.observer.learn(&body.settings, 0.0, full_rad, 1.0);
    let wanted_rad = -LEARNING_PER_S * full_rad * ROUND_S;
    assert_near(body.observer.balance_point_rad, wanted_rad, 1e-9);
}

#[test]
fn a_gap_in_the_samples_is_bridged_from_before_the_last_one() {
    let mut body = Observed::new();
    body.tick(-40.0, 10.0);
    let good_rad_s = body.rate_rad_s;
    body.tick(-40.0, 900.0);
    let predicted = |first| body.observer.predicted_rate_rad_s(first);
    assert_near(predicted(true), good_rad_s + 10.0 * TICK_S, 1e-5);
    assert_near(predicted(false), body.rate_rad_s + 10.0 * TICK_S, 1e-5);
}
