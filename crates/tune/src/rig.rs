//! A standing twin on which settings are tried, as fast as can be.

use measure::{Entrant, push};
use plant::params::{Feed, Sensor, Wiring};
use plant::{Event, Params};
use protocol::frame;
use protocol::messages::{Drive, Set};
use protocol::settings::{DEFINITIONS, Setting, Settings};
use protocol::wire::Message;
use twin::scenario::Scenario;
use twin::{Firmware, Link, Setup, Twin, as_built};

/// Sound wiring on the robot's own pins, unless the firmware cannot drive those.
fn pins_of(robot: &Params) -> Option<Wiring> {
    let Wiring {
        a_step_pin,
        a_dir_pin,
        b_step_pin,
        b_dir_pin,
        enable_wired,
        enable_pin,
        b_enable_pin,
        enable_pulled_up,
        ..
    } = robot.wiring;
    let wiring = Wiring {
        a_step_pin,
        a_dir_pin,
        b_step_pin,
        b_dir_pin,
        enable_wired,
        enable_pin,
        b_enable_pin,
        enable_pulled_up,
        ..Wiring::default()
    };
    has_own_pins(robot).then_some(wiring)
}

/// Whether the description gives other pins than the paper's. One that says nothing of its wiring
/// must not undo the pins that `teeter doctor` has stored.
fn has_own_pins(robot: &Params) -> bool {
    let enable_anyway = Wiring {
        enable_wired: true,
        ..robot.wiring.clone()
    };
    as_built::motor_pins(&robot.wiring).is_ok()
        && as_built::motor_pins(&enable_anyway).ok()
            != as_built::motor_pins(&Wiring::default()).ok()
}

/// The settings for those pins, or none.
pub fn pin_settings(robot: &Params) -> Vec<(Setting, f32)> {
    let pins = pins_of(robot).and_then(|wiring| as_built::motor_pins(&wiring).ok());
    pins.into_iter().flatten().collect()
}

/// `robot` as it is once `teeter doctor` and `teeter calibrate` have passed: wired as its settings
/// say, and switched on.
pub fn set_up(robot: &Params, settings: &Settings, firmware: Firmware) -> Setup {
    let mut sound = Params {
        body: robot.body.clone(),
        wheels: robot.wheels.clone(),
        floor: robot.floor.clone(),
        motor: robot.motor.clone(),
        driver: robot.driver.clone(),
        power: robot.power.clone(),
        sensor: Sensor {
            height_m: robot.sensor.height_m,
            chip: robot.sensor.chip,
            noise: robot.sensor.noise,
            extra_delay_s: robot.sensor.extra_delay_s,
            vibration_g: robot.sensor.vibration_g,
            full_step_vibration_g: robot.sensor.full_step_vibration_g,
            ..Sensor::default()
        },
        wiring: pins_of(robot).unwrap_or_default(),
        ..Params::default()
    };
    (sound.radio.plugged_in, sound.radio.connected) = (false, false);
    if sound.power.feed == Feed::Usb {
        sound.power.feed = Feed::Battery;
    }
    let setup = Setup {
        robot: sound,
        firmware,
        pitch_deg: robot.body.balance_point_deg,
        ..Setup::default()
    };
    setup.with_settings(&as_set_up(robot, settings))
}

/// `settings`, with the wiring and the calibration of the robot that [`set_up`] builds.
pub fn as_set_up(robot: &Params, settings: &Settings) -> Settings {
    let mut stored = *settings;
    for row in DEFINITIONS.iter().filter(|row| !row.range.live) {
        if !super::design::SIZES.contains(&row.setting) {
            stored[row.setting] = row.range.default;
        }
    }
    let reversed = f32::from(u8::from(robot.driver.kind.reverses()));
    let balance_point_rad = (robot.body.balance_point_deg.to_radians() as f32).clamp(-0.35, 0.35);
    stored.with(&pin_settings(robot)).with(&[
        (Setting::ReverseLeft, reversed),
        (Setting::ReverseRight, reversed),
        (Setting::Microsteps, as_built::microsteps(robot)),
        (Setting::BalancePoint, balance_point_rad),
        (Setting::StepDither, settings[Setting::StepDither]),
        (Setting::StartHeld, 0.0),
    ])
}

/// Its buzz after a push, as the benchmark measures that of any body. `None` if it falls.
pub fn buzz_deg_s(robot: &Params, settings: &Settings) -> Option<f64> {
    let all = DEFINITIONS
        .iter()
        .map(|row| (row.setting, settings[row.setting]));
    let scenario = Scenario {
        robot: robot.clone(),
        settings: all.collect(),
        ..Scenario::default()
    };
    Entrant::new(&scenario, Firmware::Native).buzz_after_a_push()
}

