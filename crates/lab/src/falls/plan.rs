//! A random robot, what its builder does with it, and one fault.

use diagnose::Cause;
use plant::params::{Axis, Channel, Condition, Feed};
use plant::{Event, Params, Rng, Which};
use population::Generator;
use protocol::settings::{Setting, Settings};

use super::words::words;
use super::{Kind, Unlisted};

/// One try at making a robot fall.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The fault, in words.
    pub fault: String,
    pub robot: Params,
    pub settings: Settings,
    /// What happens once it has stood for a while, and the settings that are changed then.
    pub events: Vec<Event>,
    pub changes: Vec<(Setting, f32)>,
    /// It is driven to and fro at this speed.
    pub drive_rad_s: f64,
    /// A touch that a sound robot takes, a second after the events.
    pub nudge: Option<Event>,
}

impl Plan {
    /// A real build of any body, with its sizes as a builder measures them, and gains that someone has fiddled with: so no
    /// cause can be told from a setting's merely differing from its default.
    pub fn sound(rng: &mut Rng, seed: u64, battery_wire: bool) -> Self {
        let mut robot = population::any_body(seed);
        let mut draw = Generator {
            robot: &mut robot,
            rng,
        };
        draw.balance_point(2.0);
        draw.charge();
        draw.gyro_bias(5.0);
        robot.wheels.friction = rng.between([0.6, 0.9]);
        robot.wiring.divider_wired = battery_wire;
        let mut settings = Settings::default();
        settings[Setting::BatteryPin] = f32::from(battery_wire);
        settings[Setting::WheelRadius] = (robot.wheels.radius() * rng.between([0.95, 1.05])) as f32;
        settings[Setting::SensorHeight] =
            (robot.sensor.height_m + rng.between([-0.015, 0.015])) as f32;
        for gain in [Setting::AngleKp, Setting::AngleKd, Setting::SpeedKp] {
            settings[gain] *= rng.between([0.75, 1.3]) as f32;
        }
        let (drive_rad_s, nudge) = match rng.pick(&[0, 1, 2]) {
            0 => (0.0, None),
            1 => (either_way(rng, [5.0, 25.0]), None),
            _ => (0.0, Some(push(rng, &robot, [0.04, 0.12]))),
        };
        Self {
            fault: "none".into(),
            robot,
            settings,
            events: Vec::new(),
            changes: Vec::new(),
            drive_rad_s,
            nudge,
        }
    }

    /// The same with a fault of this kind, whose form and size are drawn at random.
    #[must_use]
    pub fn with(mut self, kind: Kind, rng: &mut Rng) -> Self {
        self.fault = match kind {
            Kind::Known(cause) => self.known(cause, rng),
            Kind::Unlisted(unlisted) => unlisted.inflict(&mut self, rng),
        };
        self
    }

    fn known(&mut self, cause: Cause, rng: &mut Rng) -> String {
        match cause {
            Cause::Push => {
                let push = push(rng, &self.robot, [0.25, 1.0]);
                self.later(push)
            }
            Cause::Stall => self.stall(rng),
            Cause::WrongSign => self.wrong_sign(rng),
            Cause::GainsTooHigh => self.scale_gains(rng, [2.5, 8.0]),
            Cause::GainsTooLow => self.scale_gains(rng, [0.02, 0.4]),
            Cause::BalancePoint => self.balance_point(rng),
            Cause::Vibration => self.vibration(rng),
            Cause::Power => self.power(rng),
            Cause::Sensor => self.sensor(rng),
            Cause::LostGrip => {
                let friction = rng.between([0.03, 0.25]);
                if rng.pick(&[true, true, false]) {
                    return self.later(Event::Floor { friction });
                }
                self.robot.wheels.friction = friction;
                format!("The floor's friction is {friction:.2}")
            }
            Cause::Microsteps => {
                let (jumpers, set) = rng.pick(&[
                    (1, 8),
                    (2, 8),
                    (4, 8),
                    (16, 8),
                    (32, 8),
                    (16, 4),
                    (4, 16),
                    (32, 16),
                ]);
                (
                    self.robot.driver.microsteps,
                    self.settings[Setting::Microsteps],
                ) = (jumpers, set as f32);
                format!("The jumpers give {jumpers} microsteps, and the setting is {set}")
            }
            Cause::Obstacle => {
                let height_m = rng.between([0.006, 0.012]);
                self.drive_rad_s = rng.between([5.0, 25.0]);
                self.events.push(Event::sill(height_m));
                format!("It drives into a sill of {:.0} mm", 1e3 * height_m)
            }
            Cause::LooseHub => Unlisted::LooseHub.inflict(self, rng),
            Cause::Hang | Cause::Panic | Cause::Reset => cause.name().into(),
        }
    }

    pub(super) fn later(&mut self, event: Event) -> String {
        let words = words(&event);
        self.events.push(event);
        words
    }

    fn stall(&mut self, rng: &mut Rng) -> String {
        let motor = rng.pick(&[Which::A, Which::B, Which::Both]);
        let for_s = Some(rng.between([0.3, 2.0]));
        let share = rng.between([0.1, 0.5]);
        let weak = |motor| Event::Torque { motor, share };
        match rng.pick(&[0, 0, 1, 2, 3]) {
            0 => self.later(weak(Which::Both)),
            1 => {
                self.robot.driver.current_a *= share;
                format!("Current {:.2} A", self.robot.driver.current_a)
            }
            2 => self.later(Event::Stall { motor, for_s }),
            _ if rng.pick(&[true, false]) => self.later(Event::DriverOff { motor, for_s }),
            _ => self.later(Event::Motor {
                motor: rng.pick(&[Which::A, Which::B]),
                condition: Condition::Buzzing,
            }),
        }
    }

