//! The faults that the campaign draws from.

use Severity::{Harsh, StopsWithin, Survivable};
use measure::push::Push;
use plant::params::{Channel, Condition, Feed};
use plant::{Event, Params, Rng, Which};
use population::rounded;
use twin::scenario::Action;
use twin::{Crash, Reset};

/// What a fault may do to a robot.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Severity {
    /// It should stay up.
    Survivable,
    /// It may stay up, or stop.
    Harsh,
    /// Its wheels must have stopped this many seconds later.
    StopsWithin(f64),
}

/// Actions, each with its time after the first.
type Actions = Vec<(f64, Action)>;

pub struct Fault {
    pub name: &'static str,
    pub severity: Severity,
    pub inject: fn(&mut Draw<'_>) -> Actions,
}

/// Chooses a fault's details.
pub struct Draw<'a> {
    pub rng: &'a mut Rng,
    pub robot: &'a Params,
}

impl Draw<'_> {
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        rounded(self.rng.between([low, high]))
    }

    fn lasting(&mut self, low_s: f64, high_s: f64) -> Option<f64> {
        Some(self.between(low_s, high_s))
    }

    fn motor(&mut self) -> Which {
        self.rng.pick(&[Which::A, Which::B, Which::Both])
    }

    /// Either way, as a multiple of the push that suits the robot's size.
    fn push(&mut self, low: f64, high: f64) -> Actions {
        let push = Push::of(self.robot);
        let share = self.between(low, high) * self.rng.pick(&[-1.0, 1.0]);
        now(Event::Push {
            impulse_n_s: rounded(share * push.impulse_n_s),
            height_m: push.height_m,
        })
    }

    fn resonance(&mut self, low_g: f64, high_g: f64) -> Actions {
        now(Event::Resonance {
            g: self.between(low_g, high_g),
            frequency_hz: self.between(30.0, 80.0),
        })
    }

    fn send(&mut self, texts: &[&str]) -> Actions {
        act(Action::Send(self.rng.pick(texts).to_owned()))
    }
}

fn act(action: Action) -> Actions {
    vec![(0.0, action)]
}

fn now(event: Event) -> Actions {
    act(Action::Plant(event))
}

fn then(first: Event, after_s: f64, second: Event) -> Actions {
    vec![
        (0.0, Action::Plant(first)),
        (after_s, Action::Plant(second)),
    ]
}

const fn battery(voltage_v: f64, over_s: f64) -> Event {
    Event::Battery { voltage_v, over_s }
}

/// The fault that is a save, which other faults may cut short.
pub const SAVE: &str = "saving";
pub const PICKED_UP: &str = "picked_up";
/// The faults after which the firmware starts afresh, not knowing where it is.
pub const RESTARTS: [&str; 4] = ["board_reset", "power_cut", "crash", "long_sensor_gap"];

macro_rules! faults {
    ($($name:expr, $severity:expr, $inject:expr;)*) => {
        pub const FAULTS: &[Fault] = &[$(Fault { name: $name, severity: $severity, inject: $inject }),*];
    };
}

