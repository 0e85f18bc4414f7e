//! The damper against its transfer function.

use std::f32::consts::TAU;

use control::TICK_S;
use control::damper::{CORNER, Damper, FEEDFORWARD, LEAD, MAX_OFFSET_RAD};
use protocol::settings::{Setting, Settings};

use crate::{assert_near, ticks};

const DAMPER_S: f32 = 0.02;

/// A damper, and the angle that it has added to the steps.
struct Offset {
    settings: Settings,
    damper: Damper,
    corner_rad_s: f32,
    angle_rad: f32,
}

impl Offset {
    fn new(ringing_hz: f32) -> Self {
        let settings = Settings::default()
            .with(&[(Setting::Damper, DAMPER_S), (Setting::Ringing, ringing_hz)]);
        let mut damper = Damper::default();
        damper.configure(&settings);
        Self {
            settings,
            damper,
            corner_rad_s: CORNER * TAU * ringing_hz,
            angle_rad: 0.0,
        }
    }

    fn hold(&mut self, seconds: f32, measured_rad_s2: f32, expected_rad_s2: f32) -> f32 {
        for _ in 0..ticks(seconds) {
            let speed_rad_s =
                self.damper
                    .update(&self.settings, &measured_rad_s2, &expected_rad_s2);
            self.angle_rad += speed_rad_s * TICK_S;
        }
        self.angle_rad
    }
}

/// offset / pitch′ = c·(1 + LEAD·T·s)·s / (s + corner)
#[test]
fn the_offset_is_the_pitch_rate_through_a_high_pass_and_a_lead() {
    const RATE_RAD_S: f32 = 0.3;
    for ringing_hz in [12.0, 21.0, 40.0] {
        for hz in [0.5, 2.0, 10.0, 21.0, 50.0] {
            let mut offset = Offset::new(ringing_hz);
            let (omega, corner) = (TAU * hz, offset.corner_rad_s);
            let lead = LEAD * TICK_S * omega;
            let peak_rad = RATE_RAD_S * DAMPER_S * lead.hypot(1.0) * omega / omega.hypot(corner);
            let phase_rad = lead.atan() + (corner / omega).atan();
            // What differences leave of derivatives, to second order, and rounding.
            let error = (LEAD * (omega * TICK_S).powi(2) + corner * TICK_S) / 2.0 + 0.005;

            let rate_rad_s = |time_s: f32| RATE_RAD_S * (omega * time_s).sin();
            for n in 1..ticks(4.0) {
                let time_s = n as f32 * TICK_S;
                let measured_rad_s2 = (rate_rad_s(time_s) - rate_rad_s(time_s - TICK_S)) / TICK_S;
                let angle_rad = offset.hold(TICK_S, measured_rad_s2, 0.0);
                if time_s > 2.0 {
                    let wanted_rad = peak_rad * (omega * time_s + phase_rad).sin();
                    assert_near(angle_rad, wanted_rad, error * peak_rad);
                }
            }
        }
    }
}

#[test]
fn an_expected_acceleration_winds_the_spring_up() {
    let mut offset = Offset::new(21.0);
    let wanted_rad = DAMPER_S * FEEDFORWARD * 2.0 / offset.corner_rad_s;
    assert_near(offset.hold(2.0, 0.0, -2.0), wanted_rad, 1e-3 * wanted_rad);
    assert_near(offset.hold(2.0, 0.0, 0.0), 0.0, 1e-3 * wanted_rad);
}

#[test]
fn the_offset_stops_short_of_a_full_step_and_does_not_wind_up() {
    for way in [1.0, -1.0] {
        let mut offset = Offset::new(21.0);
        let held_rad = way * offset.hold(1.0, 0.0, -100.0 * way);
        assert_near(held_rad, MAX_OFFSET_RAD, 1e-6);
        assert!(held_rad < TAU / 200.0);

        // It decays from the clamp at once.
        let share = (-offset.corner_rad_s * 0.1).exp();
        let left_rad = way * offset.hold(0.1, 0.0, 0.0);
        assert_near(left_rad, share * held_rad, 0.02 * held_rad);
    }
}
