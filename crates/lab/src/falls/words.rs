//! The events of a plan, in words.

use plant::params::{Channel, Condition, Feed};
use plant::{Event, Which};

pub fn words(event: &Event) -> String {
    match *event {
        Event::Push {
            impulse_n_s,
            height_m,
        } => {
            format!("A push of {impulse_n_s:.2} N·s, {height_m:.2} m up")
        }
        Event::Torque { motor, share } => {
            format!(
                "The current of {} drops to {:.0}%",
                named(motor),
                100.0 * share
            )
        }
        Event::Stall { motor, for_s } => {
            format!("Something jams {} {}", named(motor), lasting(for_s))
        }
        Event::DriverOff { motor, for_s } => {
            format!(
                "Overheating cuts the current of {} {}",
                named(motor),
                lasting(for_s)
            )
        }
        Event::Motor {
            motor,
            condition: Condition::Buzzing,
        } => {
            format!("A broken lead leaves {} buzzing", named(motor))
        }
        Event::BatteryResistance { resistance_ohm } => {
            format!("The battery's resistance rises to {resistance_ohm:.2} Ω")
        }
        Event::Battery { voltage_v, over_s } => {
            format!("The battery drops to {voltage_v:.1} V over {over_s:.1} s")
        }
        Event::Power { feed: Feed::Usb } => "The battery is switched off".into(),
        Event::Floor { friction } => format!("The floor's friction drops to {friction:.2}"),
        Event::SensorLoose => "The sensor comes loose".into(),
        Event::SensorSilent { for_s } => format!("The sensor goes silent {}", lasting(for_s)),
        Event::SensorFrozen { for_s } => format!("The sensor freezes {}", lasting(for_s)),
        Event::BusShorted { for_s } => format!("The sensor's bus is shorted {}", lasting(for_s)),
        Event::DeadAxis { axis, counts } => {
            format!("The {} axis sticks at {counts} counts", axis_name(axis))
        }
        Event::GyroBias { deg_s: [_, y, _] } => {
            format!("The gyro's bias in pitch jumps to {y:.1} °/s")
        }
        _ => unreachable!("no plan has {event:?}"),
    }
}

fn named(motor: Which) -> &'static str {
    match motor {
        Which::A => "motor A",
        Which::B => "motor B",
        Which::Both => "both motors",
    }
}

fn axis_name(axis: Channel) -> &'static str {
    match axis {
        Channel::AccelX => "accelerometer's X",
        Channel::AccelY => "accelerometer's Y",
        Channel::AccelZ => "accelerometer's Z",
        Channel::GyroX => "gyro's X",
        Channel::GyroY => "gyro's Y",
        Channel::GyroZ => "gyro's Z",
    }
}

fn lasting(for_s: Option<f64>) -> String {
    for_s.map_or("for good".into(), |for_s| format!("for {for_s:.1} s"))
}
