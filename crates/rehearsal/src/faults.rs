//! Faults that can be switched on, and off again, while the twin runs.

use plant::params::{Condition, Feed};
use plant::{Event, Params, Which};

pub struct Fault {
    pub name: &'static str,
    pub label: &'static str,
    /// What switches it on; and off, for a robot that was built so.
    pub events: fn(&Params) -> [Event; 2],
}

pub const ALL: [Fault; 8] = [
    Fault {
        name: "slippery",
        label: "A slippery floor",
        events: |robot| [0.1, robot.wheels.friction].map(|friction| Event::Floor { friction }),
    },
    Fault {
        name: "slope",
        label: "A slope of 5°",
        events: |_| [5.0, 0.0].map(|angle_deg| Event::Slope { angle_deg }),
    },
    Fault {
        name: "weak",
        label: "Drivers at a fifth of their current",
        events: |_| {
            [0.2, 1.0].map(|share| Event::Torque {
                motor: Which::Both,
                share,
            })
        },
    },
    Fault {
        name: "coil",
        label: "A broken lead on motor A",
        events: |robot| {
            [Condition::Buzzing, robot.wiring.a_motor].map(|condition| Event::Motor {
                motor: Which::A,
                condition,
            })
        },
    },
    Fault {
        name: "reversed",
        label: "Both motors' plugs turned round",
        events: |_| [Which::Both; 2].map(|motor| Event::Reverse { motor }),
    },
    Fault {
        name: "no_power",
        label: "The battery switched off",
        events: |robot| [Feed::Usb, robot.power.feed].map(|feed| Event::Power { feed }),
    },
    Fault {
        name: "flat",
        label: "A flat battery",
        events: |robot| {
            [7.5, robot.power.battery_v].map(|voltage_v| Event::Battery {
                voltage_v,
                over_s: 2.0,
            })
        },
    },
    Fault {
        name: "sensor",
        label: "The sensor unplugged",
        events: |_| [Event::SensorSilent { for_s: None }, Event::SensorMended],
    },
];