/// A twin that has had time to settle.
#[derive(Clone)]
pub struct Rig {
    pub twin: Twin,
    settings: Settings,
}

impl Rig {
    pub fn new(robot: &Params, settings: &Settings, firmware: Firmware) -> Self {
        let mut twin = push::settled(&set_up(robot, settings, firmware));
        twin.set_usb_baud(protocol::BAUD);
        let settings = *settings;
        Self { twin, settings }
    }

    fn send<M: Message>(&mut self, sequence: u8, message: &M, then_s: f64) {
        let bytes: Vec<u8> = frame::encode(sequence, message);
        self.twin.send(Link::Usb, &bytes);
        self.twin.advance(then_s);
        self.twin.received(Link::Usb).for_each(drop);
    }

    /// Takes other settings over the wire, which is quicker than settling anew.
    pub fn change(&mut self, settings: &Settings) {
        for row in DEFINITIONS {
            let (id, value) = (row.setting.id(), settings[row.setting]);
            if value != self.settings[row.setting] {
                // The robot takes one request a round.
                self.send(id + 1, &Set { id, value }, 0.015);
            }
        }
        self.settings = *settings;
    }

    pub fn stands(&self) -> bool {
        push::is_upright(&self.twin)
    }

    /// Its [`buzz_deg_s`], from power-up.
    pub fn buzz_deg_s(&self) -> Option<f64> {
        let robot = self.twin.robot();
        buzz_deg_s(robot, &as_set_up(robot, &self.settings))
    }

    /// Gives a copy one push, and stops as soon as the outcome is plain.
    pub fn survives(&self, impulse_n_s: f64, height_m: f64) -> bool {
        const LOOK_S: f64 = 0.05;
        let mut twin = self.twin.clone();
        let balance_point_rad = twin.robot().body.balance_point_deg.to_radians();
        twin.apply(&Event::Push {
            impulse_n_s,
            height_m,
        });
        let safe_rad_s = f64::from(self.settings[Setting::MotorFade]) * 0.7;
        let mut calm_looks = 0;
        for _ in 0..(push::JUDGED_AFTER_S / LOOK_S) as u32 {
            twin.advance(LOOK_S);
            let state = twin.state();
            let lean_rad = (state.pitch_rad - balance_point_rad).abs();
            let calm = lean_rad < 0.25
                && state.pitch_rate_rad_s.abs() < 0.6
                && state.wheel_rad_s[0].abs() < safe_rad_s;
            calm_looks = if calm { calm_looks + 1 } else { 0 };
            if lean_rad > 0.7 || state.lying {
                return false;
            } else if calm_looks == 4 {
                return true;
            }
        }
        push::is_upright(&twin)
    }

    /// The largest push, on a ladder of rungs `ratio` apart that passes through `near_n_s`. Ways
    /// alternate, and the two rungs at and below the result were both survived.
    pub fn largest_push_n_s(&self, near_n_s: f64, ratio: f64, height_m: f64) -> f64 {
        const RANGE_N_S: [f64; 2] = [0.02, 15.0];
        let push_n_s = |rung: i32| near_n_s * ratio.powi(rung);
        let takes = |rung: i32| {
            let way = if rung % 2 == 0 { 1.0 } else { -1.0 };
            self.survives(way * push_n_s(rung), height_m)
        };
        if !self.stands() {
            return 0.0;
        }
        let (mut rung, mut in_a_row) = (0, 0);
        while in_a_row < 2 {
            if push_n_s(rung) < RANGE_N_S[0] {
                return 0.0;
            }
            in_a_row = if takes(rung) { in_a_row + 1 } else { 0 };
            // Far below the guess, longer strides save time.
            rung -= if in_a_row == 0 { 1 - rung / 3 } else { 1 };
        }
        rung += 2;
        while rung >= 0 && push_n_s(rung) < RANGE_N_S[1] && takes(rung + 1) {
            rung += 1;
        }
        push_n_s(rung)
    }

    /// Whether a copy stays up through full stick forward, full stick back, and letting go.
    pub fn drives(&self) -> bool {
        let mut rig = self.clone();
        let top_rad_s = self.settings[Setting::MaxSpeed];
        let ramp_s = f64::from(top_rad_s / self.settings[Setting::DriveAccel]).min(10.0);
        for (way, ramps) in [(1.0, 1.0), (-1.0, 2.0), (0.0, 1.0)] {
            let drive = Drive {
                speed_rad_s: way * top_rad_s,
                steering_rad_s: 0.0,
            };
            let until_s = rig.twin.now_s() + ramps * ramp_s + 1.5;
            while rig.twin.now_s() < until_s && !rig.twin.state().lying {
                rig.send(0, &drive, 0.08);
            }
        }
        rig.stands()
    }
}