faults! {
    "sensor_gap", Survivable, |d| now(Event::SensorSilent { for_s: d.lasting(0.002, 0.03) });
    "sensor_pause", Survivable, |d| now(Event::SensorFrozen { for_s: d.lasting(0.002, 0.03) });
    "corrupt_sample", Survivable, |_| now(Event::CorruptSample);
    "bus_stuck", Survivable, |_| now(Event::BusStuck);
    "bus_glitch", Survivable, |d| now(Event::BusShorted { for_s: d.lasting(0.002, 0.02) });
    "sensor_reset", Survivable, |d| then(Event::SensorDeaf { for_s: d.lasting(0.0, 0.05) }, 0.0, Event::SensorReset);
    "line_noise", Survivable, |d| act(Action::Noise { for_s: d.between(0.1, 1.0) });
    "nonsense", Survivable, |d| d.send(&["mov1e30,nan\n", "mov99999,0\n", "movinf,-inf\n", "xxxxx"]);
    "half_a_command", Survivable, |d| d.send(&["mo", "mov20", "mov-8,", "\0\u{5}\u{1}"]);
    "link_cut", Survivable, |d| then(Event::RadioConnected(false), d.between(0.5, 1.5), Event::RadioConnected(true));
    "link_stall", Survivable, |_| now(Event::RadioStall { for_s: 0.5 });
    "lost_bytes", Survivable, |d| then(Event::RadioLoss { share: d.between(0.01, 0.2) }, 1.0, Event::RadioLoss { share: 0.0 });
    "radio_reset", Survivable, |_| then(Event::RadioReset, 1.0, Event::RadioConnected(true));
    "brief_sag", Survivable, |d| then(battery(d.between(9.5, 10.5), 0.02), d.between(0.1, 1.0), battery(d.robot.power.battery_v, 0.02));
    "tired_battery", Survivable, |d| now(Event::BatteryResistance { resistance_ohm: d.between(0.1, 0.5) });
    "vibration", Survivable, |d| now(Event::Vibration { g: d.between(0.2, 0.5) });
    "resonance", Survivable, |d| d.resonance(0.05, 0.2);
    "nudge", Survivable, |d| d.push(0.3, 0.7);
    SAVE, Survivable, |_| act(Action::Request(toml::Table::from_iter([("name".into(), "Save".into())])));

    "shove", Harsh, |d| d.push(1.0, 8.0);
    "slope", Harsh, |d| now(Event::Slope { angle_deg: d.between(-5.0, 5.0) });
    "slippery_floor", Harsh, |d| now(Event::Floor { friction: d.between(0.05, 0.4) });
    "sill", Harsh, |d| now(Event::Sill { height_m: d.between(0.003, 0.008), ahead_m: d.between(-0.05, 0.05), width_m: 0.06 });
    "weak_motor", Harsh, |d| now(Event::Torque { motor: d.motor(), share: d.between(0.2, 0.6) });
    "brief_jam", Harsh, |d| now(Event::Stall { motor: d.motor(), for_s: d.lasting(0.02, 0.3) });
    "jam", Harsh, |d| now(Event::Stall { motor: d.motor(), for_s: None });
    "driver_off", Harsh, |d| now(Event::DriverOff { motor: d.motor(), for_s: Some(1.0) });
    "broken_motor", Harsh, |d| now(Event::Motor { motor: d.motor(), condition: d.rng.pick(&[Condition::Dead, Condition::OneWay, Condition::Buzzing]) });
    "reversed_motor", Harsh, |d| now(Event::Reverse { motor: d.motor() });
    "flat_battery", Harsh, |d| now(battery(9.0, d.between(0.1, 1.0)));
    "poor_battery", Harsh, |d| now(Event::BatteryResistance { resistance_ohm: d.between(0.5, 2.0) });
    "usb_power", Harsh, |_| now(Event::Power { feed: Feed::Usb });
    "strong_vibration", Harsh, |d| now(Event::Vibration { g: d.between(0.5, 2.0) });
    "strong_resonance", Harsh, |d| d.resonance(0.2, 2.0);
    "loose_sensor", Harsh, |_| now(Event::SensorLoose);
    "long_sensor_gap", Harsh, |d| now(Event::SensorSilent { for_s: d.lasting(0.03, 0.5) });
    "gyro_jump", Harsh, |d| now(Event::GyroBias { deg_s: d.robot.sensor.gyro_bias_deg_s.map(|bias| rounded(bias + d.between(-5.0, 5.0))) });

    "dead_sensor", StopsWithin(0.3), |_| now(Event::SensorSilent { for_s: None });
    "frozen_sensor", StopsWithin(0.3), |_| now(Event::SensorFrozen { for_s: None });
    "shorted_bus", StopsWithin(0.3), |_| now(Event::BusShorted { for_s: None });
    "deaf_sensor", StopsWithin(0.3), |_| then(Event::SensorDeaf { for_s: None }, 0.0, Event::SensorReset);
    "dead_axis", StopsWithin(0.55), |d| now(Event::DeadAxis { axis: d.rng.pick(&CHANNELS), counts: d.rng.pick(&[i16::MAX, 0, -1, 700]) });
    PICKED_UP, StopsWithin(2.5), |d| now(Event::Lift { height_m: d.between(0.1, 0.4), over_s: d.between(0.5, 1.2) });
    "board_reset", StopsWithin(0.05), |d| act(Action::Reset(d.rng.pick(&[Reset::Button, Reset::Brownout, Reset::Power])));
    "power_cut", StopsWithin(0.05), |_| act(Action::PowerCycle);
    "crash", StopsWithin(0.05), |d| act(Action::Crash(d.rng.pick(&[Crash::Hang, Crash::Panic])));
}

const CHANNELS: [Channel; 6] = [
    Channel::AccelX,
    Channel::AccelY,
    Channel::AccelZ,
    Channel::GyroX,
    Channel::GyroY,
    Channel::GyroZ,
];