    fn wrong_sign(&mut self, rng: &mut Rng) -> String {
        let (wiring, form) = (&mut self.robot.wiring, rng.pick(&[0, 1, 2]));
        match form {
            0 => (wiring.a_reversed, wiring.b_reversed) = (true, true),
            1 if rng.pick(&[true, false]) => wiring.a_reversed = true,
            1 => wiring.b_reversed = true,
            _ => self.robot.sensor.forward = Axis::MinusX,
        }
        [
            "Both motors reversed",
            "One motor reversed",
            "Sensor turned round",
        ][form]
            .into()
    }

    fn scale_gains(&mut self, rng: &mut Rng, range: [f64; 2]) -> String {
        use Setting::{AngleKd, AngleKp, SpeedKp};
        let sets: [&[Setting]; 5] = [
            &[AngleKp],
            &[AngleKd],
            &[SpeedKp],
            &[AngleKp, AngleKd],
            &[AngleKp, AngleKd, SpeedKp],
        ];
        let (gains, factor) = (rng.pick(&sets), rng.between(range) as f32);
        let scaled = |&gain: &Setting| {
            let most = gain.definition().range.max;
            (gain, (self.settings[gain] * factor).min(most))
        };
        self.changes = gains.iter().map(scaled).collect();
        let live = rng.pick(&[true, false]);
        if !live {
            self.settings = self.settings.with(&std::mem::take(&mut self.changes));
        }
        let when = if live { "as it stands" } else { "saved" };
        let names: Vec<_> = gains.iter().map(|gain| gain.definition().name).collect();
        format!("{} times {factor:.2}, {when}", names.join(" and "))
    }

    fn balance_point(&mut self, rng: &mut Rng) -> String {
        let off_deg = either_way(rng, [5.0, 20.0]);
        let learns = rng.pick(&[true, false]);
        if !learns {
            self.settings[Setting::BalanceLearning] = 0.0;
        }
        let what = if rng.pick(&[true, false]) {
            self.robot.body.balance_point_deg = off_deg;
            "Mass"
        } else {
            self.settings[Setting::BalancePoint] = off_deg.to_radians() as f32;
            "Setting"
        };
        let learning = if learns { "on" } else { "off" };
        format!("{what} {off_deg:.1}° off, learning {learning}")
    }

    fn vibration(&mut self, rng: &mut Rng) -> String {
        let (g, hz) = (rng.between([0.2, 2.0]), rng.between([30.0, 80.0]));
        let sensor = &mut self.robot.sensor;
        match rng.pick(&[0, 1, 1, 2]) {
            0 => {
                sensor.vibration_g = g;
                format!("Steps shake it by {g:.2} g")
            }
            1 => {
                (sensor.resonance_g, sensor.resonance_hz) = (g, hz);
                format!("Frame rings by {g:.2} g at {hz:.0} Hz")
            }
            _ if rng.pick(&[true, false]) => self.later(Event::SensorLoose),
            _ => {
                sensor.loose = true;
                "The sensor is loose from the start".into()
            }
        }
    }

    fn power(&mut self, rng: &mut Rng) -> String {
        match rng.pick(&[0, 0, 1, 1, 2, 3]) {
            0 => self.later(Event::BatteryResistance {
                resistance_ohm: rng.between([0.5, 3.0]),
            }),
            1 => self.later(Event::Battery {
                voltage_v: rng.between([7.0, 9.0]),
                over_s: rng.between([0.1, 3.0]),
            }),
            2 => self.later(Event::Power { feed: Feed::Usb }),
            _ => {
                self.robot.power.feed = Feed::Usb;
                "USB power only".into()
            }
        }
    }

    fn sensor(&mut self, rng: &mut Rng) -> String {
        let for_s = rng.pick(&[None, Some(0.2), Some(0.5), Some(1.0)]);
        let axis = rng.pick(&[Channel::AccelX, Channel::AccelZ, Channel::GyroY]);
        let counts = rng.pick(&[0, i16::MAX]);
        let mut deg_s = self.robot.sensor.gyro_bias_deg_s;
        deg_s[1] += either_way(rng, [5.0, 20.0]);
        self.later(match rng.pick(&[0, 1, 2, 3, 4]) {
            0 => Event::SensorSilent { for_s },
            1 => Event::SensorFrozen { for_s },
            2 => Event::BusShorted { for_s },
            3 => Event::DeadAxis { axis, counts },
            _ => Event::GyroBias { deg_s },
        })
    }
}

pub(super) fn either_way(rng: &mut Rng, range: [f64; 2]) -> f64 {
    rng.between(range) * rng.pick(&[-1.0, 1.0])
}

fn push(rng: &mut Rng, robot: &Params, n_s_per_kg: [f64; 2]) -> Event {
    Event::Push {
        impulse_n_s: either_way(rng, n_s_per_kg) * robot.body.mass_kg,
        height_m: rng.between([1.5, 2.3]) * robot.body.com_height_m,
    }
}

#[test]
fn every_fault_has_words() {
    for seed in 0..200 {
        for kind in Kind::all() {
            let rng = &mut Rng::new(seed);
            let fault = Plan::sound(rng, seed, false).with(kind, rng).fault;
            assert!(
                fault.contains(' ') && !fault.contains(['{', '[']),
                "{fault}"
            );
        }
    }
}
